package rental

import (
	"slices"

	"meterbook/internal/calc"
)

// Settlement says what has become of an invoice's total. Its parts add up to that.
type Settlement struct {
	// Payments are those that name the invoice and still count.
	Payments []*Payment
	// Credited is by reversals and partial credits. Deposit is its share of the contract's applied deposit.
	Credited, WrittenOff, Deposit calc.Amount
	// Other is by payments and credit notes that name no invoice. It is negative where the rest exceed what was needed.
	Other calc.Amount
	// Open is still to be paid.
	Open calc.Amount
}

// StandingPayments leaves out the payments that were taken back, and those that took them back.
func StandingPayments(payments []*Payment) []*Payment {
	undone := map[ID]bool{}
	for _, p := range payments {
		if p.UndoesID != nil {
			undone[*p.UndoesID] = true
		}
	}
	return keep(payments, func(p *Payment) bool { return p.UndoesID == nil && !undone[p.ID] })
}

// Settlement explains one invoice, in the account of its contract alone.
// The deposit was applied last, so it is what settled the latest invoices.
func (a *Account) Settlement(invoiceID ID) Settlement {
	open, standing, deposit := a.OpenAmounts(), StandingPayments(a.Payments), a.Contracts[0].Deposit().Applied
	for _, i := range slices.Backward(a.Invoices) {
		s := Settlement{Credited: i.CreditedBy(a.Invoices), WrittenOff: i.WrittenOffBy(a.Adjustments), Open: open[i.ID]}
		s.Payments = keep(standing, func(p *Payment) bool { return p.Settles() && *p.InvoiceID == i.ID })
		explained := calc.Sum(calc.SumOf(s.Payments, (*Payment).Signed), s.Credited, s.WrittenOff, s.Open)
		rest := calc.Sum(i.Total, explained.Neg())
		s.Deposit = max(min(rest, deposit), 0)
		s.Other, deposit = calc.Sum(rest, s.Deposit.Neg()), calc.Sum(deposit, s.Deposit.Neg())
		if i.ID == invoiceID {
			return s
		}
	}
	return Settlement{}
}
