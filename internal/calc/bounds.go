package calc

import "github.com/shopspring/decimal"

// As a rule the allowance, the tiers' bounds and their flat fees are for one period, and are multiplied by the
// share: ten days of a month get a third. Under a plan with whole bounds they stand whole for each interval
// that is assessed, however long. Where the allowance is for a year or a term, they stand once for all of it.
// Minimum charges and minimum volumes go by the share either way.

// WholeBounds is how often the bounds count in some totals.
type WholeBounds struct {
	// Intervals adds up those of the periods. It stays at 1 where the bounds are Yearly, or for a term.
	Intervals int  `json:"intervals"`
	Yearly    bool `json:"yearly,omitempty"`
	// UsedEarlier is the year's usage at earlier prices, which has used up that much of the bounds.
	UsedEarlier *decimal.Decimal `json:"usedEarlier,omitempty"`
}

// allowanceShare is what the plan's allowance is multiplied by in this period.
func (in *MeterInput) allowanceShare() Share {
	switch p := &in.Period; {
	case !in.Plan.WholeBounds:
		return p.Share
	case p.Intervals != nil:
		return Share{*p.Intervals, 1}
	default:
		return Share{(max(p.Share.Numerator, 0) + p.Share.Denominator - 1) / p.Share.Denominator, 1}
	}
}

// addBounds counts one more period's.
func (t *Totals) addBounds(in *MeterInput) {
	if !in.Plan.WholeBounds {
		return
	}
	var bounds WholeBounds
	if t.Bounds != nil {
		bounds = *t.Bounds
	}
	bounds.Intervals += in.allowanceShare().Numerator
	if in.Period.Granted != "" {
		bounds.Intervals, bounds.Yearly = 1, true
	}
	t.Bounds = &bounds
}

// boundsHandedOn gives what totals leave to those at the next price: a year's bounds go on where they were.
func (t *Totals) boundsHandedOn() *WholeBounds {
	if t.Bounds == nil || !t.Bounds.Yearly {
		return nil
	}
	return &WholeBounds{Intervals: 1, Yearly: true, UsedEarlier: new(t.usedEarlier().Add(t.Used))}
}

func (t *Totals) usedEarlier() decimal.Decimal {
	if t.Bounds == nil || t.Bounds.UsedEarlier == nil {
		return zero
	}
	return *t.Bounds.UsedEarlier
}

// boundShare is what tiers' bounds and flat fees are multiplied by.
func (t *Totals) boundShare() Share {
	if t.Bounds == nil {
		return t.Share
	}
	return Share{t.Bounds.Intervals, 1}
}

// bound gives a tier's bound as a count of these totals' usage. It is below 0 where earlier prices have passed it.
func (p *pricing) bound(tier Tier) decimal.Decimal {
	bound := p.totals.boundShare().of(*tier.UpTo, p.precision)
	if earlier := p.totals.usedEarlier(); earlier.Sign() > 0 {
		return bound.Sub(earlier)
	}
	return bound
}

// reachedEarlier reports whether an earlier price of the same year has billed a tier's flat fee.
func (p *pricing) reachedEarlier(tiers []Tier, i int) bool {
	if p.totals.Bounds == nil || p.totals.Bounds.UsedEarlier == nil {
		return false
	}
	return i == 0 || p.bound(tiers[i-1]).Sign() < 0
}
