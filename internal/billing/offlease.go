package billing

import (
	"cmp"
	"math"

	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// Off-lease billing is for a unit that stays at the customer's after its term. The contract then runs on as if it were
// open-ended, but its base charges stop with the term.

// baseEnd is when a contract's base charges stop, or the end of time.
func baseEnd(c *rental.Contract) rental.Time {
	return or(cmp.Or(c.OffLeaseFrom(), lastDayEnd(c)), math.MaxInt64)
}

// nextBaseBoundary gives the end of the base period that t lies in.
func nextBaseBoundary(c *rental.Contract, t rental.Time) rental.Time {
	next := nextBoundary(c, c.Terms.BaseCycle, t)
	if end := baseEnd(c); t < end {
		return min(next, end)
	}
	return next
}

func (b *Book) checkOffLease(c *rental.Contract) error {
	switch {
	case !c.Terms.OffLeaseBilling:
		return nil
	case c.EndsOn == nil:
		return refusal.Invalid("offLeaseBilling", "It starts when a term ends. Give endsOn too.")
	case c.Terms.RenewMonths > 0:
		return refusal.Invalid("offLeaseBilling", "A term that renews never ends. Set renewMonths to 0.")
	}
	for _, l := range b.lines[c.ID] {
		if l.LastChargeID != nil && *l.BilledTo > max(baseEnd(c), *l.OutAt) {
			return refusal.New(refusal.AlreadyBilled, "endsOn", "The base charge of %s is billed to %s. Give a later day, or reverse that charge first.",
				b.lineName(l), b.when(*l.BilledTo))
		}
	}
	return nil
}
