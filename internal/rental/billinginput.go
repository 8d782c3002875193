package rental

import (
	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
)

// ReturnInput brings lines back, or ends them.
type ReturnInput struct {
	// ContractID may be left out when a line names its unit. With no lines, all come back.
	ContractID   *ID               `json:"contractId,omitzero"`
	InAt         *Time             `json:"inAt,omitzero"`
	Lines        []ReturnLineInput `json:"lines,omitzero"`
	Fees         []FeeInput        `json:"fees,omitzero"`
	KeepBase     bool              `json:"keepBase,omitzero"`
	Payment      *TenderInput      `json:"payment,omitzero"`
	Note         string            `json:"note,omitzero"`
	Confirm      bool              `json:"confirm,omitzero"`
	PreviewToken *string           `json:"previewToken,omitzero"`
}

// ReturnLineInput is one line coming back, named by id or by its unit's number.
type ReturnLineInput struct {
	LineID     *ID     `json:"lineId,omitzero"`
	UnitNumber *string `json:"unitNumber,omitzero"`
	// MeterIn is short for Readings with one value.
	MeterIn     *decimal.Decimal `json:"meterIn,omitzero"`
	Readings    []CountInput     `json:"readings,omitzero"`
	Fuel        *decimal.Decimal `json:"fuel,omitzero"`
	FuelPrice   *decimal.Decimal `json:"fuelPrice,omitzero"`
	ApplyRate   *RateChoice      `json:"applyRate,omitzero"`
	NeedsRepair bool             `json:"needsRepair,omitzero"`
	// Returned and Lost are for counted items. Returned defaults to all that are out and not lost.
	Returned *int `json:"returned,omitzero"`
	Lost     int  `json:"lost,omitzero"`
	// ReplacementPrice is for one lost piece, and defaults to the class's.
	ReplacementPrice *decimal.Decimal `json:"replacementPrice,omitzero"`
}

// RateChoice names one of a line's rates.
type RateChoice struct {
	Unit  calc.RateUnit `json:"unit,omitzero"`
	Count int           `json:"count,omitzero"`
}

// TenderInput is money that changes hands in the same action.
type TenderInput struct {
	// Amount, at a return, defaults to what is due: a payment, or a refund if that is negative.
	Amount    *decimal.Decimal `json:"amount,omitzero"`
	Method    string           `json:"method,omitzero"`
	Reference string           `json:"reference,omitzero"`
}

// MeterChargeInput prices a meter's next period now. The charge waits for the next invoice.
type MeterChargeInput struct {
	ContractMeterID ID `json:"contractMeterId,omitzero"`
	// PeriodEnd is the first day after the period. It defaults to the next bill date.
	PeriodEnd      *calc.Date      `json:"periodEnd,omitzero"`
	ReadingID      *ID             `json:"readingId,omitzero"`
	Estimate       bool            `json:"estimate,omitzero"`
	ServiceCredits decimal.Decimal `json:"serviceCredits,omitzero"`
	LeaveOpen      *bool           `json:"leaveOpen,omitzero"`
	PreviewToken   *string         `json:"previewToken,omitzero"`
}

// ServiceCreditInput grants service credits for a meter's next charge.
type ServiceCreditInput struct {
	ContractMeterID ID              `json:"contractMeterId,omitzero"`
	Units           decimal.Decimal `json:"units,omitzero"`
	Note            string          `json:"note,omitzero"`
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
	ContractMeterID ID           `json:"contractMeterId,omitzero"`
	Method          Reassessment `json:"method,omitzero"`
	PreviewToken    *string      `json:"previewToken,omitzero"`
}

// ContractBillInput posts what one contract has due.
type ContractBillInput struct {
	ContractID   ID         `json:"contractId,omitzero"`
	Through      *calc.Date `json:"through,omitzero"`
	Fees         []FeeInput `json:"fees,omitzero"`
	PreviewToken *string    `json:"previewToken,omitzero"`
}

// InvoiceReverseInput credits an invoice.
type InvoiceReverseInput struct {
	InvoiceID ID     `json:"invoiceId,omitzero"`
	Note      string `json:"note,omitzero"`
	// UndoReturn puts the lines of a return invoice back on rent.
	UndoReturn   bool    `json:"undoReturn,omitzero"`
	PreviewToken *string `json:"previewToken,omitzero"`
}

// ChargeReverseInput reverses a charge and, when asked, its meter's later ones.
type ChargeReverseInput struct {
	ChargeID     ID      `json:"chargeId,omitzero"`
	WithLater    bool    `json:"withLater,omitzero"`
	Note         string  `json:"note,omitzero"`
	PreviewToken *string `json:"previewToken,omitzero"`
}
