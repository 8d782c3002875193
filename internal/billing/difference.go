package billing

import (
	"bytes"
	"encoding/json"
	"slices"
	"strings"

	"meterbook/internal/calc"
	"meterbook/internal/rental"
)

// isOutstanding reports whether a charge is rewound, and no other has yet taken it off.
func isOutstanding(c *rental.Charge) bool {
	return c.Stands() && c.RestatedAt != nil && c.RestatedByID == nil
}

// outstanding gives a line's or a meter's, oldest first.
func (b *Book) outstanding(subjectID rental.ID) []*rental.Charge {
	return filter(b.bySubject[subjectID], isOutstanding)
}

// toTakeOff gives the outstanding charges that a period takes the place of. A last one takes all.
func (b *Book) toTakeOff(subjectID rental.ID, start, end rental.Time, last bool) []*rental.Charge {
	outstanding := b.outstanding(subjectID)
	// A handover may have taken off later periods, which a pool then billed. It is made again with them.
	var handedOver []rental.ID
	for _, c := range outstanding {
		if c.Inputs.Handover && start == end && c.PeriodEnd == end {
			handedOver = append(handedOver, takenOffBy(c)...)
		}
	}
	return filter(outstanding, func(c *rental.Charge) bool {
		bothOfNoLength := start == end && c.PeriodEnd == end
		return last || min(c.PeriodStart, c.PeriodEnd) < end || bothOfNoLength || slices.Contains(handedOver, c.ID)
	})
}

// takenOffBy lists the charges that one took off when it was made.
func takenOffBy(c *rental.Charge) (ids []rental.ID) {
	if c.Inputs.Restatement == nil {
		return nil
	}
	for _, billed := range c.Inputs.Restatement.Billed {
		ids = append(ids, rental.ID(billed.Charge))
	}
	return slices.Compact(ids)
}

// netOfOutstanding makes a new charge take off what was invoiced for its period before.
// If nothing about the period has changed, it gives the old charge instead, which then counts again.
func (b *Book) netOfOutstanding(charge *rental.Charge, last bool) *rental.Charge {
	taken := b.toTakeOff(*charge.SubjectID, charge.PeriodStart, charge.PeriodEnd, last)
	if old := b.unchanged(charge, taken); old != nil {
		return b.countAgain(old)
	}
	// A fact that is taken back before its difference is invoiced leaves nothing to say.
	invoiced := filter(taken, isInvoiced)
	if old := b.unchanged(charge, invoiced); old != nil {
		for _, c := range filter(taken, (*rental.Charge).Waiting) {
			b.markReversed(c)
		}
		return b.countAgain(old)
	}
	for _, c := range taken {
		c.RestatedByID = &charge.ID
	}
	before := b.chargeCovering(*charge.SubjectID, charge.PeriodStart, isInvoiced)
	if before == nil && len(invoiced) == 0 {
		return charge
	}
	if before != nil {
		charge.Inputs.TaxRate, charge.TaxCode = new(b.taxRateOf(before)), before.TaxCode
	}
	if b.pass != nil && b.pass.byCreditNotes {
		b.pass.credited = append(b.pass.credited, invoiced...)
		return charge
	}
	restatement := &calc.Restatement{Currency: b.currency, Cause: *b.markOf(*charge.SubjectID).cause}
	for _, c := range invoiced {
		restatement.Billed = append(restatement.Billed, b.billed(c)...)
	}
	charge.Inputs.Restatement, charge.RestatedAmount = restatement, restatement.Total()
	charge.Result.Restate(restatement)
	charge.Amount = calc.Sum(charge.Amount, charge.RestatedAmount.Neg())
	charge.Description += " (restated)"
	return charge
}

func (b *Book) countAgain(old *rental.Charge) *rental.Charge {
	old.RestatedAt = nil
	for _, id := range takenOffBy(old) {
		b.Charges[id].RestatedByID = &old.ID
	}
	return old
}

// billed sums a charge's invoice lines by category, rate of tax and sales account. It gives at least one sum.
func (b *Book) billed(c *rental.Charge) (sums []calc.Billed) {
	invoice, period := invoiceLabel(b.Invoices[*c.InvoiceID]), periodText(b.Contracts[c.ContractID], c.PeriodStart, c.PeriodEnd)
	for _, l := range b.linesOf(c) {
		var account string
		if l.SalesAccount != c.SalesAccount {
			account = l.SalesAccount
		}
		i := slices.IndexFunc(sums, func(s calc.Billed) bool {
			return s.Category == l.Category && s.Rate.Equal(l.TaxRate()) && s.Account == account
		})
		if i < 0 {
			i = len(sums)
			sums = append(sums, calc.Billed{Charge: int64(c.ID), Invoice: invoice, Period: period, Category: l.Category, Rate: l.TaxRate(), Account: account})
		}
		sums[i].Amount = calc.Sum(sums[i].Amount, l.Amount)
	}
	return sums
}

// unchanged gives the outstanding charge that a new one would only repeat, or nil.
func (b *Book) unchanged(charge *rental.Charge, taken []*rental.Charge) *rental.Charge {
	if len(taken) == 0 {
		return nil
	}
	old := taken[len(taken)-1]
	samePlace := old.PeriodStart == charge.PeriodStart && old.PeriodEnd == charge.PeriodEnd && or(old.PreviousID, 0) == or(charge.PreviousID, 0)
	takesOffTheRest := len(takenOffBy(old)) == len(taken)-1
	if !samePlace || !takesOffTheRest || old.PeriodAmount() != charge.Amount || !sameInputs(old.Inputs, charge.Inputs) {
		return nil
	}
	if !b.taxedRightly(old) {
		return nil
	}
	// Charges build on one another in the order of their ids, so an old one cannot follow a new one.
	newerOnItsSpan := func(c *rental.Charge) bool { return c.ID > old.ID && c.Current() && shareASpan(c, old) }
	if b.pass != nil && slices.ContainsFunc(b.chargesOf(b.pass.family...), newerOnItsSpan) {
		return nil
	}
	return old
}

func shareASpan(x, y *rental.Charge) bool {
	return slices.ContainsFunc(x.Inputs.Stretches, func(s rental.Stretch) bool {
		return !s.Shortfall && slices.ContainsFunc(y.Inputs.Stretches, func(o rental.Stretch) bool { return !o.Shortfall && o.Span == s.Span })
	})
}

// sameInputs compares as much as later charges build on, or as a customer would want to see corrected.
func sameInputs(old, now rental.ChargeInputs) bool {
	switch {
	case old.Rent != nil:
		return old.Last == now.Last && sameJSON(calc.Unlabelled(old.Rent.Priors), calc.Unlabelled(now.Rent.Priors))
	case old.Meter != nil:
		sameState := old.Allowance.Equal(now.Allowance) && old.Grants == now.Grants && old.Handover == now.Handover
		return sameState && slices.Equal(old.Stretches, now.Stretches) && sameJSON(meterFigures(*old.Meter), meterFigures(*now.Meter))
	}
	return true // a base charge is its period and its amount
}

func meterFigures(in calc.MeterInput) calc.MeterInput {
	in.Carry, in.Period.Allowance, in.Period.SharesAllowance = in.Carry.Figures(), nil, false
	if in.Earlier != nil {
		in.Earlier = new(in.Earlier.Figures())
	}
	return in
}

// sameJSON compares values as they are stored, where 1.50 and 1.5 units are one number.
func sameJSON(x, y any) bool {
	one, err := json.Marshal(x)
	other, otherErr := json.Marshal(y)
	return err == nil && otherErr == nil && bytes.Equal(one, other)
}

// priorLabel tells later charges which invoice billed this one's period. It is empty while none has.
func (b *Book) priorLabel(c *rental.Charge) string {
	var labels []string
	if r := c.Inputs.Restatement; r != nil {
		for _, billed := range r.Billed {
			labels = append(labels, billed.Invoice)
		}
	}
	switch {
	case len(labels) > 0:
		return strings.Join(slices.Compact(labels), ", ") + ", as restated"
	case c.InvoiceID != nil:
		return invoiceLabel(b.Invoices[*c.InvoiceID])
	}
	return ""
}

// dropReplaced reverses the rewound charges that no invoice has billed, since there is nothing of them to take off.
func (b *Book) dropReplaced(pass *restating) {
	for _, c := range b.chargesOf(pass.family...) {
		if c.Waiting() && c.RestatedAt != nil {
			b.markReversed(c)
		}
	}
}

// creditAndReplace ends a pass by credit notes: one for each invoice that billed a restated period, and then its replacement.
func (b *Book) creditAndReplace(pass *restating, note string) error {
	credited := pass.credited
	for _, c := range pass.rewound {
		if isOutstanding(c) { // its period now waits for a reading
			credited = append(credited, c)
			for _, id := range takenOffBy(c) {
				credited = append(credited, b.Charges[id])
			}
		}
	}
	credited = slices.Compact(slices.SortedFunc(slices.Values(filter(credited, isInvoiced)), oldestFirst))
	replaces := map[rental.ID]rental.ID{}
	for _, c := range b.New.Charges[pass.firstNew:] {
		if c.SubjectID == nil {
			continue // an earlier pass took a credit back
		}
		if before := b.chargeCovering(*c.SubjectID, c.PeriodStart, isInvoiced); before != nil {
			replaces[c.ID] = *before.InvoiceID
		}
	}
	for _, c := range credited {
		if c.RestatedByID != nil && replaces[*c.RestatedByID] == 0 {
			replaces[*c.RestatedByID] = *c.InvoiceID
		}
		b.markReversed(c)
	}
	b.creditEach(credited, note)
	for _, id := range b.subjects(pass.family...) {
		b.renewMark(id)
	}
	return b.postReplacements(b.New.Charges[pass.firstNew:], replaces, note)
}

// postReplacements posts one invoice for each that is replaced. Replaces tells, by charge, which that is.
func (b *Book) postReplacements(charges []*rental.Charge, replaces map[rental.ID]rental.ID, note string) error {
	for i, last := range charges {
		original := replaces[last.ID]
		sameInvoice := func(c *rental.Charge) bool { return replaces[c.ID] == original }
		if original == 0 || slices.ContainsFunc(charges[i+1:], sameInvoice) {
			continue
		}
		// A charge is never invoiced before those that it builds on.
		own := filter(charges[:i+1], sameInvoice)
		waiting := filter(b.charges[last.ContractID], func(c *rental.Charge) bool {
			return c.Waiting() && slices.ContainsFunc(own, func(o *rental.Charge) bool { return is(c.SubjectID, *o.SubjectID) && c.ID <= o.ID })
		})
		invoice, err := b.post(b.Contracts[last.ContractID], rental.ForReplacement, note, waiting)
		if err != nil {
			return err
		}
		if invoice != nil {
			invoice.OriginalID = &original
		}
	}
	return nil
}
