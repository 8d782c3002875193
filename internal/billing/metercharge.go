package billing

import (
	"fmt"
	"slices"

	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
	"meterbook/internal/rental"
)

// meterPeriod is a period of one contract meter, ready to be priced.
type meterPeriod struct {
	meter      *rental.ContractMeter
	start, end rental.Time
	closings   []closing
	final      bool
	chosen     rental.PeriodChoice
}

// assessment is a charge worked out, and the step that makes it count. Until that step the
// book is unchanged, so one meter's refusal can hold back a whole invoice.
type assessment struct {
	charge *rental.Charge
	apply  func()
}

// planOn gives the plan for a period that starts at the given time.
func (b *Book) planOn(m *rental.ContractMeter, start rental.Time) calc.MeterPlan {
	c := b.Contracts[m.ContractID]
	var day calc.Date
	if len(m.Plan.PriceChanges) > 0 {
		day = start.Date(c.Zone())
	}
	plan := m.Plan.On(day, c.Terms.MeterBillingMode, b.currency)
	plan.RefundAtReturn = c.Terms.RefundAtReturn
	if m.ShortfallOnly {
		return plan.ShortfallOnly()
	}
	return plan
}

// meterInputs gathers a period's facts. It also gives what the meter will carry besides the calculation's own.
func (b *Book) meterInputs(p meterPeriod) (inputs rental.ChargeInputs, carried rental.Carried, err error) {
	m, c := p.meter, b.Contracts[p.meter.ContractID]
	in := &calc.MeterInput{Currency: b.currency, Precision: m.Precision, Plan: b.planOn(m, p.start), Carry: m.Carried.Carry}
	inputs = rental.ChargeInputs{Meter: in, Allowance: m.Carried.Allowance, Grants: m.Carried.Grants, WaitedTo: m.WaitedTo, Chosen: p.chosen}
	carried = m.Carried

	period := &in.Period
	period.IsReturn, period.NewPrice, period.LeaveOpen = p.final, in.Carry.Repriced(in.Plan), m.Plan.LeaveOpen
	for _, cl := range p.closings {
		leg, stretch := b.leg(m, cl)
		period.Legs, inputs.Stretches = append(period.Legs, leg), append(inputs.Stretches, stretch)
	}
	p.chosen.At = p.start
	for _, choice := range append(slices.Clip(m.Choices), p.chosen) {
		if choice.At >= p.start && (choice.At < p.end || p.final || choice.At == p.start) {
			period.LeaveOpen = or(choice.LeaveOpen, period.LeaveOpen)
			if !choice.Credits.IsZero() {
				period.ServiceCredits = period.ServiceCredits.Add(choice.Credits)
			}
		}
	}
	if period.Share, err = shareOf(c, c.Terms.Cycle, p.start, p.end); err != nil {
		return inputs, carried, err
	}
	if period.Share.Numerator < 0 && !in.Plan.Cumulative() {
		period.Share.Numerator = 0
	}
	switch {
	case m.RentAllowance:
		carried.Allowance, err = b.allowFromRent(p, in)
	case m.Plan.Banked():
		carried.Grants = b.allowFromGrants(p, in)
	}
	return inputs, carried, err
}

// allowFromRent takes the allowance from the rates charged, and returns how much has then been given.
func (b *Book) allowFromRent(p meterPeriod, in *calc.MeterInput) (decimal.Decimal, error) {
	m, line := p.meter, b.Lines[*p.meter.LineID]
	included := line.Terms.Rent.Included(m.Kind)
	toDate, err := calc.MixRent(b.rentInput(line, *line.OutAt, p.end))
	if err != nil {
		return decimal.Zero, err
	}
	if in.Plan.Price.Shift == nil {
		in.Period.Allowance = new(toDate.Allowance(included, m.Precision))
		in.Period.Included = new(in.Plan.Grow(in.Period.Allowance.Units, m.Carried.Allowance))
		return m.Carried.Allowance.Add(*in.Period.Included), nil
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

// allowFromGrants gives a yearly or term allowance to the first period of each year or term,
// and returns how many have then been given.
func (b *Book) allowFromGrants(p meterPeriod, in *calc.MeterInput) int {
	m, c := p.meter, b.Contracts[p.meter.ContractID]
	grantsBy := func(t rental.Time) (n int) {
		joined, day := m.StartsAt.Date(c.Zone()), t.Date(c.Zone())
		starts := c.Terms.Renewals
		if m.Plan.AllowancePer == rental.PerYear {
			starts = nil
			for first := c.StartsAt.Date(c.Zone()); first.AddMonths(12*(len(starts)+1)) <= day; {
				starts = append(starts, first.AddMonths(12*(len(starts)+1)))
			}
		}
		return 1 + len(filter(starts, func(start calc.Date) bool { return joined < start && start <= day }))
	}
	given := m.Carried.Grants
	due := max(grantsBy(max(p.start, periodStart(c, c.Terms.Cycle, p.end-1))), given)
	in.Period.NewYear = given > 0 && grantsBy(p.start) > given
	in.Period.Included = new(in.Plan.Included.Mul(decimal.NewFromInt(int64(due - given))))
	in.Period.Granted = "for the year"
	if m.Plan.AllowancePer == rental.PerTerm {
		in.Period.Granted = "for the term"
	}
	return due
}

func (b *Book) assessMeter(p meterPeriod) (assessment, error) {
	inputs, carried, err := b.meterInputs(p)
	if err != nil {
		return assessment{}, err
	}
	m, c := p.meter, b.Contracts[p.meter.ContractID]
	charge, result, err := b.newCharge(c, rental.MeterCharge, inputs)
	if err != nil {
		return assessment{}, err
	}
	charge.SubjectID, charge.PreviousID, charge.PeriodStart, charge.PeriodEnd = &m.ID, m.LastChargeID, p.start, p.end
	charge.TaxCode, charge.SalesAccount = taxCode(c, m.Plan.TaxCode), m.Plan.SalesAccount
	charge.UsedWhole, charge.UsedFraction = rental.SplitQuantity(result.PeriodUsed)
	charge.IncludedWhole, charge.IncludedFraction = rental.SplitQuantity(result.PeriodIncluded)
	if !m.IsPool() {
		onLine(charge, b.Lines[*m.LineID])
		if n := len(p.closings); n > 0 {
			charge.EquipmentID = b.Meters[p.closings[n-1].span.MeterID].EquipmentID
		}
	}
	charge.Description = b.describe(m, charge, result)
	carried.Carry = result.Carry

	return assessment{charge, func() {
		for _, cl := range p.closings {
			if b.places[cl.to.Place] == nil {
				b.keepEstimate(cl.to)
			}
			b.moveCursor(cl.span, m.ShortfallOnly, cl.to.Place)
		}
		m.Carried, m.BilledTo, m.WaitedTo, m.Settled, m.LastChargeID = carried, &p.end, nil, p.final, &charge.ID
	}}, nil
}

// describe fills in the description template. A pool has no single reading to show.
func (b *Book) describe(m *rental.ContractMeter, charge *rental.Charge, result *calc.MeterResult) string {
	c := b.Contracts[m.ContractID]
	first, last := periodDays(c, charge.PeriodStart, charge.PeriodEnd)
	previous, current, previousDate, currentDate := "", "", first, last
	if legs, stretches := charge.Inputs.Meter.Period.Legs, charge.Inputs.Stretches; !m.IsPool() && len(legs) > 0 {
		previous, current = calc.Units(legs[0].Out), calc.Units(legs[len(legs)-1].In)
		if !b.Meters[stretches[0].Meter].Labour {
			previousDate, currentDate = stretches[0].FromAt.Date(c.Zone()), stretches[len(legs)-1].ToAt.Date(c.Zone())
		}
	}
	var unit rental.Equipment
	if charge.EquipmentID != nil {
		unit = *b.Equipment[*charge.EquipmentID]
	}
	return rental.Describe(or(m.Plan.DescriptionTemplate, b.Company.DescriptionTemplate), func(field string) string {
		switch field {
		case "unit":
			return unit.UnitNumber
		case "serial":
			return unit.Serial
		case "meter":
			return m.Name
		case "previousReading":
			return previous
		case "currentReading":
			return current
		case "previousDate":
			return previousDate.Long()
		case "currentDate":
			return currentDate.Long()
		case "periodStart":
			return first.Long()
		case "periodEnd":
			return last.Long()
		case "quantity":
			return calc.Units(result.PeriodUsed)
		case "included":
			return calc.Units(result.PeriodIncluded)
		case "charged":
			return calc.Units(result.Charged)
		case "estimate":
			if result.Estimated {
				return "(estimated)"
			}
			return ""
		}
		return fmt.Sprintf("{%s}", field)
	})
}
