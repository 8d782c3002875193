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

	// AsOf is the day of printing. The Settlement is how the invoice stands then.
	AsOf calc.Date
	Settlement
}
