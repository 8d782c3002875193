package billing

import (
	"maps"
	"slices"

	"meterbook/internal/calc"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// ReverseCharge reverses one charge and, if asked, those that came after it.
// The book needs its history. A refusal leaves it as it was.
func (b *Book) ReverseCharge(in rental.ChargeReverseInput) error {
	charge, err := find(b.Charges, "chargeId", "charge", in.ChargeID)
	if err != nil {
		return err
	}
	if !charge.Stands() {
		return refusal.New(refusal.WrongStatus, "chargeId", "This charge was reversed on %s.", b.when(*charge.ReversedAt))
	}
	charges := []*rental.Charge{charge}
	if in.WithLater {
		charges = withLater(b.standing(), func(c *rental.Charge) bool { return c == charge })
	}
	return b.reverseAlone("chargeId", charges, in.Note)
}

// ReverseInvoice credits all that still stands of an invoice. The book needs its history.
func (b *Book) ReverseInvoice(in rental.InvoiceReverseInput) error {
	invoice, err := find(b.Invoices, "invoiceId", "invoice", in.InvoiceID)
	if err != nil {
		return err
	}
	if invoice.Reason == rental.ForReversal {
		return refusal.Invalid("invoiceId", "%s is itself a reversal. Bill the contract again instead.", invoice.Number)
	}
	charges := filter(b.charges[invoice.ContractID], func(c *rental.Charge) bool { return c.Stands() && is(c.InvoiceID, invoice.ID) })
	if in.UndoReturn {
		return b.undoReturn(invoice, charges, in.Note)
	}
	if len(charges) == 0 {
		return refusal.New(refusal.WrongStatus, "invoiceId", "%s is already reversed.", invoice.Number)
	}
	return b.reverseAlone("invoiceId", charges, in.Note)
}

// reverseAlone reverses charges that are not billed again at once. It leaves no meter standing on
// an estimate that another pool or plan billed, because only that one can take the estimate back.
func (b *Book) reverseAlone(field string, charges []*rental.Charge, note string) error {
	closings, current := map[rental.ID]bool{}, filter(charges, (*rental.Charge).Current)
	for _, c := range current {
		for _, s := range c.Inputs.Stretches {
			closings[s.To] = closings[s.To] || !s.Shortfall && s.To != s.From
		}
	}
	for _, c := range current {
		for _, s := range c.Inputs.Stretches {
			if s.Shortfall || closings[s.From] || !b.places[s.From].Estimated() {
				continue
			}
			m := b.ContractMeters[b.Spans[s.Span].ContractMeterID]
			if own := m.ID == *c.SubjectID; own && b.absorbed(m) || !own && !is(m.PoolID, *c.SubjectID) {
				return refusal.New(refusal.WrongStatus, field,
					"%s has joined or left a pool since, and was billed on an estimate before this charge. Reverse from that earlier charge on.", b.meterName(b.Meters[s.Meter]))
			}
		}
	}
	return b.reverse(field, charges, note)
}

// standing gives the book's charges that are not reversed, oldest first.
func (b *Book) standing() []*rental.Charge {
	return filter(slices.SortedFunc(maps.Values(b.Charges), oldestFirst), (*rental.Charge).Stands)
}

// withLater gives those of some charges that are picked, and all that build on them. Both lists are oldest first.
func withLater(among []*rental.Charge, picked func(*rental.Charge) bool) []*rental.Charge {
	return withLaterOn(subjectAndSpans, among, picked)
}

// subjectAndSpans gives the ids of what a charge moved on, and the next one therefore builds on.
func subjectAndSpans(c *rental.Charge) (ids []rental.ID) {
	if c.SubjectID != nil {
		ids = append(ids, *c.SubjectID)
	}
	for _, s := range c.Inputs.Stretches {
		if !s.Shortfall {
			ids = append(ids, s.Span)
		}
	}
	return ids
}

// withLaterOn is withLater where a charge builds on every earlier one that it shares one of some ids with.
func withLaterOn(idsOf func(*rental.Charge) []rental.ID, among []*rental.Charge, picked func(*rental.Charge) bool) (charges []*rental.Charge) {
	reached := map[rental.ID]bool{} // ids of different kinds never clash
	for _, c := range among {
		touches := idsOf(c)
		if picked(c) || slices.ContainsFunc(touches, func(id rental.ID) bool { return reached[id] }) {
			charges = append(charges, c)
			for _, id := range touches {
				reached[id] = true
			}
		}
	}
	return charges
}

// reverse undoes charges, latest first, with one credit note for each invoice that they were on.
func (b *Book) reverse(field string, charges []*rental.Charge, note string) error {
	if err := refusal.First(rental.CheckText("note", note), b.checkTakenBack(field, charges)); err != nil {
		return err
	}
	for _, c := range withLater(b.standing(), func(c *rental.Charge) bool { return slices.Contains(charges, c) }) {
		if slices.Contains(charges, c) {
			continue
		}
		where := "is waiting for an invoice"
		if c.InvoiceID != nil {
			where = "is on " + b.Invoices[*c.InvoiceID].Number
		}
		return refusal.New(refusal.NotLatest, field, "A later charge builds on this one: %s, which %s. Reverse that first.", c.Description, where)
	}
	charges = slices.SortedFunc(slices.Values(charges), oldestFirst)
	for _, c := range slices.Backward(charges) {
		if c.Current() {
			b.restore(c)
		}
		b.markReversed(c)
		if c.InvoiceID == nil {
			b.chargeEvent(rental.ChargeReversed, c, " reversed: ")
		}
	}
	b.creditEach(filter(charges, isInvoiced), note)
	for _, c := range charges {
		b.markIfOwing(c)
	}
	return nil
}

func (b *Book) markReversed(c *rental.Charge) {
	c.ReversedAt, c.ReversedBy, c.RestatedAt, c.RestatedByID = new(b.Now), new(b.Actor.Name), nil, nil
	b.Reversed = append(b.Reversed, c)
}

// markIfOwing has the next bill make again what only restating can: a reversed difference, or what a meter in a pool is owed.
func (b *Book) markIfOwing(reversed *rental.Charge) {
	if reversed.SubjectID == nil {
		return
	}
	k, from := b.markOf(*reversed.SubjectID), max(reversed.PeriodStart, reversed.PeriodEnd)
	if r := reversed.Inputs.Restatement; r != nil {
		k.set(from, r.Cause)
		b.renewMark(*reversed.SubjectID)
	}
	if m := b.ContractMeters[*reversed.SubjectID]; m != nil && b.absorbed(m) && m.Carried.Totals != nil {
		k.set(from+1, m.Name+" is in a pool")
	}
}

// creditEach posts a credit note for each invoice that some reversed charges were on, latest first.
func (b *Book) creditEach(charges []*rental.Charge, note string) {
	var invoices []rental.ID
	for _, c := range slices.Backward(charges) {
		if !slices.Contains(invoices, *c.InvoiceID) {
			invoices = append(invoices, *c.InvoiceID)
		}
	}
	for _, id := range invoices {
		b.credit(b.Invoices[id], charges, note)
	}
}

// restore puts a line or meter back where it stood before a charge. What that took off is outstanding again.
func (b *Book) restore(c *rental.Charge) {
	for _, id := range takenOffBy(c) {
		b.Charges[id].RestatedByID = nil
	}
	// Charges that were waiting when this one was made went on the same invoice as it did.
	var label string
	if c.InvoiceID != nil {
		label = invoiceLabel(b.Invoices[*c.InvoiceID])
	}
	switch c.Kind {
	case rental.RentCharge, rental.BaseCharge:
		l := b.Lines[*c.SubjectID]
		l.BilledTo, l.Settled, l.LastChargeID = new(c.PeriodStart), false, c.PreviousID
		if c.Kind == rental.RentCharge {
			l.RentPriors = calc.Invoiced(c.Inputs.Rent.Priors, label)
		}
	case rental.MeterCharge:
		m := b.ContractMeters[*c.SubjectID]
		m.BilledTo, m.WaitedTo, m.Settled, m.LastChargeID = new(c.PeriodStart), c.Inputs.WaitedTo, false, c.PreviousID
		m.Carried = rental.Carried{Carry: c.Inputs.Meter.Carry.Invoiced(label), Allowance: c.Inputs.Allowance, Grants: c.Inputs.Grants}
		if m.IsPool() && c.Inputs.Meter.Period.IsReturn && !c.Inputs.Handover {
			b.recallCredits(m)
		}
		for _, s := range c.Inputs.Stretches {
			if span := b.Spans[s.Span]; span != nil && (!s.Shortfall || is(b.ContractMeters[span.ContractMeterID].PoolID, m.ID)) {
				b.moveCursor(span, s.Shortfall, s.From)
				b.noteCursors(span)
			}
		}
	case rental.FeeCharge:
	}
}

// credit mirrors the lines that an invoice has for these charges, tax included, and those of any credits on them.
func (b *Book) credit(original *rental.Invoice, charges []*rental.Charge, note string) {
	var credited []*rental.Charge
	var lines []*rental.InvoiceLine
	for _, l := range original.Lines {
		c := b.Charges[l.ChargeID]
		if !slices.Contains(charges, c) {
			continue
		}
		if lines = append(lines, mirrorOf(l)); len(credited) == 0 || credited[len(credited)-1] != c {
			credited = append(credited, c)
		}
	}
	for _, c := range b.reverseCredits(original.ContractID, credited) {
		credited, lines = append(credited, c), append(lines, mirrorOf(b.linesOf(c)[0]))
		if c.IsCredit() {
			b.Notes = append(b.Notes, "The credit of "+b.money(c.Amount.Neg())+" on "+b.Invoices[*c.InvoiceID].Number+" is reversed with its charge.")
		}
	}
	b.reduceWriteOff(b.Contracts[original.ContractID], &original.ID, grossOf(lines).Total().Neg())
	creditNote := b.issue(b.Contracts[original.ContractID], rental.ForReversal, note, credited, lines)
	creditNote.OriginalID = new(original.ID)
	for _, c := range credited {
		c.CreditNoteID = new(creditNote.ID)
	}
	b.invoiceEvent(rental.InvoiceReversed, creditNote, " reverses "+original.Number)
}

func mirrorOf(l *rental.InvoiceLine) *rental.InvoiceLine {
	mirror := *l
	mirror.Amount, mirror.Tax, mirror.TaxParts = l.Amount.Neg(), l.Tax.Neg(), l.TaxParts.Neg()
	if l.Quantity != nil {
		mirror.Quantity = new(l.Quantity.Neg())
	}
	return &mirror
}
