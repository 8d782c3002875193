package billing

import (
	"meterbook/internal/calc"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// settleEnded makes the last charges of the lines and meters that ended before a time.
// Pools go first: only they can lack a reading, and then nothing has changed yet.
func (b *Book) settleEnded(c *rental.Contract, before rental.Time) error {
	for _, m := range b.meters[c.ID] {
		if m.IsPool() && m.EndsAt != nil && *m.EndsAt < before {
			if err := b.settleMeter(m); err != nil {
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

func (b *Book) settleLineAndMeters(l *rental.ContractLine, before rental.Time) error {
	if l.InAt != nil && *l.InAt < before && !l.Settled {
		if err := b.settleLine(l); err != nil {
			return err
		}
	}
	for _, m := range b.meters[l.ContractID] {
		if m.EndsAt != nil && *m.EndsAt < before && is(m.LineID, l.ID) {
			if err := b.settleMeter(m); err != nil {
				return err
			}
		}
	}
	return nil
}

// settleMeter bills a meter that has ended. Cycles that no run has billed yet are charged apart
// where a reading closes them, so the bill does not depend on whether the run came first.
// A rental's totals to date come out the same either way, and read better as one charge.
func (b *Book) settleMeter(m *rental.ContractMeter) error {
	if m.Settled || b.absorbed(m) {
		return nil
	}
	c, end := b.Contracts[m.ContractID], *m.EndsAt
	final := closeRule{end: end, final: true}
	if _, err := b.closings(m, final); err != nil {
		return err
	}
	plan := b.planOn(m, b.billedTo(m))
	apart := !m.RentAllowance || !plan.Cumulative() || !plan.RefundAtReturn || len(m.Plan.PriceChanges) > 0
	for at := nextBoundary(c, c.Terms.Cycle, max(b.billedTo(m), or(m.WaitedTo, 0))); apart && at < end; at = nextBoundary(c, c.Terms.Cycle, at) {
		if closings, err := b.closings(m, closeRule{end: at, beforeFinal: true}); err == nil {
			if err := b.keepIf(b.assessMeter(meterPeriod{meter: m, start: b.billedTo(m), end: at, closings: closings})); err != nil {
				return err
			}
		}
	}
	closings, err := b.closings(m, final)
	if err != nil {
		return err
	}
	return b.keepIf(b.assessMeter(meterPeriod{meter: m, start: b.billedTo(m), end: end, closings: closings, final: true}))
}

// endTerm renews a contract whose term has run out, or ends it on the readings nearest its end.
// A renewal moves nothing but the date, so the last reading carries over by itself.
func (b *Book) endTerm(c *rental.Contract) error {
	end := *c.TermEnd()
	if c.Terms.RenewMonths > 0 {
		b.renew(c)
		return nil
	}
	var last []closing
	for _, m := range b.meters[c.ID] {
		s := b.openSpan(m)
		if s == nil {
			continue
		}
		rule := closeRule{end: end, final: true}
		to := b.closingReading(m, s, rule)
		if to == nil && b.billedTo(m) >= end {
			to = b.lastOfBilledTerm(c, b.places[s.BilledReading], end)
		}
		switch {
		case to == nil:
			return b.missing(m, []string{b.meterName(b.Meters[s.MeterID])}, rule)
		case to.Unconfirmed():
			return refusal.New(refusal.NeedsConfirmation, "", "%s Confirm or correct that reading.", to.Warning)
		}
		last = append(last, closing{s, to})
	}
	for _, cl := range last {
		// Labour ends on a running total of its own, so that its last entry can still be struck out.
		if meter := b.Meters[cl.span.MeterID]; meter.Labour {
			total := b.blankReading(meter, end, rental.FromReturn)
			total.Value, cl.to = cl.to.Value, total
			b.link(total)
		}
		if err := b.endSpan(cl.span, cl.to); err != nil {
			return err
		}
	}
	for _, l := range b.lines[c.ID] {
		if l.Out() {
			b.endLine(l, end, rental.Available)
		}
	}
	b.endContract(c, end)
	return nil
}

// lastOfBilledTerm ends a meter that is billed to the end of its term and has no later reading. An
// estimate gives way to a real reading that came in after it, though dated before, as on the last day.
func (b *Book) lastOfBilledTerm(c *rental.Contract, billed *rental.Reading, end rental.Time) *rental.Reading {
	if !billed.Estimated() {
		return billed
	}
	before, _ := b.neighbours(billed)
	if before == nil || before.Place < billed.Place || before.Source == rental.FromTechnician {
		return nil
	}
	return inWindow(c, []*rental.Reading{before}, end, false)
}

// renewUpTo makes the renewals that no run has made yet, because a last charge is owed their allowances.
func (b *Book) renewUpTo(c *rental.Contract, at rental.Time) {
	for c.Terms.RenewMonths > 0 && *c.TermEnd() < at {
		b.renew(c)
	}
}

// renew counts from the first renewal while it can, so a term that ends with a month keeps doing so.
func (b *Book) renew(c *rental.Contract) {
	start, months := c.EndsOn.AddDays(1), c.Terms.RenewMonths
	renewals := append(c.Terms.Renewals[:len(c.Terms.Renewals):len(c.Terms.Renewals)], start)
	next := start.AddMonths(months)
	for _, anchor := range []calc.Date{renewals[0], c.StartsAt.Date(c.Zone())} {
		if elapsed := anchor.DaysUntil(start) * 400 * 12 / 146_097; anchor.AddMonths(elapsed) == start {
			next = anchor.AddMonths(elapsed + months)
		} else if anchor.AddMonths(elapsed+1) == start {
			next = anchor.AddMonths(elapsed + 1 + months)
		}
	}
	c.Terms.Renewals, c.EndsOn = renewals, new(next.AddDays(-1))
	b.event(rental.Event{Kind: rental.ContractRenewed, At: rental.TimeOf(start.Start(c.Zone())), ContractID: &c.ID, Summary: "Renewed to " + c.EndsOn.Long()})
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
	for _, m := range b.meters[c.ID] {
		if m.EndsAt == nil {
			m.EndsAt = &at
		}
	}
	b.event(rental.Event{Kind: rental.ContractEnded, At: at, ContractID: &c.ID, Summary: "Contract " + c.Number + " ended"})
}
