package rental

import (
	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
)

// AdjustmentKind says why a balance changed with no money and no invoice.
type AdjustmentKind string

// The kinds of adjustment.
const (
	OpeningAdjustment AdjustmentKind = "OPENING_BALANCE"
	DepositApplied    AdjustmentKind = "DEPOSIT_APPLIED"
	WriteOff          AdjustmentKind = "WRITE_OFF"
)

// Adjustment changes what a contract owes. It never changes itself: one with the other sign takes it back.
type Adjustment struct {
	ID         ID
	CustomerID ID
	ContractID ID
	// InvoiceID is the invoice that a write-off is of. With none, it is of the contract's opening balance.
	InvoiceID *ID
	Kind      AdjustmentKind
	// Amount is the change in what is owed, so a write-off and an applied deposit are negative.
	Amount calc.Amount
	// Day is the business day that it counts on.
	Day calc.Date
	// Reason is given for a write-off.
	Reason string
	// ReceiptID is set where money changed how much deposit is applied, as a refund after the return does.
	ReceiptID *ID
	// UndoesID is the write-off that this takes back, in whole or in part.
	UndoesID *ID
	// RecordedAt and RecordedBy say when it was made, and by whom.
	RecordedAt Time
	RecordedBy string
}

// WriteOffInput gives up a debt: an invoice's, or a contract's from its oldest on.
type WriteOffInput struct {
	InvoiceID  *ID `json:"invoiceId,omitzero"`
	ContractID *ID `json:"contractId,omitzero"`
	// Amount defaults to all that is open.
	Amount *decimal.Decimal `json:"amount,omitzero"`
	Reason string           `json:"reason"`
}

// StillWrittenOff is what is left of a write-off after the adjustments that take it back. It is 0 for any other adjustment.
func StillWrittenOff(writeOff *Adjustment, others []*Adjustment) calc.Amount {
	if writeOff.Kind != WriteOff || writeOff.UndoesID != nil {
		return 0
	}
	undone := keep(others, func(a *Adjustment) bool { return a.UndoesID != nil && *a.UndoesID == writeOff.ID })
	return calc.Sum(writeOff.Amount, calc.SumOf(undone, func(a *Adjustment) calc.Amount { return a.Amount })).Neg()
}

// WrittenOffBy is what some adjustments have written off of the invoice.
func (i *Invoice) WrittenOffBy(adjustments []*Adjustment) calc.Amount {
	own := keep(adjustments, func(a *Adjustment) bool { return a.InvoiceID != nil && *a.InvoiceID == i.ID })
	return calc.SumOf(own, func(a *Adjustment) calc.Amount { return a.Amount.Neg() })
}
