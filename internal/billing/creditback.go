package billing

import (
	"maps"
	"slices"

	"meterbook/internal/calc"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// No more goes back than was invoiced. So when a reversal, a restatement or a return gives back a charge
// that was partly credited, the credit is taken back as far as it would be given twice.

// takeBackCredits adds to an invoice that refunds earlier charges what it must take back of their credits,
// latest first. It also reduces the write-offs of their invoices.
func (b *Book) takeBackCredits(c *rental.Contract, invoice *draftInvoice) error {
	adjusted := c.WrittenOff != 0 || slices.ContainsFunc(b.charges[c.ID], (*rental.Charge).IsCredit)
	if !adjusted || !slices.ContainsFunc(invoice.charges, givesBack) {
		return nil
	}
	before := b.leftToCredit(c.ID, nil)
	left, refundedBy := b.leftAfterRefunds(c.ID, invoice.lines)
	ordinary := len(invoice.lines)
	givenBack := map[rental.ID]calc.Amount{}
	for _, id := range slices.Sorted(maps.Keys(refundedBy)) {
		charge := b.Charges[id]
		if charge.InvoiceID == nil {
			continue
		}
		// The refund's own charge is named, so that its reversal restores the credit.
		if err := b.takeBackExcess(invoice, charge, b.credited(charge).Beyond(left[id]), refundedBy[id]); err != nil {
			return err
		}
		after := left[id].Less(b.credited(charge))
		givenBack[*charge.InvoiceID] = calc.Sum(givenBack[*charge.InvoiceID], before[id].Total(), after.Total().Neg())
	}
	b.splitTax(c.ID, invoice.lines[ordinary:])
	for _, id := range slices.Sorted(maps.Keys(givenBack)) {
		b.reduceWriteOff(c, &id, givenBack[id])
	}
	return nil
}

func (b *Book) takeBackExcess(invoice *draftInvoice, charge *rental.Charge, excess calc.Gross, with rental.ID) error {
	for _, credit := range slices.Backward(b.creditsOf(charge)) {
		still := b.stillCredits(credit)
		part := excess.Part(still.Amount)
		if part.Amount <= 0 {
			continue
		}
		if part.Amount == still.Amount || part.Tax > still.Tax {
			part.Tax = still.Tax
		}
		excess = excess.Less(part)
		description := "Already credited on " + b.Invoices[*credit.InvoiceID].Number
		inputs := rental.CreditInputs{CreditInput: calc.CreditInput{Description: description, Gross: part}, OfID: credit.ID, WithID: &with}
		if err := b.addCreditCharge(invoice, credit, inputs); err != nil {
			return err
		}
	}
	return nil
}

// checkTakenBack refuses to reverse the taking back of a credit by itself.
func (b *Book) checkTakenBack(field string, charges []*rental.Charge) error {
	for _, c := range charges {
		if in := c.Inputs.Credit; in != nil && in.WithID != nil && !slices.Contains(charges, b.Charges[*in.WithID]) {
			return refusal.New(refusal.WrongStatus, field,
				"This keeps a credit from being given twice. It is reversed with the refund that it belongs to: reverse that, or all of %s.",
				b.Invoices[*c.InvoiceID].Number)
		}
	}
	return nil
}

// reverseCredits reverses the credits that hang on some reversed charges, and the takings back that hang on either.
func (b *Book) reverseCredits(contractID rental.ID, reversed []*rental.Charge) (credits []*rental.Charge) {
	goes := func(id *rental.ID) bool {
		return id != nil && (slices.Contains(reversed, b.Charges[*id]) || slices.Contains(credits, b.Charges[*id]))
	}
	for _, c := range b.charges[contractID] { // oldest first, so a credit comes before its taking back
		if in := c.Inputs.Credit; in != nil && c.Stands() && (goes(&in.OfID) || goes(in.WithID)) {
			b.markReversed(c)
			credits = append(credits, c)
		}
	}
	return credits
}

// carryCredits gives the credits that a correction has reversed to the charges that replace theirs, as far as those go.
func (b *Book) carryCredits() error {
	for _, credit := range filter(b.Reversed, (*rental.Charge).IsCredit) {
		old := b.Charges[credit.Inputs.Credit.OfID]
		if old.SubjectID == nil || old.Stands() {
			continue
		}
		replacements := filter(b.bySubject[*old.SubjectID], func(c *rental.Charge) bool {
			return c.Current() && isInvoiced(c) && c.PeriodStart <= old.PeriodStart && old.PeriodStart < c.PeriodEnd
		})
		if len(replacements) == 0 {
			continue
		}
		replacement := replacements[0]
		invoice := b.Invoices[*replacement.InvoiceID]
		amount := min(credit.Amount.Neg(), b.leftToCredit(old.ContractID, nil)[replacement.ID].Amount)
		if amount <= 0 {
			continue
		}
		if _, err := b.postCredit(invoice, []*rental.Charge{replacement}, amount, b.Invoices[*credit.InvoiceID].Note); err != nil {
			return err
		}
		b.Notes = append(b.Notes, b.money(amount)+" of that credit is given again, on the replacement.")
	}
	return nil
}
