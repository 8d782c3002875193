package calc

import (
	"slices"

	"github.com/shopspring/decimal"

	"meterbook/internal/refusal"
)

// Carry is what one period hands to the next.
type Carry struct {
	// Totals is nil when the next period stands alone.
	Totals *Totals `json:"totals,omitempty"`
	// Credits is the balance of service credits.
	Credits decimal.Decimal `json:"credits,omitzero"`
	// Lots are the unders and overs not yet clawed back, oldest first.
	Lots []Lot `json:"lots,omitempty"`
}

// IsZero reports whether nothing is carried.
func (c Carry) IsZero() bool { return c.Totals == nil && c.Credits.IsZero() && len(c.Lots) == 0 }

// Invoiced names the invoice that took the charges that were waiting for one.
func (c Carry) Invoiced(label string) Carry {
	if c.Totals != nil {
		c.Totals = new(*c.Totals)
		c.Totals.Priors = Invoiced(c.Totals.Priors, label)
	}
	return c
}

// Figures leaves out what may differ between two workings of the same periods: the invoices'
// numbers, which a charge learns only after it is priced, and what older rules did not keep.
func (c Carry) Figures() Carry {
	if c.Totals != nil {
		c.Totals = new(*c.Totals)
		c.Totals.Priors, c.Totals.Unproved = Unlabelled(c.Totals.Priors), Money{}
		c.Totals.Closed = Carry{Totals: c.Totals.Closed}.Figures().Totals
	}
	return c
}

// Totals are the periods that are priced together: the whole contract under STANDARD,
// or an estimate and what follows it under ENHANCED.
type Totals struct {
	Price         MeterPrice       `json:"price"`
	MinimumCharge *decimal.Decimal `json:"minimumCharge,omitempty"`
	Legs          []Leg            `json:"legs,omitempty"`
	Used          decimal.Decimal  `json:"used"`
	// EstimatedUse is the part of Used since the last real reading, after EstimatedCredit came off it.
	EstimatedCredit decimal.Decimal `json:"estimatedCredit,omitzero"`
	EstimatedUse    decimal.Decimal `json:"estimatedUse,omitzero"`
	Included        decimal.Decimal `json:"included"`
	Share           Share           `json:"share"`
	// Bounds is set under a plan with whole bounds.
	Bounds        *WholeBounds    `json:"bounds,omitempty"`
	Credits       decimal.Decimal `json:"credits,omitzero"`
	Rent          decimal.Decimal `json:"rent,omitzero"`
	Priors        []Prior         `json:"priors,omitempty"`
	BilledMinimum Money           `json:"billedMinimum,omitzero"`
	BilledCredit  Money           `json:"billedCredit,omitzero"`
	// Unproved is what estimates invoiced too much, or may have. It comes back even where nothing else does.
	Unproved Money `json:"unproved,omitzero"`
	// Squared marks opening totals whose priors have been squared with their price. See Opening.
	Squared bool `json:"squared,omitempty"`
	// Closed is the totals at the price before, kept while a real reading may yet take back their estimate.
	Closed *Totals `json:"closed,omitempty"`
	// Lapses marks closed totals whose unused allowance did not carry over.
	Lapses bool `json:"lapses,omitempty"`
}

// IsZero lets JSON leave out money that is zero.
func (m Money) IsZero() bool { return m.Sign() == 0 }

// dials gives the first meter out and the last meter in.
func (t *Totals) dials() (out, in decimal.Decimal) {
	if len(t.Legs) == 0 {
		return zero, zero
	}
	return t.Legs[0].Out, t.Legs[len(t.Legs)-1].In
}

// addPeriod brings the totals up to the end of this period.
func (r *MeterResult) addPeriod(afresh bool) (err error) {
	in, p, t := r.in, &r.in.Period, &r.totals
	if in.Carry.Totals != nil {
		*t = *in.Carry.Totals
	} else {
		t.Credits = in.Carry.Credits
	}

	used, credited := t.periodUse(p.Legs)
	r.PeriodUsed = used
	estimatedUse, estimatedCredit := zero, zero
	if p.Estimated() {
		estimatedUse, estimatedCredit = t.EstimatedUse.Add(used), t.EstimatedCredit.Add(credited)
	}
	if used.Sign() < 0 {
		if !t.takeBack(in, used.Neg()) {
			return refusal.New(refusal.ReadingTooLow, "meterIn", "The meter is already billed beyond this reading. Reverse that charge first.")
		}
		used = zero
	}
	unusedBefore := zero
	if p.YearEnd != nil && p.YearEnd.KeepsUnused {
		unusedBefore = atLeastZero(t.Included.Sub(t.Used))
	}
	if in.Carry.Totals != nil && afresh {
		t.startAfresh(in)
	}
	if !p.Estimated() {
		t.Closed = nil
	}

	r.PeriodIncluded = in.allowanceShare().of(in.Plan.Included, int32(in.Precision))
	if p.Included != nil {
		r.PeriodIncluded = *p.Included
	}
	r.includedBefore = t.Included
	t.Price, t.MinimumCharge, t.EstimatedUse, t.EstimatedCredit = in.Plan.Price, in.Plan.MinimumCharge, estimatedUse, estimatedCredit
	t.Legs = joinLegs(t.Legs, p.Legs)
	t.Used, t.Included = plus(t.Used, used), atLeastZero(plus(t.Included, r.PeriodIncluded))
	if p.YearEnd != nil {
		r.fromYearsOver = decimal.Min(unusedBefore.Add(p.YearEnd.Lapsing), used)
		t.Included = t.Included.Sub(p.YearEnd.Lapsing).Add(r.fromYearsOver)
	}
	t.Credits, t.Rent, t.Squared = atLeastZero(plus(t.Credits, p.ServiceCredits)), plus(t.Rent, p.Rent), false
	if m := in.Plan.Price.MinimumVolume; m != nil {
		r.PeriodIncluded = p.Share.of(m.Minimum, int32(in.Precision))
	}
	t.addBounds(in)
	t.Share, err = t.Share.plus(p.Share)
	return err
}

// periodUse is negative when a real reading takes back part of an estimate. A reading credit
// may take back the rest of the estimate too, but no usage that a real reading has proved.
// Credited is negative when an earlier credit turns out to have had no usage to come off.
func (t *Totals) periodUse(legs []Leg) (used, credited decimal.Decimal) {
	counted, credit := legTotals(legs)
	if credit.IsZero() && t.EstimatedCredit.IsZero() {
		return counted, zero
	}
	var undone decimal.Decimal
	for _, l := range legs {
		undone = undone.Add(atLeastZero(l.weighted(l.Credit).Neg()))
	}
	unproved := t.EstimatedUse.Add(counted).Add(undone)
	credited = decimal.Max(decimal.Min(credit.Add(undone), unproved), atLeastZero(t.EstimatedCredit.Sub(undone)).Neg()).Sub(undone)
	return counted.Sub(credited), credited
}

// takeBack removes usage at the price that it was billed at, latest first.
// It reports whether there was that much to take.
func (t *Totals) takeBack(in *MeterInput, units decimal.Decimal) bool {
	if !units.GreaterThan(t.Used) {
		t.Used = t.Used.Sub(units)
		return true
	}
	if t.Closed == nil {
		return false
	}
	closed := *t.Closed
	if !closed.takeBack(in, units.Sub(t.Used)) {
		return false
	}
	was, is := t.Closed.leftOver(in), closed.leftOver(in)
	t.Used, t.Closed = zero, &closed
	if t.Bounds != nil && t.Bounds.UsedEarlier != nil {
		t.Bounds = closed.boundsHandedOn()
	}
	t.Included, t.Credits = t.Included.Add(is.Included).Sub(was.Included), t.Credits.Add(is.Credits).Sub(was.Credits)
	t.Priors = slices.Concat(t.Priors, billedTooMuch(in.Currency.priorTotal(is.Priors).sub(in.Currency.priorTotal(was.Priors))))
	return true
}

// startAfresh closes the totals at their own price and keeps what the customer is still owed.
func (t *Totals) startAfresh(in *MeterInput) {
	if t.Share.Denominator == 0 {
		return // they hold no period, only money
	}
	old := *t
	old.Legs, old.Lapses = nil, in.Period.NewYear || !in.Plan.Price.TakesCredits() || !t.Price.TakesCredits()
	*t = old.leftOver(in)
	t.Unproved = old.Unproved
	if !in.Period.NewYear {
		t.Bounds = old.boundsHandedOn()
	}
	if old.EstimatedUse.Sign() > 0 {
		t.Closed = &old
	}
}

// leftOver gives the allowance, service credits and money that closed totals hand on.
func (t *Totals) leftOver(in *MeterInput) Totals {
	priced := price(in, t)
	left := Totals{Credits: t.Credits.Sub(priced.creditsUsed), Priors: billedTooMuch(in.Currency.priorTotal(t.Priors).sub(priced.due()))}
	if !t.Lapses {
		left.Included = atLeastZero(t.Included.Sub(t.Used))
	}
	return left
}

func billedTooMuch(excess Money) []Prior {
	if excess.Sign() <= 0 {
		return nil
	}
	return []Prior{{Label: "Billed too much before the totals started afresh", Amount: excess}}
}

// plus spares the allocation when either side is zero, as most are.
func plus(a, b decimal.Decimal) decimal.Decimal {
	switch {
	case b.IsZero():
		return a
	case a.IsZero():
		return b
	}
	return a.Add(b)
}
