package billing

import (
	"slices"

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
	// together is set where someone chose to make one charge of whatever periods it covers.
	together bool
	// plan, when nil, is the one in force at the start.
	plan *calc.MeterPlan
}

// assessment is a charge worked out, and the step that makes it count. Until that step the
// book is unchanged, so one meter's refusal can hold back a whole invoice.
type assessment struct {
	charge *rental.Charge
	apply  func()
	// last is set if the line or meter will have no charge after this one.
	last bool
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
	if p.plan == nil {
		p.plan = new(b.planOn(m, p.start))
	}
	in := &calc.MeterInput{Currency: b.currency, Precision: m.Precision, Plan: *p.plan, Carry: b.carry(m)}
	inputs = rental.ChargeInputs{Meter: in, Allowance: m.Carried.Allowance, Grants: m.Carried.Grants, WaitedTo: m.WaitedTo, Chosen: p.chosen}
	carried = m.Carried

	period := &in.Period
	period.IsReturn, period.NewPrice, period.LeaveOpen = p.final, in.Carry.Repriced(in.Plan), m.Plan.LeaveOpen
	if before := b.chargeCovering(m.ID, p.start, anyCharge); before != nil && before.PeriodEnd == p.end && b.pass != nil {
		period.LeaveOpen = before.Inputs.Meter.Period.LeaveOpen
	}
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
	if in.Plan.WholeBounds {
		period.Intervals = new(b.intervals(p))
	}
	switch {
	case m.RentAllowance:
		carried.Allowance, err = b.allowFromRent(p, in)
	case m.Plan.Banked():
		carried.Grants = b.allowFromGrants(p, in)
	}
	return inputs, carried, err
}

// intervals counts how often whole bounds stand in a period. One that was assessed by hand counts once, however long.
// Cycles that waited for a reading count one each, as they would have apart. A rental counts each cycle that it began.
func (b *Book) intervals(p meterPeriod) int {
	m, c := p.meter, b.Contracts[p.meter.ContractID]
	if p.end <= p.start {
		if m.RentAllowance && p.start == *m.StartsAt { // back as soon as it went out
			return 1
		}
		return 0
	}
	if p.together && !m.RentAllowance {
		return 1
	}
	schedule := c.Schedule(c.Terms.Cycle)
	cycleOf := func(t rental.Time) int { return schedule.Index(t.In(schedule.Zone)) }
	touched := cycleOf(p.end-1) - cycleOf(p.start) + 1
	if begunEarlier := p.start > *m.StartsAt && cycleOf(p.start-1) == cycleOf(p.start); begunEarlier && m.RentAllowance {
		return touched - 1
	}
	return touched
}

func (b *Book) assessMeter(p meterPeriod) (assessment, error) {
	m, c := p.meter, b.Contracts[p.meter.ContractID]
	if m.RestateFrom != nil {
		if err := b.needHistory(c.ID); err != nil {
			return assessment{}, err
		}
		p.plan = new(b.keptPlan(m, p.start))
		b.keepChoices(&p)
	}
	inputs, carried, err := b.meterInputs(p)
	if err != nil {
		return assessment{}, err
	}
	if err := b.shareAllowance(p, inputs.Meter); err != nil {
		return assessment{}, err
	}
	several := nextBoundary(c, c.Terms.Cycle, p.start) < p.end
	if inputs.Meter.Plan.Price.MinimumVolume != nil {
		inputs.UndersAccount, inputs.OversAccount = m.Plan.UndersAccount, m.Plan.OversAccount
	}
	inputs.Together = several && (p.together || !b.billsApart(m))
	if several && !inputs.Together {
		inputs.Window = new(c.Terms.ReadingWindow)
	}
	charge, result, err := b.newCharge(c, rental.MeterCharge, inputs)
	if err != nil {
		return assessment{}, err
	}
	b.forMeter(charge, m, p.start, p.end)
	charge.UsedWhole, charge.UsedFraction = rental.SplitQuantity(result.PeriodUsed)
	charge.IncludedWhole, charge.IncludedFraction = rental.SplitQuantity(result.PeriodIncluded)
	if n := len(p.closings); n > 0 && !m.IsPool() {
		charge.EquipmentID = b.Meters[p.closings[n-1].span.MeterID].EquipmentID
	}
	if err := b.needLastRealReadings(p); err != nil {
		return assessment{}, err
	}
	charge.Description = b.describe(p, charge, result)
	carried.Carry = result.Carry
	return assessment{charge: charge, last: p.final, apply: func() { b.moveMeterOn(p, carried, inputs.Window != nil) }}, nil
}

func (b *Book) forMeter(charge *rental.Charge, m *rental.ContractMeter, start, end rental.Time) {
	charge.SubjectID, charge.PreviousID, charge.PeriodStart, charge.PeriodEnd = &m.ID, m.LastChargeID, start, end
	charge.TaxCode, charge.SalesAccount = taxCode(b.Contracts[m.ContractID], m.Plan.TaxCode), m.Plan.SalesAccount
	if !m.IsPool() {
		onLine(charge, b.Lines[*m.LineID])
	}
}

// moveMeterOn bills a meter and its spans to the end of a period. Joined is set if that was several, for want of a reading.
func (b *Book) moveMeterOn(p meterPeriod, carried rental.Carried, joined bool) {
	m := p.meter
	for _, cl := range p.closings {
		if b.places[cl.to.Place] == nil {
			b.keepEstimate(cl.to)
		}
		if joined {
			cl.span.JoinedUntil = max(cl.span.JoinedUntil, b.partableUntil(p, cl))
		}
		b.moveCursor(cl.span, m.ShortfallOnly, cl.to.Place)
	}
	m.Carried, m.BilledTo, m.Settled = carried, &p.end, p.final
	if p.final || or(m.WaitedTo, 0) <= p.end {
		m.WaitedTo = nil
	}
	if p.final && m.IsPool() && !m.ShortfallOnly {
		b.releaseMembers(m)
	}
}

// partableUntil is the latest time of a reading that could part periods which were priced as one.
// Where they closed with no new reading at all, that is the end of the last reading window.
func (b *Book) partableUntil(p meterPeriod, cl closing) rental.Time {
	if cl.to.Place != cursor(p.meter, cl.span) {
		return max(p.end, cl.to.ReadAt)
	}
	c := b.Contracts[p.meter.ContractID]
	_, last := window(c, p.end)
	return max(rental.TimeOf(last.AddDays(1).Start(c.Zone())), cl.to.ReadAt)
}
