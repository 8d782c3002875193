package billing

import (
	"meterbook/internal/calc"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// Pay records a deposit, a payment or a refund.
func (b *Book) Pay(in rental.PaymentInput) (*rental.Payment, error) {
	c, err := b.Contract(in.ContractID)
	if err != nil {
		return nil, err
	}
	at, err := b.moment("paidAt", in.PaidAt)
	if err != nil {
		return nil, err
	}
	amount, err := b.currency.Amount("amount", in.Amount)
	if err := refusal.First(err, rental.CheckName("method", in.Method), rental.CheckName("reference", in.Reference)); err != nil {
		return nil, err
	}
	switch received := c.Account().Received(); {
	case amount == 0:
		return nil, refusal.Invalid("amount", "No money moved. Give more than 0.")
	case in.InvoiceID != nil && (b.Invoices[*in.InvoiceID] == nil || b.Invoices[*in.InvoiceID].ContractID != c.ID):
		return nil, refusal.New(refusal.NotFound, "invoiceId", "Contract %s has no such invoice. Choose one of its own.", c.Number)
	case in.Kind == rental.Refund && amount > max(received, c.BalanceDue().Neg()):
		return nil, refusal.Invalid("amount", "Only %s has been received on this contract. Refund that or less.", received.Money(b.currency).Grouped())
	}
	word := "Payment"
	switch in.Kind {
	case rental.Deposit:
		c.Deposits, word = calc.Sum(c.Deposits, amount), "Deposit"
	case rental.Refund:
		c.Paid, word = calc.Sum(c.Paid, amount.Neg()), "Refund"
	default:
		c.Paid = calc.Sum(c.Paid, amount)
	}
	p := &rental.Payment{
		ID: b.nextID(), ContractID: c.ID, InvoiceID: in.InvoiceID, Kind: in.Kind, Amount: amount,
		Method: in.Method, Reference: in.Reference, PaidAt: at, RecordedBy: b.Actor.Name,
	}
	b.New.Payments = append(b.New.Payments, p)
	b.event(rental.Event{Kind: rental.PaymentRecorded, At: at, ContractID: &c.ID, InvoiceID: in.InvoiceID, Summary: word + " of " + amount.Money(b.currency).Grouped()})
	return p, nil
}

// tender takes what is due, or refunds what is owed, unless another amount is given.
func (b *Book) tender(c *rental.Contract, invoice *rental.Invoice, in rental.TenderInput) (*rental.Payment, error) {
	due := c.BalanceDue()
	payment := rental.PaymentInput{ContractID: c.ID, Kind: rental.Receipt, Method: in.Method, Reference: in.Reference}
	if due < 0 {
		payment.Kind, due = rental.Refund, due.Neg()
	}
	if invoice != nil {
		payment.InvoiceID = &invoice.ID
	}
	if payment.Amount = or(in.Amount, due.Money(b.currency).Decimal()); payment.Amount.IsZero() {
		return nil, nil
	}
	return b.Pay(payment)
}
