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
	Paid    PaymentKind = "PAYMENT"
	Refund  PaymentKind = "REFUND"
)

// Payment is an entry in one contract's account: its share of a receipt, or credit that moved between it
// and another contract. It never changes: one of the opposite kind takes it back.
type Payment struct {
	ID         ID
	ContractID ID
	// InvoiceID is the invoice that it pays. With none, it is allocated to the oldest.
	InvoiceID *ID
	Kind      PaymentKind
	// Amount is always positive.
	Amount calc.Amount
	// Method, Reference and PaidAt are its receipt's.
	Method    string
	Reference string
	PaidAt    Time
	// RecordedBy is who allocated it.
	RecordedBy string
	// ReceiptID is nil for credit that moved between contracts. There the payment's SourceID is the refund on the other one.
	ReceiptID *ID
	SourceID  *ID
	// UndoesID is the payment that this one takes back, whole.
	UndoesID *ID
	// OfDeposit is the part of a refund, or of a refund's undoing, that is deposit. The undoing of a deposit is all deposit.
	OfDeposit calc.Amount
	// Day is the business day that it counts on.
	Day calc.Date
}

// Signed is negative for a refund.
func (p *Payment) Signed() calc.Amount {
	if p.Kind == Refund {
		return p.Amount.Neg()
	}
	return p.Amount
}

// TakesBack reports whether the payment undoes an earlier one.
func (p *Payment) TakesBack() bool { return p.UndoesID != nil }

// Description says in a few words what the payment is.
func (p *Payment) Description() string {
	switch {
	case p.VoidsDeposit():
		return "Deposit voided"
	case p.ReceiptID == nil && p.Kind == Paid:
		return "Credit moved in"
	case p.ReceiptID == nil:
		return "Credit moved out"
	case p.TakesBack() && p.Kind == Paid:
		return "Refund voided"
	case p.TakesBack():
		return "Payment taken back"
	case p.Kind == Deposit:
		return "Deposit"
	case p.Kind == Paid:
		return "Payment"
	case p.OfDeposit == p.Amount:
		return "Deposit refund"
	}
	return "Refund"
}

// DepositChange is what the payment adds to the contract's deposit, or takes from it.
func (p *Payment) DepositChange() calc.Amount {
	switch p.Kind {
	case Deposit:
		return p.Amount
	case Refund:
		return p.OfDeposit.Neg()
	}
	return p.OfDeposit
}

// VoidsDeposit reports whether the payment takes back a deposit that never arrived, as when a cheque bounces.
func (p *Payment) VoidsDeposit() bool {
	return p.Kind == Refund && p.UndoesID != nil && p.OfDeposit > 0
}

// Settles reports whether the payment pays the invoice that it names, or takes back one that did.
// A deposit or a refund may name an invoice too, but only to say what it came with.
func (p *Payment) Settles() bool {
	if p.InvoiceID == nil {
		return false
	}
	if p.UndoesID == nil {
		return p.Kind == Paid
	}
	return p.Kind == Refund && !p.VoidsDeposit()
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
