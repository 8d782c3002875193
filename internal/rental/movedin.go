package rental

import (
	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
)

// MovedIn marks a contract that a file brought in, so that a mended file can tell whether it may replace it.
type MovedIn struct {
	// Fingerprint is a hash of what the file said.
	Fingerprint string `json:"fingerprint,omitempty"`
	// LastRowID tells the readings that the move made from those taken since.
	LastRowID ID `json:"lastRow"`
	// Events counts the move's events, but for those of readings. One more means that the contract has been worked on.
	Events int `json:"events"`
	// Invoice is set on a contract that was made only to hold what is open of an old invoice. It has no lines.
	Invoice *OldInvoice `json:"invoice,omitempty"`
}

// OldInvoice is an invoice or a credit of the system that the business came from.
type OldInvoice struct {
	// Number is the old system's. It may be empty.
	Number string `json:"number,omitempty"`
	// IssuedOn and DueOn are what it is aged by.
	IssuedOn calc.Date `json:"issuedOn"`
	DueOn    calc.Date `json:"dueOn"`
}

// OldInvoiceInput moves in what is open of an old invoice.
type OldInvoiceInput struct {
	Number   string
	PONumber string
	IssuedOn calc.Date
	// DueOn defaults to the customer's terms.
	DueOn *calc.Date
	// Amount is what is still open, with its tax. It is negative for a credit.
	Amount decimal.Decimal
}

// OldInvoice gives the old invoice that the contract stands for, or nil.
func (c *Contract) OldInvoice() *OldInvoice {
	if c.Terms.MovedIn == nil {
		return nil
	}
	return c.Terms.MovedIn.Invoice
}

// Description names it on a statement.
func (i *OldInvoice) Description() string {
	if i.Number == "" {
		return "Balance moved in"
	}
	return i.Number + " (moved in)"
}
