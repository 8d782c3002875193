package billing

import (
	"slices"

	"meterbook/internal/calc"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// SchedulePriceChange changes the prices of whatever the input names in this book, and counts
// the base charges and meters that it reaches.
func (b *Book) SchedulePriceChange(in rental.PriceChangeScheduleInput) (int, error) {
	if l := b.Lines[or(in.LineID, 0)]; l != nil && l.Terms.Rent != nil {
		return 1, b.changeRentByPercent(l, in.Change)
	}
	lines, meters, err := b.repriced(in)
	if err != nil {
		return 0, err
	}
	summary := " changes price from " + in.Change.From.Long()
	for _, l := range lines {
		l.Terms.PriceChanges = append(slices.Clip(l.Terms.PriceChanges), in.Change)
		if err := refusal.First(refusal.Within(in.Change.Check(true), "change"), rental.CheckPriceChanges(l.Terms.PriceChanges, true)); err != nil {
			return 0, err
		}
		c := b.Contracts[l.ContractID]
		b.changed(c, b.lineName(l)+summary+b.leftAlone(c, b.lineName(l), c.Terms.BaseCycle, l.OutAt, l.BilledTo, in.Change.From))
	}
	for _, m := range meters {
		if err := b.changePlan(m, in.Change); err != nil {
			return 0, refusal.Within(err, "change")
		}
		c := b.Contracts[m.ContractID]
		b.changed(c, m.Name+summary+b.leftAlone(c, m.Name, c.Terms.Cycle, m.StartsAt, m.BilledTo, in.Change.From))
	}
	return len(lines) + len(meters), nil
}

// leftAlone says so, in a note and in words to add to an event, when a price change is dated into billed time.
func (b *Book) leftAlone(c *rental.Contract, name string, cycle rental.Cycle, start, billedTo *rental.Time, from calc.Date) string {
	if billedTo == nil || *billedTo == *start {
		return ""
	}
	if lastBilled := max(periodStart(c, cycle, *billedTo-1), *start); lastBilled.Date(c.Zone()) < from {
		return ""
	}
	b.Notes = append(b.Notes, billedTimeNote(c, name, *billedTo))
	return "; the time billed up to " + billedTo.Date(c.Zone()).Long() + " keeps its price"
}

func billedTimeNote(c *rental.Contract, name string, billedTo rental.Time) string {
	day := billedTo.Date(c.Zone()).Long()
	return "Contract " + c.Number + " has billed " + name + " up to " + day + ". That time keeps its price, and the new one starts then."
}

func (b *Book) changeRentByPercent(l *rental.ContractLine, change rental.PriceChange) error {
	if change.Percent == nil || change.Yearly {
		return refusal.Invalid("change.percent", "This changes a rental line by one percentage. Give one, or use rentChange for new rates.")
	}
	if err := change.Check(true); err != nil {
		return refusal.Within(err, "change")
	}
	_, err := b.ChangeRent(rental.RentChangeInput{LineID: l.ID, From: &change.From, Percent: change.Percent})
	return err
}

func (b *Book) changePlan(m *rental.ContractMeter, change rental.PriceChange) error {
	if err := change.Check(false); err != nil {
		return err
	}
	m.Plan.PriceChanges = append(slices.Clip(m.Plan.PriceChanges), change)
	if !m.RentAllowance {
		return refusal.First(m.Plan.Check(b.Company), checkShortfall(m))
	}
	if p := change.Price; change.Included != nil || p != nil && (p.MinimumVolume != nil || (p.Shift == nil) != (m.Plan.Price.Shift == nil)) {
		return refusal.Invalid("price", "The rent rates give %s its allowance and say whether it is billed by shift. Change only its price.", m.Name)
	}
	return nil
}

func (b *Book) repriced(in rental.PriceChangeScheduleInput) (lines []*rental.ContractLine, meters []*rental.ContractMeter, err error) {
	switch {
	case in.ContractID != nil:
		c, err := b.Contract(*in.ContractID, rental.Draft, rental.Open)
		if err != nil {
			return nil, nil, err
		}
		if in.Change.Percent == nil {
			return nil, nil, refusal.Invalid("change.percent", "A whole contract changes by a percentage. Give one, or name a line or a meter.")
		}
		lines = filter(b.lines[c.ID], func(l *rental.ContractLine) bool { return c.Kind == rental.Recurring && l.InAt == nil })
		return lines, filter(b.meters[c.ID], func(m *rental.ContractMeter) bool { return m.EndsAt == nil }), nil
	case in.LineID != nil:
		l, _, err := b.line(*in.LineID, rental.Draft, rental.Open, rental.Ended)
		return []*rental.ContractLine{l}, nil, err
	case in.ContractMeterID != nil:
		m, _, err := b.unsettledMeter(*in.ContractMeterID)
		return nil, []*rental.ContractMeter{m}, err
	}
	// A draft takes its plan's changes when it opens.
	onPlan := group(b.ContractMeters, func(m *rental.ContractMeter) *rental.ID { return m.RatePlanID })[*in.RatePlanID]
	return nil, filter(onPlan, func(m *rental.ContractMeter) bool { return m.StartsAt != nil && m.EndsAt == nil }), nil
}

// CancelPriceChange takes back the changes of one date from a line or a meter. The book needs its history.
func (b *Book) CancelPriceChange(lineID, contractMeterID *rental.ID, from calc.Date) (c *rental.Contract, err error) {
	var changes *[]rental.PriceChange
	var last *rental.ID
	switch {
	case (lineID == nil) == (contractMeterID == nil):
		return nil, refusal.Invalid("lineId", "Give exactly one of lineId and contractMeterId.")
	case lineID != nil:
		var l *rental.ContractLine
		if l, c, err = b.line(*lineID); err != nil {
			return nil, err
		}
		if len(l.Terms.RentChanges) > 0 {
			return c, b.cancelRentChange(l, from)
		}
		changes, last = &l.Terms.PriceChanges, l.LastChargeID
	default:
		var m *rental.ContractMeter
		if m, c, err = b.contractMeter(*contractMeterID); err != nil {
			return nil, err
		}
		changes, last = &m.Plan.PriceChanges, m.LastChargeID
	}
	kept := filter(*changes, func(change rental.PriceChange) bool { return change.From != from })
	switch {
	case len(kept) == len(*changes):
		return nil, refusal.New(refusal.NotFound, "from", "No price changes on %s. Give the date of a change.", from.Long())
	case last != nil && b.Charges[*last].PeriodStart.Date(c.Zone()) >= from && b.usedPrice(b.Charges[*last], kept):
		return nil, refusal.New(refusal.AlreadyBilled, "from", "A charge has used that price. Reverse it first, or schedule another change.")
	}
	*changes = kept
	if contractMeterID != nil && !b.ContractMeters[*contractMeterID].RentAllowance {
		err = b.ContractMeters[*contractMeterID].Plan.Check(b.Company)
	}
	b.changed(c, "Price change of "+from.Long()+" cancelled")
	return c, err
}

// usedPrice reports whether a charge was priced otherwise than it would be with only these changes.
// One that was made before a change was keyed has not used it, whatever their dates.
func (b *Book) usedPrice(charge *rental.Charge, changes []rental.PriceChange) bool {
	if charge.Kind == rental.BaseCharge {
		terms := b.Lines[*charge.SubjectID].Terms
		terms.PriceChanges = changes
		return !charge.Inputs.Fixed.Price.Equal(terms.BaseChargeOn(charge.PeriodStart.Date(b.Contracts[charge.ContractID].Zone()), b.currency))
	}
	m := *b.ContractMeters[*charge.SubjectID]
	m.Plan.PriceChanges = changes
	return !sameJSON(charge.Inputs.Meter.Plan, b.planOn(&m, charge.PeriodStart))
}

// RepricePlan adds a price change to a named plan. The book needs its catalog.
func (b *Book) RepricePlan(id rental.ID, change rental.PriceChange) (*rental.RatePlan, error) {
	named, err := find(b.Plans, "ratePlanId", "rate plan", id)
	if err != nil {
		return nil, err
	}
	if err := change.Check(false); err != nil {
		return nil, refusal.Within(err, "change")
	}
	named.Plan.PriceChanges = append(named.Plan.PriceChanges, change)
	return named, refusal.Within(named.Plan.Check(b.Company), "change")
}
