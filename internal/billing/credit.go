package billing

import (
	"slices"

	"meterbook/internal/calc"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// CreditInvoice posts a credit note for part of an invoice. The periods stay billed. The book needs its history.
func (b *Book) CreditInvoice(in rental.InvoiceCreditInput) error {
	invoice, err := find(b.Invoices, "invoiceId", "invoice", in.InvoiceID)
	if err := refusal.First(err, rental.Required("reason", in.Reason)); err != nil {
		return err
	}
	left := b.leftToCredit(invoice.ContractID, nil)
	charges := filter(b.charges[invoice.ContractID], func(c *rental.Charge) bool { return c.Stands() && is(c.InvoiceID, invoice.ID) })
	limit := b.netOfCredits(charges)
	if in.ChargeID != nil {
		charges = filter(charges, func(c *rental.Charge) bool { return c.ID == *in.ChargeID })
		if len(charges) == 0 {
			return refusal.New(refusal.NotFound, "chargeId", "%s has no such charge that stands. Choose one of its own.", invoice.Number)
		}
	}
	charges = filter(charges, func(c *rental.Charge) bool { return left[c.ID].Amount > 0 })
	most := min(limit.Amount, calc.SumOf(charges, func(c *rental.Charge) calc.Amount { return left[c.ID].Amount }))
	if most <= 0 {
		return refusal.New(refusal.WrongStatus, "invoiceId", "Nothing is left to credit of %s. Choose another invoice.", invoice.Number)
	}
	amount, err := b.amountUpTo("amount", in.Amount, most, "Only %s is left to credit, before tax. Give that or less.")
	if err != nil {
		return err
	}
	note, err := b.postCredit(invoice, charges, amount, in.Reason)
	if err == nil && note.Total.Neg() > limit.Total() {
		return refusal.Invalid("amount", "With its tax that is more than the %s left of %s. Give less.", b.money(limit.Total()), invoice.Number)
	}
	return err
}

// netOfCredits is what some invoiced charges come to, less the credits on them.
func (b *Book) netOfCredits(charges []*rental.Charge) (net calc.Gross) {
	for _, c := range charges {
		net = net.Plus(grossOf(b.linesOf(c))).Plus(b.credited(c).Neg())
	}
	return net
}

// postCredit shares an amount over some of an invoice's charges, which must have that much left.
func (b *Book) postCredit(invoice *rental.Invoice, of []*rental.Charge, amount calc.Amount, reason string) (*rental.Invoice, error) {
	c, left := b.Contracts[invoice.ContractID], b.leftToCredit(invoice.ContractID, nil)
	creditable := make([]calc.Creditable, len(of))
	for i, charge := range of {
		creditable[i] = calc.Creditable{Left: left[charge.ID], Percent: b.linesOf(charge)[0].TaxPercent}
	}
	var credit draftInvoice
	for i, share := range calc.ShareCredit(amount, creditable) {
		if share.Amount == 0 {
			continue
		}
		inputs := rental.CreditInputs{CreditInput: calc.CreditInput{Description: "Credit: " + reason, Gross: share.Neg()}, OfID: of[i].ID}
		if err := b.addCreditCharge(&credit, of[i], inputs); err != nil {
			return nil, err
		}
	}
	b.splitTax(c.ID, credit.lines)
	b.reduceWriteOff(c, &invoice.ID, grossOf(credit.lines).Total().Neg())
	note := b.issue(c, rental.ForCharges, reason, credit.charges, credit.lines)
	note.OriginalID = new(invoice.ID)
	for _, charge := range credit.charges {
		charge.InvoiceID = &note.ID
	}
	b.invoiceEvent(rental.InvoicePosted, note, " credits "+invoice.Number)
	return note, nil
}

// draftInvoice is the charges and taxed lines of a document that is being made.
type draftInvoice struct {
	charges []*rental.Charge
	lines   []*rental.InvoiceLine
}

// addCreditCharge adds a credit, or its taking back, that is booked and taxed like an invoiced charge.
func (b *Book) addCreditCharge(to *draftInvoice, like *rental.Charge, inputs rental.CreditInputs) error {
	inputs.Currency = b.currency
	charge, _, err := b.newCharge(b.Contracts[like.ContractID], rental.FeeCharge, rental.ChargeInputs{Credit: &inputs})
	if err != nil {
		return err
	}
	model := b.linesOf(like)[0]
	charge.Description, charge.PeriodStart, charge.PeriodEnd = like.Description, like.PeriodStart, like.PeriodEnd
	charge.EquipmentID, charge.ClassID, charge.SalesAccount, charge.TaxCode = like.EquipmentID, like.ClassID, like.SalesAccount, like.TaxCode
	b.addCharge(charge)
	own := charge.Lines()[0]
	to.charges = append(to.charges, charge)
	line := &rental.InvoiceLine{
		ChargeID: charge.ID, Kind: own.Kind, Category: own.Category, Description: charge.Description, Detail: own.Description,
		Amount: charge.Amount, Tax: inputs.Tax,
		SalesAccount: charge.SalesAccount, ClassID: charge.ClassID, EquipmentID: charge.EquipmentID,
	}
	line.SetTaxRate(model.TaxRate())
	to.lines = append(to.lines, line)
	return nil
}

func grossOf(lines []*rental.InvoiceLine) (sum calc.Gross) {
	for _, l := range lines {
		sum = sum.Plus(calc.Gross{Amount: l.Amount, Tax: l.Tax})
	}
	return sum
}

// creditsOf gives the standing credits of a charge, or the takings back of a credit, oldest first.
func (b *Book) creditsOf(of *rental.Charge) []*rental.Charge {
	return filter(b.charges[of.ContractID], func(c *rental.Charge) bool {
		return c.Inputs.Credit != nil && c.Stands() && c.Inputs.Credit.OfID == of.ID
	})
}

// stillCredits is what a credit gives, less what has been taken back of it.
func (b *Book) stillCredits(credit *rental.Charge) calc.Gross {
	net := credit.Inputs.Credit.Gross
	for _, back := range b.creditsOf(credit) {
		net = net.Plus(back.Inputs.Credit.Gross)
	}
	return net.Neg()
}

// credited is all that a charge's credits still give.
func (b *Book) credited(c *rental.Charge) (sum calc.Gross) {
	for _, credit := range filter(b.creditsOf(c), (*rental.Charge).IsCredit) {
		sum = sum.Plus(b.stillCredits(credit))
	}
	return sum
}

// leftToCredit gives what is left of each charge that a contract has invoiced, after all that has gone back.
// Posting holds the lines of an invoice that is being made.
func (b *Book) leftToCredit(contractID rental.ID, posting []*rental.InvoiceLine) map[rental.ID]calc.Gross {
	left, _ := b.leftAfterRefunds(contractID, posting)
	for id, gross := range left {
		left[id] = gross.Less(b.credited(b.Charges[id]))
	}
	return left
}

// leftAfterRefunds is leftToCredit before credits. A negative charge gives back those that it restates, and then the
// latest of its line or meter. RefundedBy has the last one that reached each charge.
func (b *Book) leftAfterRefunds(contractID rental.ID, posting []*rental.InvoiceLine) (left map[rental.ID]calc.Gross, refundedBy map[rental.ID]rental.ID) {
	left, refundedBy = map[rental.ID]calc.Gross{}, map[rental.ID]rental.ID{}
	for _, c := range b.charges[contractID] {
		if !c.Stands() || c.Inputs.Credit != nil {
			continue
		}
		gross := grossOf(filter(posting, func(l *rental.InvoiceLine) bool { return l.ChargeID == c.ID }))
		if c.InvoiceID != nil {
			gross = grossOf(b.linesOf(c))
		}
		if gross.Amount >= 0 || c.SubjectID == nil {
			left[c.ID] = gross
			continue
		}
		refund, latestFirst := gross.Neg(), slices.Clone(b.bySubject[*c.SubjectID])
		slices.Reverse(latestFirst)
		restated := filter(latestFirst, func(earlier *rental.Charge) bool { return b.restatedBy(earlier, c) })
		for _, earlier := range slices.Concat(restated, latestFirst) {
			if part := refund.Part(left[earlier.ID].Amount); part.Amount > 0 {
				left[earlier.ID], refund, refundedBy[earlier.ID] = left[earlier.ID].Less(part), refund.Less(part), c.ID
			}
		}
	}
	return left, refundedBy
}

// restatedBy reports whether one charge takes another off, directly or through those between them.
func (b *Book) restatedBy(earlier, later *rental.Charge) bool {
	for id := earlier.RestatedByID; id != nil; id = b.Charges[*id].RestatedByID {
		if *id == later.ID {
			return true
		}
	}
	return false
}

// Overcredited gives the charges of a contract that have had more back than they invoiced. Only damage makes any.
func (b *Book) Overcredited(contractID rental.ID) (charges []*rental.Charge) {
	if !slices.ContainsFunc(b.charges[contractID], (*rental.Charge).IsCredit) {
		return nil
	}
	left, _ := b.leftAfterRefunds(contractID, nil)
	return filter(b.charges[contractID], func(c *rental.Charge) bool { return b.credited(c).Amount > left[c.ID].Amount })
}
