package rental

import (
	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
)

// CreditInputs are those of a charge that credits part of another, or that takes such a credit back.
type CreditInputs struct {
	calc.CreditInput
	// OfID is the charge that is credited, or the credit that is taken back.
	OfID ID `json:"of"`
	// WithID is set where a credit is taken back. It is the charge that gave the same money back in another way.
	WithID *ID `json:"with,omitempty"`
}

// IsCredit reports whether the charge credits part of another.
func (c *Charge) IsCredit() bool { return c.Inputs.Credit != nil && c.Inputs.Credit.WithID == nil }

// InvoiceCreditInput credits part of an invoice.
type InvoiceCreditInput struct {
	InvoiceID ID `json:"invoiceId"`
	// ChargeID narrows the credit to one of its charges.
	ChargeID *ID `json:"chargeId,omitzero"`
	// Amount is before tax. It defaults to all that is left.
	Amount       *decimal.Decimal `json:"amount,omitzero"`
	Reason       string           `json:"reason"`
	PreviewToken *string          `json:"previewToken,omitzero"`
}
