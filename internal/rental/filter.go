package rental

import "meterbook/internal/calc"

// CustomerFilter narrows a list of customers.
type CustomerFilter struct{ Text *string }

// EquipmentFilter narrows a list of units.
type EquipmentFilter struct {
	Text           *string
	Status         *EquipmentStatus
	ProductClassID *ID
	ModelID        *ID
	// CustomerID keeps the units that are now out with a customer.
	CustomerID *ID
}

// ReadingFilter narrows a list of readings.
type ReadingFilter struct {
	MeterID, EquipmentID *ID
	Source               *ReadingSource
	From, To             *Time
	// Unconfirmed keeps the readings with a warning that nobody has confirmed.
	Unconfirmed       bool
	IncludeSuperseded bool
}

// ContractFilter narrows a list of contracts.
type ContractFilter struct {
	Text                    *string
	Category                *string
	Status                  *ContractStatus
	Kind                    *ContractKind
	CustomerID, EquipmentID *ID
	Overdue, OnHold         bool
	// BillDueBy keeps the contracts whose next bill date is this day or earlier.
	BillDueBy   *calc.Date
	WithBalance bool
	Reserved    bool
}

// InvoiceFilter narrows a list of invoices.
type InvoiceFilter struct {
	Text                   *string
	CustomerID, ContractID *ID
	Kind                   *InvoiceKind
	Reason                 *InvoiceReason
	From, Through          *calc.Date
	// Unpaid keeps the invoices that have anything open, and Overdue those that are also past their due date.
	Unpaid, Overdue bool
}

// PaymentFilter narrows a list of payments.
type PaymentFilter struct {
	CustomerID, ContractID *ID
	Kind                   *PaymentKind
	From, To               *Time
}

// ReceiptFilter narrows a list of receipts.
type ReceiptFilter struct {
	// Text is part of a reference or of the customer's name.
	Text       *string
	CustomerID *ID
	Kind       *PaymentKind
	From, To   *calc.Date
}
