package billing

import (
	"slices"

	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
	"meterbook/internal/rental"
)

// allowFromRent takes the allowance from the rates charged, and returns how much has then been given.
func (b *Book) allowFromRent(p meterPeriod, in *calc.MeterInput) (decimal.Decimal, error) {
	m, line := p.meter, b.Lines[*p.meter.LineID]
	included := line.Terms.Rent.Included(m.Kind)
	toDate, err := calc.MixRent(b.rentInput(line, *line.OutAt, p.end))
	if err != nil {
		return decimal.Zero, err
	}
	if in.Plan.Price.Shift == nil {
		given, err := b.allowanceGiven(p, in.Plan)
		in.Period.Allowance = new(toDate.Allowance(included, m.Precision))
		in.Period.Included = new(in.Plan.Grow(in.Period.Allowance.Units, given))
		return given.Add(*in.Period.Included), err
	}

	alone, err := calc.MixRent(b.rentInput(line, min(p.start, p.end), p.end))
	if err != nil {
		return decimal.Zero, err
	}
	var earlier *calc.RentMix
	if p.start > *line.OutAt {
		if earlier, err = calc.MixRent(b.rentInput(line, *line.OutAt, p.start)); err != nil {
			return decimal.Zero, err
		}
	}
	in.Period.Allowance = new(alone.Allowance(included, m.Precision))
	in.Period.Included, in.Period.Rent = &in.Period.Allowance.Units, toDate.Growth(earlier)
	return toDate.Allowance(included, m.Precision).Units, nil
}

// allowanceGiven is how much of the rates' allowance went to earlier periods. Those of another
// system cannot be restated, so what they were given follows any off-rent time that is added to them.
func (b *Book) allowanceGiven(p meterPeriod, plan calc.MeterPlan) (decimal.Decimal, error) {
	m, line := p.meter, b.Lines[*p.meter.LineID]
	if m.LastChargeID != nil || p.start <= *line.OutAt || plan.Cumulative() {
		return m.Carried.Allowance, nil
	}
	before, err := calc.MixRent(b.rentInput(line, *line.OutAt, p.start))
	if err != nil {
		return decimal.Zero, err
	}
	return before.Allowance(line.Terms.Rent.Included(m.Kind), m.Precision).Units, nil
}

// allowFromGrants gives a yearly or term allowance to the first period of each year or term,
// and returns how many have then been given.
func (b *Book) allowFromGrants(p meterPeriod, in *calc.MeterInput) int {
	m, c := p.meter, b.Contracts[p.meter.ContractID]
	given, atStart := m.Carried.Grants, b.grantsBy(m, p.start)
	due := max(atStart, b.grantsBy(m, periodStart(c, c.Terms.Cycle, p.end-1)), given)
	in.Period.NewYear = given > 0 && due > given
	in.Period.Included = new(in.Plan.Included.Mul(decimal.NewFromInt(int64(due - given))))
	if due > max(atStart, given) {
		lapsing := in.Plan.Included.Mul(decimal.NewFromInt(int64(due - given - 1)))
		in.Period.YearEnd = &calc.YearEnd{Lapsing: lapsing, KeepsUnused: atStart <= given}
	}
	in.Period.Granted = "for the year"
	if m.Plan.AllowancePer == rental.PerTerm {
		in.Period.Granted = "for the term"
	}
	return due
}

// grantsBy counts the years or terms that a meter has been in by a time. Renewals that no run has made yet count too.
func (b *Book) grantsBy(m *rental.ContractMeter, t rental.Time) int {
	c := *b.Contracts[m.ContractID]
	joined, day := m.StartsAt.Date(c.Zone()), t.Date(c.Zone())
	var starts []calc.Date
	if m.Plan.AllowancePer == rental.PerYear {
		for first := c.StartsAt.Date(c.Zone()); first.AddMonths(12*(len(starts)+1)) <= day; {
			starts = append(starts, first.AddMonths(12*(len(starts)+1)))
		}
	} else {
		for c.Terms.RenewMonths > 0 && *c.EndsOn < day {
			extendTerm(&c)
		}
		starts = c.Terms.Renewals
	}
	return 1 + len(filter(starts, func(start calc.Date) bool { return joined < start && start <= day }))
}

// shareAllowance prices a period together with the one before it, where that one's allowance paid for its usage.
func (b *Book) shareAllowance(p meterPeriod, in *calc.MeterInput) (err error) {
	m := p.meter
	if m.LastChargeID == nil {
		return nil
	}
	if in.Period.SharesAllowance, err = b.addsNoAllowance(p, in); err != nil {
		return err
	}
	in.Period.SharesAllowance = in.Period.SharesAllowance || b.endsAfterEarlyReading(p)
	if !in.Joins() {
		return nil
	}
	if b.Charges[*m.LastChargeID] == nil {
		return b.needHistory(m.ContractID)
	}
	before := b.Charges[*m.LastChargeID]
	if before.PeriodEnd != p.start || before.Inputs.Handover {
		return nil // a pool billed the time between
	}
	result, err := calc.Meter(before.Inputs.Meter)
	if err != nil {
		return err
	}
	if in.JoinTo(result); in.Earlier != nil {
		in.Earlier = new(in.Earlier.Invoiced(b.priorLabel(before)))
	}
	return nil
}

// addsNoAllowance reports whether a period has no length, or a rate that is already charged covers it.
func (b *Book) addsNoAllowance(p meterPeriod, in *calc.MeterInput) (bool, error) {
	period := &in.Period
	if !p.meter.RentAllowance {
		return period.Share.Numerator == 0, nil
	}
	if period.Included.Sign() > 0 || period.Allowance.Units.Sign() > 0 {
		return period.Included.IsZero(), nil
	}
	// These rates include nothing, so only the rent can tell.
	line := b.Lines[*p.meter.LineID]
	toDate, err := calc.MixRent(b.rentInput(line, *line.OutAt, p.end))
	if err != nil {
		return false, err
	}
	earlier, err := calc.MixRent(b.rentInput(line, *line.OutAt, p.start))
	if err != nil {
		return false, err
	}
	return toDate.Growth(earlier).IsZero(), nil
}

// endsAfterEarlyReading reports whether this is a last part period, and the one before it closed
// on a reading taken a day or more early, so that some of that one's usage is counted in this.
func (b *Book) endsAfterEarlyReading(p meterPeriod) bool {
	if !p.final {
		return false
	}
	c := b.Contracts[p.meter.ContractID]
	schedule := c.Schedule(c.Terms.Cycle)
	if whole := rental.TimeOf(schedule.Next(p.start.In(schedule.Zone))); p.end >= whole {
		return false
	}
	return slices.ContainsFunc(p.closings, func(cl closing) bool {
		return !b.Meters[cl.span.MeterID].Labour && b.places[cursor(p.meter, cl.span)].ReadAt <= p.start-rental.Day
	})
}
