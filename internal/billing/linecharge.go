package billing

import (
	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
	"meterbook/internal/rental"
)

// assessBase bills a base charge up to a time, or gives back what another system billed beyond it.
// A period that costs nothing moves the line on without a charge.
func (b *Book) assessBase(l *rental.ContractLine, end rental.Time) (assessment, error) {
	c, start := b.Contracts[l.ContractID], *l.BilledTo
	share, err := shareOf(c, c.Terms.BaseCycle, start, end)
	if err != nil {
		return assessment{}, err
	}
	in := &calc.FixedInput{Currency: b.currency, Kind: calc.LineBase, Description: "Base charge", Quantity: l.Quantity, Price: b.basePrice(l, start, end), Share: share}
	last := l.InAt != nil && (end == lineEnd(c, l) || end < start)
	moveOn := func() { l.BilledTo = &end }
	if costsNothing := in.Price.IsZero() || share.Numerator == 0; costsNothing && len(b.toTakeOff(l.ID, start, end, last)) == 0 {
		return assessment{apply: moveOn}, nil
	}
	if end < start {
		in.Description = "Base charge not used"
	}
	charge, _, err := b.newCharge(c, rental.BaseCharge, rental.ChargeInputs{Fixed: in, Last: last})
	if err != nil {
		return assessment{}, err
	}
	b.forLine(charge, l, end)
	charge.Description = b.lineName(l) + ", " + periodText(c, start, end)
	return assessment{charge: charge, last: last, apply: moveOn}, nil
}

// basePrice gives the price that billed a period before, or else the one in force on its first day.
func (b *Book) basePrice(l *rental.ContractLine, start, end rental.Time) decimal.Decimal {
	c := b.Contracts[l.ContractID]
	if end < start {
		start = max(periodStart(c, c.Terms.BaseCycle, end), *l.OutAt)
	} else if before := b.chargeCovering(l.ID, start, anyCharge); before != nil {
		return before.Inputs.Fixed.Price
	}
	return l.Terms.BaseChargeOn(start.Date(c.Zone()), b.currency)
}

func (b *Book) forLine(charge *rental.Charge, l *rental.ContractLine, end rental.Time) {
	onLine(charge, l)
	charge.SubjectID, charge.PreviousID, charge.PeriodStart, charge.PeriodEnd = &l.ID, l.LastChargeID, *l.BilledTo, end
	charge.TaxCode, charge.SalesAccount = taxCode(b.Contracts[l.ContractID], l.Terms.TaxCode), l.Terms.SalesAccount
}

// lineEnd gives the time that an ended line is billed to. One that keeps its base charge pays for
// all of the period that it ends in, whether or not that was billed yet.
func lineEnd(c *rental.Contract, l *rental.ContractLine) rental.Time {
	end := *l.InAt
	if c.Kind == rental.Recurring && l.Terms.KeepBase && c.Terms.BaseInAdvance {
		end = nextBoundary(c, c.Terms.BaseCycle, max(*l.InAt-1, *l.OutAt))
	}
	if offLease := c.OffLeaseFrom(); offLease != nil {
		return min(end, max(*offLease, *l.OutAt))
	}
	return end
}

// settleLine bills a line that has ended, up to its end.
func (b *Book) settleLine(l *rental.ContractLine) error {
	c := b.Contracts[l.ContractID]
	end := lineEnd(c, l)
	if c.Kind == rental.Rental {
		return b.keepIf(b.assessRent(l, end))
	}
	// Past its end with no charge, a line was either billed by another system, or cost nothing.
	movedIn := l.LastChargeID == nil && l.Terms.BaseCharge.Sign() > 0
	if *l.BilledTo > end && !movedIn {
		l.BilledTo = &end
	}
	// Period by period, because each may have had its own price.
	for first := true; first || *l.BilledTo != end; first = false {
		next := min(nextBoundary(c, c.Terms.BaseCycle, *l.BilledTo), end)
		if *l.BilledTo > end {
			next = max(periodStart(c, c.Terms.BaseCycle, *l.BilledTo-1), end)
		}
		if err := b.keepIf(b.assessBase(l, next)); err != nil {
			return err
		}
	}
	l.Settled = true
	return nil
}
