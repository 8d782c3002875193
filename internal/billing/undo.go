package billing

import (
	"slices"

	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// UndoEnd takes back the end of a contract, a line or a meter, or a line's last exchange.
// The last charges are reversed, and what the end had restated is restated back.
func (b *Book) UndoEnd(in rental.EndUndoInput) error {
	named := 0
	for _, id := range []*rental.ID{in.ContractID, in.LineID, in.ContractMeterID, in.ExchangeOnLineID} {
		if id != nil {
			named++
		}
	}
	switch {
	case named != 1:
		return refusal.Invalid("lineId", "Give exactly one of contractId, lineId, contractMeterId and exchangeOnLineId.")
	case in.ContractID != nil:
		c, err := b.Contract(*in.ContractID, rental.Ended)
		if err != nil {
			return err
		}
		return b.reopenContract(c, "contractId", in.Note)
	case in.LineID != nil:
		return b.undoLineEnd(*in.LineID, in.Note)
	case in.ContractMeterID != nil:
		return b.undoRetirement(*in.ContractMeterID, in.Note)
	}
	return b.undoExchange(*in.ExchangeOnLineID)
}

// reopenContract starts again all that ended with a contract.
func (b *Book) reopenContract(c *rental.Contract, field, note string) error {
	if c.OldInvoice() != nil {
		return refusal.New(refusal.WrongStatus, field, "%s is an invoice that moved in, and had nothing out. Correct its balance instead.", c.Number)
	}
	if c.IsSale() {
		return refusal.New(refusal.WrongStatus, field, "%s is a sale, and had nothing out. Reverse its invoice instead.", c.Number)
	}
	lines := filter(b.lines[c.ID], func(l *rental.ContractLine) bool { return is(l.InAt, *c.EndedAt) })
	return b.reopen(reopening{contract: c, lines: lines, meters: b.endedWith(c, lines), field: field, note: note})
}

func (b *Book) undoLineEnd(lineID rental.ID, note string) error {
	l, c, err := b.line(lineID, rental.Open, rental.Ended)
	if err != nil {
		return err
	}
	if l.InAt == nil && len(l.Terms.PiecesBack) == 0 {
		return refusal.New(refusal.WrongStatus, "lineId", "%s has not ended. Choose a line that has.", b.lineName(l))
	}
	lines := []*rental.ContractLine{l}
	return b.reopen(reopening{contract: c, lines: lines, meters: b.endedWith(c, lines), field: "lineId", note: note})
}

func (b *Book) undoRetirement(id rental.ID, note string) error {
	m, c, err := b.contractMeter(id, rental.Open)
	if err != nil {
		return err
	}
	l, spans := b.Lines[or(m.LineID, 0)], b.spans[m.ID]
	switch {
	case m.EndsAt == nil:
		return refusal.New(refusal.WrongStatus, "contractMeterId", "%s has not ended. Choose a meter that has.", m.Name)
	case m.IsPool() && b.poolNamed(c.ID, m.Name) != nil:
		return refusal.New(refusal.Taken, "contractMeterId", "Another pool is now named %q. Rename that one first.", m.Name)
	case m.IsPool():
	case l.InAt != nil:
		return refusal.New(refusal.WrongStatus, "contractMeterId", "%s has ended too. Undo that first.", b.lineName(l))
	case !b.Meters[*m.MeterID].Labour && !is(l.EquipmentID, *b.Meters[*m.MeterID].EquipmentID), b.exchangedSince(l, *spans[len(spans)-1].EndsAt):
		return refusal.New(refusal.WrongStatus, "contractMeterId", "The unit has been exchanged since. Undo that first, or add the meter again.")
	}
	return b.reopen(reopening{contract: c, meters: []*rental.ContractMeter{m}, field: "contractMeterId", note: note})
}

func (b *Book) exchangedSince(l *rental.ContractLine, t rental.Time) bool {
	return len(b.linePlaces[l.ID]) > 1 && b.placement(l).OutAt > t
}

// undoReturn credits the invoice of a return, or one that has the last charges of some lines, and starts those lines again.
func (b *Book) undoReturn(invoice *rental.Invoice, charges []*rental.Charge, note string) error {
	c := b.Contracts[invoice.ContractID]
	lines := filter(b.lines[c.ID], func(l *rental.ContractLine) bool { return is(l.Terms.ReturnInvoice, invoice.ID) })
	endsHere := func(charge *rental.Charge) bool { return charge.Current() && b.isLast(charge) }
	last := filter(charges, endsHere)
	if len(lines) == 0 {
		withContract := ranOut(c) && len(last) > 0
		lines = filter(b.lines[c.ID], func(l *rental.ContractLine) bool {
			billedHere := slices.ContainsFunc(last, func(charge *rental.Charge) bool { return is(charge.LineID, l.ID) && is(l.InAt, charge.PeriodEnd) })
			return billedHere || withContract && is(l.InAt, *c.EndedAt)
		})
	}
	if len(lines) == 0 && (c.Status != rental.Ended || len(last) == 0) {
		return refusal.Invalid("undoReturn", "%s is not the invoice of a return that still stands. Reverse it without undoReturn.", invoice.Number)
	}
	return b.reopen(reopening{contract: c, lines: lines, meters: b.endedWith(c, lines), charges: charges, field: "undoReturn", note: note})
}

// endedWith gives the meters that ended with some lines, and the pools that ended with their contract.
func (b *Book) endedWith(c *rental.Contract, lines []*rental.ContractLine) []*rental.ContractMeter {
	return filter(b.meters[c.ID], func(m *rental.ContractMeter) bool {
		if m.IsPool() {
			return c.EndedAt != nil && is(m.EndsAt, *c.EndedAt)
		}
		l := b.Lines[*m.LineID]
		return slices.Contains(lines, l) && is(m.EndsAt, *l.InAt)
	})
}

// reopening is what one undo starts again.
type reopening struct {
	contract *rental.Contract
	lines    []*rental.ContractLine
	meters   []*rental.ContractMeter
	// charges are reversed besides the last ones of those.
	charges     []*rental.Charge
	field, note string
}

func (b *Book) reopen(r reopening) error {
	c := r.contract
	var placements []*rental.Placement
	for _, l := range r.lines {
		if p := b.placement(l); p != nil {
			placements = append(placements, p)
		}
	}
	if err := refusal.First(b.needHolders(placements), b.needHistory(c.ID)); err != nil {
		return err
	}
	charges := withLater(b.standing(), func(charge *rental.Charge) bool { return slices.Contains(r.charges, charge) || b.endsWith(r, charge) })
	if err := b.reverseAlone(r.field, charges, r.note); err != nil {
		return err
	}
	pass, err := b.startRestating(c, "an end on contract "+c.Number+" was undone")
	if err != nil {
		return err
	}
	for _, l := range r.lines {
		if err := b.reopenLine(l); err != nil {
			return refusal.Within(err, r.field)
		}
	}
	for _, m := range r.meters {
		if err := b.reopenMeter(pass, m); err != nil {
			return refusal.Within(err, r.field)
		}
	}
	if len(r.lines) == 0 {
		b.changed(c, "An end was undone")
	}
	c.Status, c.EndedAt = rental.Open, nil
	b.applyDeposit(c)
	if err := b.finishRestating(pass); err != nil {
		return err
	}
	return b.postRestatedIfEnded()
}

// endsWith reports whether a charge exists only because of the end that is undone.
func (b *Book) endsWith(r reopening, c *rental.Charge) bool {
	if l := b.Lines[or(c.LineID, 0)]; l != nil && l.Counted() {
		return slices.Contains(r.lines, l) && b.madeByLastPart(l, c)
	}
	if c.SubjectID == nil {
		l := b.Lines[or(c.LineID, 0)]
		return slices.Contains(r.lines, l) && is(l.InAt, c.PeriodEnd) // its fuel
	}
	reopened := slices.Contains(r.lines, b.Lines[*c.SubjectID]) || slices.Contains(r.meters, b.ContractMeters[*c.SubjectID])
	return reopened && b.isLast(c)
}

// isLast reports whether a charge billed its line or meter to its end.
func (b *Book) isLast(c *rental.Charge) bool {
	switch {
	case c.SubjectID == nil:
		return false
	case c.Kind == rental.MeterCharge:
		return c.Inputs.Meter.Period.IsReturn && !c.Inputs.Handover
	case c.RulesVersion < 2:
		return is(b.Lines[*c.SubjectID].InAt, c.PeriodEnd)
	}
	return c.Inputs.Last
}

func (b *Book) reopenLine(l *rental.ContractLine) error {
	if p := b.placement(l); p != nil {
		unit := b.Equipment[p.EquipmentID]
		if err := b.checkFree(unit, *p.InAt, p); err != nil {
			return err
		}
		p.InAt, unit.Status = nil, rental.OnRent
	}
	l.InAt, l.Settled = nil, false
	l.Terms.ReturnInvoice, l.Terms.Shortest, l.Terms.KeepBase = nil, nil, false
	if l.Counted() {
		b.undoLastPart(l)
	}
	b.event(rental.Event{Kind: rental.ReturnUndone, ContractID: &l.ContractID, EquipmentID: l.EquipmentID, Summary: b.lineName(l) + " is back on rent"})
	return nil
}

func (b *Book) reopenMeter(pass *restating, m *rental.ContractMeter) error {
	end := *m.EndsAt
	if m.IsPool() {
		// Its members' own charges since then are the pool's again.
		for _, member := range b.members[m.ID] {
			if member.BilledTo != nil && !m.ShortfallOnly {
				b.markMeter(member, end+1, pass.cause)
			}
		}
		m.EndsAt = nil
		return nil
	}
	spans := b.spans[m.ID]
	if err := b.reopenSpan(pass, spans[len(spans)-1], end); err != nil {
		return err
	}
	m.EndsAt = nil
	return nil
}

// reopenSpan strikes out a reading that was taken to end the span, because it will be keyed again.
func (b *Book) reopenSpan(pass *restating, s *rental.MeterSpan, end rental.Time) error {
	m, last := b.ContractMeters[s.ContractMeterID], b.places[*s.LastReading]
	for _, other := range b.meterSpans[s.MeterID] {
		if other != s && or(other.EndsAt, b.Now+rental.Day) > *s.EndsAt {
			return refusal.New(refusal.UnitUnavailable, "", "Contract %s has billed %s since. Cancel or delete that first.",
				b.Contracts[other.ContractID].Number, b.meterName(b.Meters[s.MeterID]))
		}
	}
	from := min(end, last.ReadAt)
	if m.PoolID != nil && m.PoolSince == nil { // it joined under the first rules, which kept no date
		m.PoolSince = new(from - 1)
	}
	b.markMeter(m, from, pass.cause)
	b.rewind(pass, func(c *rental.Charge) bool { return b.markedCause(c) != "" })
	s.EndsAt, s.LastReading = nil, nil
	if s.PooledReading == last.Place && s.BilledReading != last.Place {
		s.PooledReading = s.BilledReading
	}
	b.noteCursors(s)
	if last.Source != rental.FromReturn || last.Place == s.FirstReading || last.Place == s.BilledReading {
		return nil
	}
	return b.strike(last)
}

// undoExchange puts the unit that a line had before back on it.
func (b *Book) undoExchange(lineID rental.ID) error {
	l, c, err := b.lineOut(lineID)
	if err != nil {
		return refusal.Within(err, "exchangeOnLineId")
	}
	places := b.linePlaces[l.ID]
	if len(places) < 2 {
		return refusal.New(refusal.WrongStatus, "exchangeOnLineId", "%s has not been exchanged. Choose a line that has.", b.lineName(l))
	}
	earlier, latest := places[len(places)-2], places[len(places)-1]
	if err := refusal.First(b.needHolders([]*rental.Placement{earlier}), b.needHistory(c.ID)); err != nil {
		return err
	}
	old := b.Equipment[earlier.EquipmentID]
	if err := b.checkFree(old, *earlier.InAt, earlier); err != nil {
		return refusal.Within(err, "exchangeOnLineId")
	}
	summary := "The exchange of " + old.UnitNumber + " for " + b.unitNumber(l.EquipmentID) + " was undone"
	pass, err := b.startRestating(c, summary)
	if err != nil {
		return err
	}
	for _, m := range b.lineMeters(l) {
		if err := b.dropExchangedSpan(pass, m, latest); err != nil {
			return refusal.Within(err, "exchangeOnLineId")
		}
	}
	delete(b.Placements, latest.ID)
	b.Equipment[latest.EquipmentID].Status, old.Status = rental.Available, rental.OnRent
	earlier.InAt, l.EquipmentID = nil, &old.ID
	b.indexContracts()
	b.event(rental.Event{Kind: rental.EquipmentExchanged, ContractID: &c.ID, EquipmentID: &old.ID, Summary: summary})
	if err := b.finishRestating(pass); err != nil {
		return err
	}
	return b.postRestatedIfEnded()
}

// dropExchangedSpan takes a meter off the unit that an exchange sent out, and back to the one before.
func (b *Book) dropExchangedSpan(pass *restating, m *rental.ContractMeter, sentOut *rental.Placement) error {
	spans := b.spans[m.ID]
	latest := spans[len(spans)-1]
	if latest.ID < sentOut.ID || b.Meters[latest.MeterID].Labour {
		return nil
	}
	if len(spans) < 2 || latest.EndsAt != nil {
		return refusal.New(refusal.WrongStatus, "", "%s was added or retired after the exchange. Delete it, or undo its end, first.", m.Name)
	}
	earlier := spans[len(spans)-2]
	if err := b.reopenSpan(pass, earlier, sentOut.OutAt); err != nil {
		return err
	}
	delete(b.Spans, latest.ID)
	m.MeterID = &earlier.MeterID
	return nil
}
