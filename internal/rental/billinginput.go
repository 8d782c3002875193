package rental

import (
	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
)

// ReturnInput brings lines back, or ends them.
type ReturnInput struct {
	// ContractID may be left out when a line names its unit. With no lines, all come back.
	ContractID   *ID
	InAt         *Time
	Lines        []ReturnLineInput
	Fees         []FeeInput
	KeepBase     bool
	Payment      *TenderInput
	Note         string
	Confirm      bool
	PreviewToken *string
}

// ReturnLineInput is one line coming back, named by id or by its unit's number.
type ReturnLineInput struct {
	LineID     *ID
	UnitNumber *string
	// MeterIn is short for Readings with one value.
	MeterIn     *decimal.Decimal
	Readings    []CountInput
	Fuel        *decimal.Decimal
	FuelPrice   *decimal.Decimal
	ApplyRate   *RateChoice
	NeedsRepair bool
}

// RateChoice names one of a line's rates.
type RateChoice struct {
	Unit  calc.RateUnit
	Count int
}

// FeeInput is an added fee, such as cleaning or delivery.
type FeeInput struct {
	Description  string
	Price        decimal.Decimal
	Quantity     decimal.Decimal
	TaxCode      *string
	SalesAccount string
}

// TenderInput is money that changes hands in the same action.
type TenderInput struct {
	// Amount, at a return, defaults to what is due: a payment, or a refund if that is negative.
	Amount    *decimal.Decimal
	Method    string
	Reference string
}

// MeterChargeInput prices a meter's next period now. The charge waits for the next invoice.
type MeterChargeInput struct {
	ContractMeterID ID
	// PeriodEnd is the first day after the period. It defaults to the next bill date.
	PeriodEnd      *calc.Date
	ReadingID      *ID
	Estimate       bool
	ServiceCredits decimal.Decimal
	LeaveOpen      *bool
	PreviewToken   *string
}

// ServiceCreditInput grants service credits for a meter's next charge.
type ServiceCreditInput struct {
	ContractMeterID ID
	Units           decimal.Decimal
	Note            string
}

// Reassessment is a way to bill reversed charges again.
type Reassessment string

// The ways to bill again.
const (
	Combined    Reassessment = "COMBINED"
	Replace     Reassessment = "REPLACE_INVOICES"
	NextInvoice Reassessment = "NEXT_INVOICE"
)

// MeterChargeReassessInput bills a meter's reversed charges again.
type MeterChargeReassessInput struct {
	ContractMeterID ID
	Method          Reassessment
	PreviewToken    *string
}

// ContractBillInput posts what one contract has due.
type ContractBillInput struct {
	ContractID   ID
	Through      *calc.Date
	Fees         []FeeInput
	PreviewToken *string
}

// InvoiceReverseInput credits an invoice.
type InvoiceReverseInput struct {
	InvoiceID ID
	Note      string
	// UndoReturn puts the lines of a return invoice back on rent.
	UndoReturn bool
}

// ChargeReverseInput reverses a charge and, when asked, its meter's later ones.
type ChargeReverseInput struct {
	ChargeID  ID
	WithLater bool
	Note      string
}
