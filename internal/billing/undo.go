package billing

import (
	"slices"

	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// undoReturn credits a return's invoice and puts its lines back on rent.
func (b *Book) undoReturn(invoice *rental.Invoice, charges []*rental.Charge, note string) error {
	c := b.Contracts[invoice.ContractID]
	lines := filter(b.lines[c.ID], func(l *rental.ContractLine) bool { return is(l.Terms.ReturnInvoice, invoice.ID) })
	if len(lines) == 0 {
		return refusal.Invalid("undoReturn", "%s is not the invoice of a return that still stands. Reverse it without undoReturn.", invoice.Number)
	}
	// What ended with the lines, and so starts again with them.
	reopened := map[rental.ID]bool{}
	for _, l := range lines {
		reopened[l.ID] = true
	}
	meters := filter(b.meters[c.ID], func(m *rental.ContractMeter) bool {
		if m.IsPool() {
			return c.EndedAt != nil && is(m.EndsAt, *c.EndedAt)
		}
		return reopened[*m.LineID] && is(m.EndsAt, *b.Lines[*m.LineID].InAt)
	})
	for _, m := range meters {
		reopened[m.ID] = true
	}
	// A last charge may have been billed again since, on another invoice.
	charges = b.withLater(func(charge *rental.Charge) bool {
		return slices.Contains(charges, charge) || reopened[or(charge.SubjectID, 0)] && charge.InvoiceID != nil && *charge.InvoiceID > invoice.ID && b.isLast(charge)
	})
	if err := b.reverse("invoiceId", charges, note); err != nil {
		return err
	}
	for _, l := range lines {
		if err := b.reopenLine(l); err != nil {
			return refusal.Within(err, "undoReturn")
		}
	}
	for _, m := range meters {
		if err := b.reopenMeter(m); err != nil {
			return refusal.Within(err, "undoReturn")
		}
	}
	c.Status, c.EndedAt = rental.Open, nil
	return nil
}

// isLast reports whether a charge billed its line or meter to its end.
func (b *Book) isLast(c *rental.Charge) bool {
	if c.Kind == rental.MeterCharge {
		return c.Inputs.Meter.Period.IsReturn
	}
	return is(b.Lines[*c.SubjectID].InAt, c.PeriodEnd)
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
	b.event(rental.Event{Kind: rental.ReturnUndone, ContractID: &l.ContractID, EquipmentID: l.EquipmentID, Summary: b.lineName(l) + " is back on rent"})
	return nil
}

// reopenMeter strikes out the reading taken at the return, which will be keyed again.
func (b *Book) reopenMeter(m *rental.ContractMeter) error {
	if m.Settled {
		return refusal.New(refusal.NotLatest, "", "%s is billed to its end on another invoice. Reverse that charge first.", m.Name)
	}
	m.EndsAt = nil
	spans := b.spans[m.ID]
	if len(spans) == 0 {
		return nil
	}
	s := spans[len(spans)-1]
	if s.BilledReading == *s.LastReading || s.PooledReading == *s.LastReading {
		return refusal.New(refusal.NotLatest, "", "The final reading of %s is billed on another invoice. Reverse that charge first.", m.Name)
	}
	last := b.places[*s.LastReading]
	s.EndsAt, s.LastReading = nil, nil
	return b.strike(last)
}
