package billing

import (
	"slices"
	"time"

	"meterbook/internal/calc"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// rentInput describes a line's time on rent between two instants.
func (b *Book) rentInput(l *rental.ContractLine, from, to rental.Time) calc.RentQuoteInput {
	terms := b.Contracts[l.ContractID].Terms
	in := calc.RentQuoteInput{
		Rates: l.Terms.Rent.RentRates(), Prorate: l.Terms.Rent.Prorate, Currency: b.currency.Code,
		OutAt: from.In(time.UTC), InAt: to.In(time.UTC), TimeZone: terms.TimeZone, GraceMinutes: terms.GraceMinutes, DaysPerWeek: terms.DaysPerWeek,
	}
	if is(l.InAt, to) {
		in.Shortest = l.Terms.Shortest
	}
	for _, span := range l.Terms.OffRent {
		if start, end := max(span.From, from), min(or(span.To, to), to); start < end {
			in.OffRent = append(in.OffRent, calc.OffRent{From: start.In(time.UTC), To: end.In(time.UTC), Percent: span.Percent})
		}
	}
	return in
}

// assessRent bills the rent to date less the rent already invoiced.
func (b *Book) assessRent(l *rental.ContractLine, end rental.Time) (assessment, error) {
	c := b.Contracts[l.ContractID]
	in := &calc.RentInput{RentQuoteInput: b.rentInput(l, *l.OutAt, end), WaiverPercent: c.Terms.DamageWaiverPercent, Priors: l.RentPriors}
	charge, _, err := b.newCharge(c, rental.RentCharge, rental.ChargeInputs{Rent: in})
	if err != nil {
		return assessment{}, err
	}
	b.forLine(charge, l, end)
	charge.Description = b.lineName(l) + ", " + periodText(c, *l.OutAt, end)
	return assessment{charge, func() {
		l.RentPriors = append(slices.Clip(l.RentPriors), calc.Prior{Amount: charge.Result.Rent.Net})
		l.BilledTo, l.Settled, l.LastChargeID = &end, is(l.InAt, end), &charge.ID
	}}, nil
}

// assessBase bills a base charge up to a time, or gives it back when that time is already paid for.
// A period that costs nothing moves the line on without a charge.
func (b *Book) assessBase(l *rental.ContractLine, end rental.Time) (assessment, error) {
	c, start := b.Contracts[l.ContractID], *l.BilledTo
	share, err := shareOf(c, c.Terms.BaseCycle, start, end)
	if err != nil {
		return assessment{}, err
	}
	pricedOn := start
	if end < start {
		pricedOn = max(periodStart(c, c.Terms.BaseCycle, end), *l.OutAt)
	}
	in := &calc.FixedInput{
		Currency: b.currency, Kind: calc.LineBase, Description: "Base charge",
		Quantity: l.Quantity, Price: l.Terms.BaseChargeOn(pricedOn.Date(c.Zone()), b.currency), Share: share,
	}
	if in.Price.IsZero() || share.Numerator == 0 {
		return assessment{apply: func() { l.BilledTo = &end }}, nil
	}
	if end < start {
		in.Description = "Base charge not used"
	}
	charge, _, err := b.newCharge(c, rental.BaseCharge, rental.ChargeInputs{Fixed: in})
	if err != nil {
		return assessment{}, err
	}
	b.forLine(charge, l, end)
	charge.Description = b.lineName(l) + ", " + periodText(c, start, end)
	return assessment{charge, func() { l.BilledTo, l.LastChargeID = &end, &charge.ID }}, nil
}

func (b *Book) forLine(charge *rental.Charge, l *rental.ContractLine, end rental.Time) {
	onLine(charge, l)
	charge.SubjectID, charge.PreviousID, charge.PeriodStart, charge.PeriodEnd = &l.ID, l.LastChargeID, *l.BilledTo, end
	charge.TaxCode, charge.SalesAccount = taxCode(b.Contracts[l.ContractID], l.Terms.TaxCode), l.Terms.SalesAccount
}

// settleLine bills a line that has ended, up to its end.
func (b *Book) settleLine(l *rental.ContractLine) error {
	c, end := b.Contracts[l.ContractID], *l.InAt
	if c.Kind == rental.Rental {
		return b.keepIf(b.assessRent(l, end))
	}
	// Period by period, because each may have had its own price.
	for *l.BilledTo < end {
		if err := b.keepIf(b.assessBase(l, min(nextBoundary(c, c.Terms.BaseCycle, *l.BilledTo), end))); err != nil {
			return err
		}
	}
	if *l.BilledTo > end && !l.Terms.KeepBase {
		if err := b.refundBase(l, end); err != nil {
			return err
		}
	}
	l.Settled = true
	return nil
}

// refundBase gives back the days paid for and not used, as one charge at one price.
func (b *Book) refundBase(l *rental.ContractLine, end rental.Time) error {
	c := b.Contracts[l.ContractID]
	if last := periodStart(c, c.Terms.BaseCycle, *l.BilledTo-1); end < last {
		before, after := l.Terms.BaseChargeOn(periodStart(c, c.Terms.BaseCycle, end).Date(c.Zone()), b.currency), l.Terms.BaseChargeOn(last.Date(c.Zone()), b.currency)
		if !before.Equal(after) {
			return refusal.New(refusal.AlreadyBilled, "inAt", "%s is billed at a new price from %s. Reverse that charge first.", b.lineName(l), b.when(last))
		}
	}
	return b.keepIf(b.assessBase(l, end))
}
