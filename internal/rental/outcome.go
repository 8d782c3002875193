package rental

import (
	"encoding/json"
	"slices"

	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
)

// Posting is what a billing action made, or in a preview would make.
type Posting struct {
	ContractID *ID
	// Invoices includes credit notes. Charges are the new ones, invoiced or waiting.
	Invoices []*Invoice
	Charges  []*Charge
	// Difference is the change in what the customer owes or will owe.
	Difference calc.Amount
	// Reading is the one that the action recorded or corrected, if any.
	Reading  *Reading
	Warnings []Warning
	// Notes say what the action left alone, and why.
	Notes []string `json:",omitempty"`
	// BillingRoleNeeded, in a preview, says why only the billing role may post it.
	BillingRoleNeeded *string `json:"-"`
	// Token stands for the figures. A posting that is given it refuses to post any others.
	Token string
}

// CheckedContract is a contract that has just been reserved or opened. It is stored for retries as the contract with more fields.
type CheckedContract struct {
	*Contract
	// MoveInNotes tell of opening balances that are not what the time before the move would cost here.
	MoveInNotes []string `json:",omitempty"`
	// CheckOutWarnings include those that were confirmed.
	CheckOutWarnings []CheckOutWarning `json:",omitempty"`
}

// Repricing is what a price change reached.
type Repricing struct {
	// Changed counts the base charges and meters.
	Changed int
	// Notes name the first of those whose billed time the change is dated into.
	Notes []string
}

// Add counts one more book's.
func (r *Repricing) Add(changed int, notes []string) {
	const mostNotes = 100
	r.Changed += changed
	r.Notes = append(r.Notes, notes[:min(len(notes), mostNotes-len(r.Notes))]...)
}

// UnmarshalJSON also reads the bare count that earlier releases kept for retries.
func (r *Repricing) UnmarshalJSON(text []byte) error {
	type fields Repricing
	if json.Unmarshal(text, &r.Changed) == nil {
		return nil
	}
	return json.Unmarshal(text, (*fields)(r))
}

// RentalReturn is a return, previewed or posted.
type RentalReturn struct {
	ContractID ID
	InAt       Time
	Lines      []*ReturnedLine
	// Invoice is nil when the charges wait for the contract's next one.
	Invoice  *Invoice
	Charges  []*Charge
	Warnings []Warning
	// Token is as in a Posting.
	Token string
	// BillingRoleNeeded is as in a Posting.
	BillingRoleNeeded *string `json:"-"`

	// EarlierBalance + the invoice − DepositApplied = AmountDue, before any payment made with the return.
	EarlierBalance calc.Amount
	DepositApplied calc.Amount
	AmountDue      calc.Amount
	Payment        *Payment
}

// ShareCharges gives each line its own of the return's charges.
func (r *RentalReturn) ShareCharges() {
	for _, line := range r.Lines {
		line.Charges = slices.DeleteFunc(slices.Clone(r.Charges), func(c *Charge) bool { return c.LineID == nil || *c.LineID != line.LineID })
	}
}

// UnmarshalJSON reads the answer that is kept for retries, which holds each charge once.
func (r *RentalReturn) UnmarshalJSON(text []byte) error {
	type fields RentalReturn
	err := json.Unmarshal(text, (*fields)(r))
	r.ShareCharges()
	return err
}

// ReturnedLine is one line's part in a return.
type ReturnedLine struct {
	LineID     ID
	Charges    []*Charge `json:"-"`
	Meters     []*ReturnedMeter
	BetterRate *BetterRate
}

// ReturnedMeter is a meter as it came back.
type ReturnedMeter struct {
	MeterID ID
	MeterIn decimal.Decimal
	LTD     decimal.Decimal
}

// BetterRate is a longer rate whose allowance makes a line cheaper.
type BetterRate struct {
	Unit  calc.RateUnit
	Count int
	Name  string
	// Total is the line's rent, waiver and meters on this invoice at that rate, before tax.
	Total, Saving calc.Amount
}

// ModeComparison sets a contract's meter charges under both modes side by side.
type ModeComparison struct {
	Standard, Enhanced calc.Amount
	// Difference is Enhanced less Standard.
	Difference calc.Amount
	Meters     []*MeterComparison
}

// MeterComparison is one meter's part in a ModeComparison.
type MeterComparison struct {
	ContractMeterID    ID
	Standard, Enhanced calc.Amount
	Periods            []*PeriodComparison
}

// PeriodComparison is one period priced both ways.
type PeriodComparison struct {
	PeriodStart, PeriodEnd Time
	Billed                 bool
	Standard, Enhanced     *calc.MeterCalculation
}
