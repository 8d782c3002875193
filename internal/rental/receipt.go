package rental

import (
	"strings"

	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
)

// Receipt is money that a customer paid, or was paid back. It never changes: a void is another receipt.
// Its payments share it out over contracts, and what they leave is on account.
type Receipt struct {
	ID         ID
	CustomerID ID
	// Kind is the same on a void as on the receipt that it voids.
	Kind PaymentKind
	// Amount is negative for money that went out: a refund, or the void of money that came in.
	Amount calc.Amount
	// Deposit is the part of Amount that went into deposits held, or came out of them.
	Deposit calc.Amount
	// Method and Reference are free text, such as "cheque" and its number.
	Method    string
	Reference string
	// PaidAt is when the money moved, and Day the business day that it counts on.
	PaidAt Time
	Day    calc.Date
	// VoidsID is the receipt that this one cancels.
	VoidsID *ID
	// Moved marks the void and the new receipt that take money from one customer to another. No cash moves with them.
	Moved bool
	// Opening marks a deposit that was already held when the business moved in, and its void. No cash moves with them either.
	Opening bool
	// Reason says why it was voided or moved.
	Reason string
	// RecordedAt and RecordedBy say when it was keyed in, and by which clerk.
	RecordedAt Time
	RecordedBy string
}

// Description says in a few words what the receipt is.
func (r *Receipt) Description() string {
	noun := "Payment"
	switch {
	case r.Kind == Deposit:
		noun = "Deposit"
	case r.Kind == Refund && r.Deposit == r.Amount:
		noun = "Deposit refund"
	case r.Kind == Refund:
		noun = "Refund"
	}
	switch {
	case r.Moved && r.VoidsID != nil:
		return noun + " moved out"
	case r.Moved:
		return noun + " moved in"
	case r.VoidsID != nil:
		return noun + " voided"
	}
	return noun
}

// MethodAndReference gives both as people write them: "Cheque 1042".
func (r *Receipt) MethodAndReference() string { return strings.TrimSpace(r.Method + " " + r.Reference) }

// AccountChange is what an action did to a customer's account, or in a preview would do.
type AccountChange struct {
	CustomerID ID
	// Receipt is the one that the action recorded, voided or moved, if any.
	Receipt *Receipt
	// Payments and Adjustments are those that it added.
	Payments    []*Payment
	Adjustments []*Adjustment
	// Unapplied is what is left on account of the receipt afterwards, and BalanceDue what the customer then owes.
	Unapplied, BalanceDue calc.Amount
}

// AllocationInput sets money against an invoice, or against a contract from its oldest debt on.
type AllocationInput struct {
	InvoiceID  *ID `json:"invoiceId,omitzero"`
	ContractID *ID `json:"contractId,omitzero"`
	// Amount defaults to all that is open, as far as the money goes.
	Amount *decimal.Decimal `json:"amount,omitzero"`
}

// ReceiptInput records money from a customer.
type ReceiptInput struct {
	CustomerID ID              `json:"customerId"`
	Amount     decimal.Decimal `json:"amount"`
	Method     string          `json:"method,omitzero"`
	Reference  string          `json:"reference,omitzero"`
	PaidAt     *Time           `json:"paidAt,omitzero"`
	// Allocations, when nil, are the oldest invoices. An empty list leaves it all on account.
	Allocations []AllocationInput `json:"allocations"`
}

// ReceiptVoidInput cancels a receipt.
type ReceiptVoidInput struct {
	ReceiptID ID     `json:"receiptId"`
	Reason    string `json:"reason"`
}

// ReceiptMoveInput takes a receipt off what it paid, and sets it against something else.
type ReceiptMoveInput struct {
	ReceiptID ID `json:"receiptId"`
	// CustomerID defaults to the receipt's own.
	CustomerID *ID `json:"customerId,omitzero"`
	// Allocations are as in a ReceiptInput.
	Allocations []AllocationInput `json:"allocations"`
	Reason      string            `json:"reason,omitzero"`
}

// CreditApplyInput pays invoices with what a customer has in credit.
type CreditApplyInput struct {
	CustomerID ID `json:"customerId"`
	// Allocations are as in a ReceiptInput.
	Allocations []AllocationInput `json:"allocations"`
}

// CreditRefundInput pays back what a customer has in credit.
type CreditRefundInput struct {
	CustomerID ID `json:"customerId"`
	// Amount defaults to all of it.
	Amount    *decimal.Decimal `json:"amount,omitzero"`
	Method    string           `json:"method,omitzero"`
	Reference string           `json:"reference,omitzero"`
}

// DepositRefundInput hands a deposit back.
type DepositRefundInput struct {
	ContractID ID `json:"contractId"`
	// Amount defaults to all that is left of it.
	Amount    *decimal.Decimal `json:"amount,omitzero"`
	Method    string           `json:"method,omitzero"`
	Reference string           `json:"reference,omitzero"`
}
