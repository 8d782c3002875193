package billing

import (
	"meterbook/internal/rental"
)

// settleEnded makes the last charges of the lines and meters that ended before a time.
func (b *Book) settleEnded(c *rental.Contract, before rental.Time) error {
	if err := b.restateEnded(c); err != nil {
		return err
	}
	return b.settleRestated(c, before)
}

// restateEnded is restate for a contract whose ended meters are about to get their last charges.
func (b *Book) restateEnded(c *rental.Contract) error {
	if err := b.markUnprovedEstimates(c); err != nil {
		return err
	}
	return b.restate(c)
}

// settleRestated is the rest of settleEnded. Pools go first: only they can lack a reading, and then nothing has changed yet.
func (b *Book) settleRestated(c *rental.Contract, before rental.Time) error {
	for _, m := range b.meters[c.ID] {
		if m.IsPool() && m.EndsAt != nil && *m.EndsAt < before {
			if err := b.settleMeter(m, false, false); err != nil {
				return err
			}
		}
	}
	for _, l := range b.lines[c.ID] {
		if err := b.settleLineAndMeters(l, before); err != nil {
			return err
		}
	}
	return nil
}

// markUnprovedEstimates is for totals that the first rules left, which do not say how much of
// their money came from estimates. Restating those periods finds out, before a last charge refunds it.
func (b *Book) markUnprovedEstimates(c *rental.Contract) error {
	if c.Terms.RefundAtReturn {
		return nil
	}
	for _, m := range b.meters[c.ID] {
		if m.EndsAt == nil || m.Settled || m.LastChargeID == nil || m.Carried.Totals == nil {
			continue
		}
		if err := b.needHistory(c.ID); err != nil {
			return err
		}
		for _, charge := range b.bySubject[m.ID] {
			if charge.Current() && charge.RulesVersion < 2 && charge.Inputs.Meter.Period.Estimated() {
				b.markOf(m.ID).set(charge.PeriodEnd, m.Name+" was billed on an estimate")
			}
		}
	}
	return nil
}

func (b *Book) settleLineAndMeters(l *rental.ContractLine, before rental.Time) error {
	if l.InAt != nil && *l.InAt < before && !l.Settled {
		if err := b.settleLine(l); err != nil {
			return err
		}
	}
	for _, m := range b.meters[l.ContractID] {
		if m.EndsAt != nil && *m.EndsAt < before && is(m.LineID, l.ID) {
			if err := b.settleMeter(m, false, false); err != nil {
				return err
			}
		}
	}
	return nil
}

// settleMeter bills a meter that has ended. Cycles that no run has billed yet are charged apart
// where a reading closes them, so the bill does not depend on whether the run came first.
// The two flags are for a last period that is billed again: see closeRule and meterPeriod.
func (b *Book) settleMeter(m *rental.ContractMeter, lastChance, together bool) error {
	if m.Settled {
		return nil
	}
	if b.absorbed(m) {
		return b.handOver(m, true)
	}
	end := *m.EndsAt
	final := closeRule{end: end, final: true, lastChance: lastChance}
	if _, err := b.closings(m, final); err != nil {
		return err
	}
	if !together {
		if err := b.billCycles(m, end); err != nil {
			return err
		}
	}
	closings, err := b.closings(m, final)
	if err != nil {
		return err
	}
	// A meter that ended while a pool billed it has no time of its own left. A rental's may run
	// backwards, if it comes back before the day that it moved in.
	start := b.billedTo(m)
	if b.Contracts[m.ContractID].Kind == rental.Recurring {
		start = min(start, end)
	}
	return b.keepIf(b.assessMeter(meterPeriod{meter: m, start: start, end: end, closings: closings, final: true, together: together}))
}

// billCycles charges the cycles that end before a time, each where a real reading closes it.
func (b *Book) billCycles(m *rental.ContractMeter, before rental.Time) error {
	if !b.billsApart(m) {
		return nil
	}
	c := b.Contracts[m.ContractID]
	if end := lastDayEnd(c); end != nil && m.EndsAt == nil {
		before = min(before, *end) // a term's last period waits for its final readings
	}
	for at := nextBoundary(c, c.Terms.Cycle, b.billedTo(m)); at < before; at = nextBoundary(c, c.Terms.Cycle, at) {
		closings, err := b.closings(m, closeRule{end: at, real: true})
		if err != nil {
			continue // the next cycle that a reading closes takes this one in
		}
		if err := b.keepIf(b.assessMeter(meterPeriod{meter: m, start: b.billedTo(m), end: at, closings: closings})); err != nil {
			return err
		}
	}
	return nil
}

// billsApart is false for a rental's totals to date, which come out the same either way and read better as one charge.
func (b *Book) billsApart(m *rental.ContractMeter) bool {
	if !m.RentAllowance || len(m.Plan.PriceChanges) > 0 {
		return true
	}
	plan := b.planOn(m, b.billedTo(m))
	return !plan.Cumulative() || !plan.RefundAtReturn
}

// endLine frees the line's unit. Its spans must have ended.
func (b *Book) endLine(l *rental.ContractLine, at rental.Time, status rental.EquipmentStatus) {
	l.InAt = &at
	b.takeBack(l, at, status)
	for _, m := range b.lineMeters(l) {
		if m.EndsAt == nil {
			m.EndsAt = &at
		}
	}
	b.event(rental.Event{Kind: rental.LineReturned, At: at, ContractID: &l.ContractID, EquipmentID: l.EquipmentID, Summary: b.lineName(l) + " came back"})
}

func (b *Book) endContract(c *rental.Contract, at rental.Time) {
	c.Status, c.EndedAt = rental.Ended, &at
	b.applyDeposit(c)
	for _, m := range b.meters[c.ID] {
		if m.EndsAt == nil {
			m.EndsAt = &at
		}
	}
	b.event(rental.Event{Kind: rental.ContractEnded, At: at, ContractID: &c.ID, Summary: "Contract " + c.Number + " ended"})
}
