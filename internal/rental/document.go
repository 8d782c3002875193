package rental

import "meterbook/internal/calc"

// InvoiceDocument is all that is printed on an invoice or credit note.
type InvoiceDocument struct {
	// Company is the version that the invoice was issued under.
	Company *Company
	// Invoice has its lines and their charges.
	Invoice        *Invoice
	Contract       *Contract
	CustomerNumber string
	// OriginalNumber is that of the invoice which this one reverses or replaces.
	OriginalNumber string
	Paper          PaperSize

	// The rest is how the account stands on AsOf. Payments are those made for this invoice.
	AsOf     calc.Date
	Payments []*Payment
	// Open is what is still to be paid of this invoice.
	Open calc.Amount
}

// SettledOtherwise is what deposits, credit notes and payments on account have taken off the invoice.
// It is negative when the invoice's own payments exceed what it needed.
func (d *InvoiceDocument) SettledOtherwise() calc.Amount {
	paid := calc.SumOf(d.Payments, func(p *Payment) calc.Amount { return p.Amount })
	return calc.Sum(d.Invoice.Total, paid.Neg(), d.Open.Neg())
}
