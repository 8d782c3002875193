package billing

import (
	"meterbook/internal/calc"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// Pay records a deposit, a payment or a refund on one contract: a receipt, all of which is that contract's.
func (b *Book) Pay(in rental.PaymentInput) (*rental.Payment, error) {
	c, err := b.Contract(in.ContractID)
	if err != nil {
		return nil, err
	}
	r, err := b.newReceipt(c.CustomerID, in)
	if err != nil {
		return nil, err
	}
	p := &rental.Payment{ContractID: c.ID, InvoiceID: in.InvoiceID, Kind: r.Kind, Amount: r.Amount}
	if in.InvoiceID != nil && (b.Invoices[*in.InvoiceID] == nil || b.Invoices[*in.InvoiceID].ContractID != c.ID) {
		return nil, refusal.New(refusal.NotFound, "invoiceId", "Contract %s has no such invoice. Choose one of its own.", c.Number)
	}
	if r.Kind == rental.Refund {
		p.Amount = r.Amount.Neg()
		if received := c.Account().Received(); p.Amount > max(received, c.BalanceDue().Neg()) {
			return nil, refusal.Invalid("amount", "Only %s has been received on this contract. Refund that or less.", b.money(received))
		}
		p.OfDeposit = c.Account().RefundOfDeposit(p.Amount, in.InvoiceID != nil)
	}
	b.addReceipt(r, p)
	return p, nil
}

// tender takes what is due, or refunds what is owed, unless another amount is given.
func (b *Book) tender(c *rental.Contract, invoice *rental.Invoice, in rental.TenderInput) (*rental.Payment, error) {
	due := c.BalanceDue()
	payment := rental.PaymentInput{ContractID: c.ID, Kind: rental.Paid, Method: in.Method, Reference: in.Reference}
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

// addPayment makes a payment count on its contract, and tells the timeline.
func (b *Book) addPayment(p *rental.Payment, summary string) {
	p.ID, p.RecordedBy = b.nextID(), b.Actor.Name
	b.Contracts[p.ContractID].CountPayment(p)
	b.New.Payments = append(b.New.Payments, p)
	b.event(rental.Event{Kind: rental.PaymentRecorded, At: p.PaidAt, ContractID: &p.ContractID, InvoiceID: p.InvoiceID, Summary: summary})
}

func (b *Book) money(a calc.Amount) string { return a.Money(b.currency).Grouped() }
