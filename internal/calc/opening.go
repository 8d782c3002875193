package calc

import "github.com/shopspring/decimal"

// Moving in neither bills nor reprices the time before the move. So what another system invoiced
// is squared with what the same time would cost here, and later bills are net of both.
const (
	movedInLabel = "Invoiced before moving in"
	squaredLabel = "Difference before moving in, left as it was"
)

// MovedIn stands for the invoices of another system.
func MovedIn(invoiced Money) []Prior {
	return []Prior{{Label: movedInLabel, Amount: invoiced}}
}

// IsMovedIn reports whether priors begin with the invoices of another system.
func IsMovedIn(priors []Prior) bool { return len(priors) > 0 && priors[0].Label == movedInLabel }

// Difference gives what squaring added to the opening priors: how much more the time before the
// move would cost here than was invoiced for it. It is negative where more was invoiced.
func Difference(priors []Prior) Money {
	if len(priors) > 1 && priors[1].Label == squaredLabel {
		return priors[1].Amount
	}
	return Money{}
}

func squared(invoiced, counted Money) []Prior {
	priors := MovedIn(invoiced)
	if difference := counted.sub(invoiced); difference.Sign() != 0 {
		priors = append(priors, Prior{Label: squaredLabel, Amount: difference})
	}
	return priors
}

// OpeningRent squares the rent that another system invoiced. Off-rent time before the move is
// credited only so far as that system charged for it.
func OpeningRent(invoiced Money, beforeTheMove RentQuoteInput) ([]Prior, error) {
	due, err := MixRent(beforeTheMove)
	if err != nil {
		return nil, err
	}
	beforeTheMove.OffRent = nil
	full, err := MixRent(beforeTheMove)
	if err != nil {
		return nil, err
	}
	counted := lesser(invoiced, full.Rent())
	if counted.sub(due.Rent()).Sign() < 0 {
		counted = due.Rent()
	}
	return squared(invoiced, counted), nil
}

// Opening is what squaring a meter's opening totals needs to know of the time before the move.
type Opening struct {
	Currency  Currency
	Precision int
	// FirstPlan priced the contract's first period, and LastPlan the last one before the move.
	FirstPlan, LastPlan MeterPlan
	// EarlierYears is set where the totals are one year's, while the money is that of several.
	EarlierYears bool
}

// MovedIn replaces what the periods so far would have invoiced with what another system did.
func (c Carry) MovedIn(invoiced Money) Carry {
	if c.Totals != nil {
		c.Totals = new(*c.Totals)
		c.Totals.Priors, c.Totals.Squared = MovedIn(invoiced), false
		c.Totals.BilledMinimum, c.Totals.BilledCredit = Money{}, Money{}
	}
	return c
}

// NeedsSquaring reports whether these are opening totals as they were given.
func (c Carry) NeedsSquaring() bool {
	return c.Totals != nil && !c.Totals.Squared && len(c.Totals.Priors) == 1 && IsMovedIn(c.Totals.Priors)
}

// Square makes opening totals owe nothing for the time before the move. What was invoiced beyond
// their price stays the customer's, but only where a quiet period can explain it.
func (o Opening) Square(c Carry) Carry {
	t := *c.Totals
	invoiced := t.Priors[0].Amount
	t.Price, t.MinimumCharge, t.Credits = o.LastPlan.Price, o.LastPlan.MinimumCharge, zero
	due := o.due(t)

	atFirst := t
	atFirst.Price, atFirst.MinimumCharge = o.FirstPlan.Price, o.FirstPlan.MinimumCharge
	excess := lesser(invoiced.sub(due), invoiced.sub(o.due(atFirst)))
	flatPrice := t.Included.IsZero() && t.Price.Graduated == nil && t.Price.Volume == nil
	if excess.Sign() < 0 || flatPrice || o.EarlierYears {
		excess = o.Currency.Zero()
	}

	// Credits that are left, with less invoiced than the price, have cancelled the units so far.
	if t.Credits = c.Credits; t.Credits.Sign() > 0 && invoiced.sub(due).Sign() < 0 {
		t.Credits = t.Credits.Add(atLeastZero(t.Used.Sub(t.Included)))
		due = o.due(t)
	}
	t.Priors, t.Squared = squared(invoiced, due.add(excess)), true
	c.Totals = &t
	return c
}

func (o Opening) due(t Totals) Money {
	priced := price(&MeterInput{Currency: o.Currency, Precision: o.Precision}, &t)
	return priced.due()
}

// WithLots sets opening balances of unders and overs, at today's rates.
func (c Carry) WithLots(m *MinimumVolume, unders, overs decimal.Decimal) Carry {
	c.Lots = nil
	for _, l := range []Lot{{Unders: true, Units: unders}, {Units: overs}} {
		if l.Units.Sign() > 0 {
			l.Rate, l.Open = *m.rate(l.Unders), true
			c.Lots = append(c.Lots, l)
		}
	}
	return c
}

// WithCredits sets the balance of service credits.
func (c Carry) WithCredits(units decimal.Decimal) Carry {
	c.Credits = units
	if c.Totals != nil {
		c.Totals = new(*c.Totals)
		c.Totals.Credits = units
	}
	return c
}
