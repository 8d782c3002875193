package rental

import (
	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
)

// PaymentKind says which way money moved, and whether it is security.
type PaymentKind string

// The kinds of payment.
const (
	Deposit PaymentKind = "DEPOSIT"
	Receipt PaymentKind = "PAYMENT"
	Refund  PaymentKind = "REFUND"
)

// Payment is money received on a contract or paid back. Its amount is always positive.
type Payment struct {
	ID         ID
	ContractID ID
	// InvoiceID is the invoice that it pays. With none, it is allocated to the oldest.
	InvoiceID *ID
	Kind      PaymentKind
	Amount    calc.Amount
	// Method and Reference are free text, such as "card" and its receipt number.
	Method     string
	Reference  string
	PaidAt     Time
	RecordedBy string
}

// PaymentInput records a payment.
type PaymentInput struct {
	ContractID ID              `json:"contractId,omitzero"`
	InvoiceID  *ID             `json:"invoiceId,omitzero"`
	Kind       PaymentKind     `json:"kind,omitzero"`
	Amount     decimal.Decimal `json:"amount,omitzero"`
	Method     string          `json:"method,omitzero"`
	Reference  string          `json:"reference,omitzero"`
	PaidAt     *Time           `json:"paidAt,omitzero"`
}

// Allocate gives what is still open of each of a contract's invoices. It needs them all, oldest first.
func (c *Contract) Allocate(invoices []*Invoice, payments []*Payment) map[ID]calc.Amount {
	applied := map[ID]calc.Amount{}
	for _, p := range payments {
		if p.InvoiceID != nil && p.Kind == Receipt {
			applied[*p.InvoiceID] = calc.Sum(applied[*p.InvoiceID], p.Amount)
		}
	}
	for _, i := range invoices {
		if i.Reason == ForReversal && i.Total < 0 {
			applied[*i.OriginalID] = calc.Sum(applied[*i.OriginalID], i.Total.Neg())
		}
	}
	receivables := make([]calc.Receivable, len(invoices))
	for n, i := range invoices {
		receivables[n] = calc.Receivable{Total: i.Total, Applied: applied[i.ID]}
	}
	open := make(map[ID]calc.Amount, len(invoices))
	for n, amount := range c.Account().Allocate(c.OpeningBalance, receivables) {
		open[invoices[n].ID] = amount
	}
	return open
}
