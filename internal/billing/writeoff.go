package billing

import (
	"slices"

	"meterbook/internal/calc"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// WriteOff gives up what is open of an invoice, or of a contract from its oldest debt on. Revenue and tax stay as invoiced.
func (b *Book) WriteOff(in rental.WriteOffInput) (*rental.AccountChange, error) {
	c, err := b.contractOwing(in)
	if err := refusal.First(err, rental.Required("reason", in.Reason)); err != nil {
		return nil, err
	}
	account, err := b.needAccount("contractId", c.CustomerID)
	if err != nil {
		return nil, err
	}
	debts := filter(account.OpenItems(), func(item *rental.OpenItem) bool { return item.Amount > 0 && is(item.ContractID, c.ID) })
	choice := rental.AllocationInput{InvoiceID: in.InvoiceID, ContractID: in.ContractID}
	parts, err := b.payChoice(account, debts, calc.MaxAmount, choice)
	if err != nil {
		return nil, err
	}
	amount, err := b.amountUpTo("amount", in.Amount, sumOfPayments(parts), "Only %s is open. Write off that or less.")
	if err != nil {
		return nil, err
	}
	b.changed(c, b.money(amount)+" written off: "+in.Reason)
	for _, part := range parts {
		if off := min(part.Amount, amount); off > 0 {
			b.adjust(c, &rental.Adjustment{Kind: rental.WriteOff, InvoiceID: part.InvoiceID, Amount: off.Neg(), Day: b.today(), Reason: in.Reason})
			amount = calc.Sum(amount, off.Neg())
		}
	}
	return b.AccountChange(c.CustomerID, nil), nil
}

func (b *Book) contractOwing(in rental.WriteOffInput) (*rental.Contract, error) {
	switch {
	case (in.InvoiceID == nil) == (in.ContractID == nil):
		return nil, refusal.Invalid("invoiceId", "Give exactly one of invoiceId and contractId.")
	case in.ContractID != nil:
		return b.Contract(*in.ContractID)
	}
	invoice, err := find(b.Invoices, "invoiceId", "invoice", *in.InvoiceID)
	if err != nil {
		return nil, err
	}
	return b.Contracts[invoice.ContractID], nil
}

// UndoWriteOff makes a debt owed again, from today.
func (b *Book) UndoWriteOff(id rental.ID) (*rental.AccountChange, error) {
	writeOff, account, err := findInAccounts(b, "adjustmentId", "write-off", id,
		func(a *rental.Account) []*rental.Adjustment { return a.Adjustments }, func(a *rental.Adjustment) rental.ID { return a.ID })
	if err != nil {
		return nil, err
	}
	left := rental.StillWrittenOff(writeOff, account.Adjustments)
	if left == 0 {
		return nil, refusal.New(refusal.WrongStatus, "adjustmentId", "This is not a write-off that still stands. Look at the account again.")
	}
	b.undoWriteOff(writeOff, left, "Write-off undone")
	return b.AccountChange(writeOff.CustomerID, nil), nil
}

func (b *Book) undoWriteOff(writeOff *rental.Adjustment, amount calc.Amount, reason string) {
	c := b.Contracts[writeOff.ContractID]
	b.adjust(c, &rental.Adjustment{
		Kind: rental.WriteOff, InvoiceID: writeOff.InvoiceID, Amount: amount, Day: b.today(), Reason: reason, UndoesID: &writeOff.ID,
	})
	b.changed(c, b.money(amount)+" is no longer written off")
}

// reduceWriteOff comes before some of a debt is given back: an invoice, or with none the opening balance. That pays what is
// open of the debt, and then takes the place of its write-offs, latest first, so that nobody is refunded what they never paid.
func (b *Book) reduceWriteOff(c *rental.Contract, invoiceID *rental.ID, givenBack calc.Amount) {
	if c.WrittenOff == 0 || givenBack <= 0 {
		return
	}
	account, err := b.needAccount("", c.CustomerID)
	if err != nil {
		return // the book now has a lack, so the action will run again
	}
	isTheDebt := func(contract, invoice *rental.ID) bool {
		return is(contract, c.ID) && or(invoice, 0) == or(invoiceID, 0)
	}
	open := filter(account.OpenItems(), func(item *rental.OpenItem) bool { return isTheDebt(item.ContractID, item.InvoiceID) && item.Amount > 0 })
	excess := calc.Sum(givenBack, sumOfItems(open).Neg())
	for _, writeOff := range slices.Backward(account.Adjustments) {
		if !isTheDebt(&writeOff.ContractID, writeOff.InvoiceID) {
			continue
		}
		if amount := min(rental.StillWrittenOff(writeOff, account.Adjustments), excess); amount > 0 {
			b.undoWriteOff(writeOff, amount, "Credited instead")
			b.Notes = append(b.Notes, b.money(amount)+" of this had been written off. The credit takes its place.")
			excess = calc.Sum(excess, amount.Neg())
		}
	}
}
