package rental

import (
	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
)

// ChargeKind says what a charge bills.
type ChargeKind string

// The kinds of charge. Fuel is a fee.
const (
	RentCharge  ChargeKind = "RENT"
	BaseCharge  ChargeKind = "BASE"
	MeterCharge ChargeKind = "METER"
	FeeCharge   ChargeKind = "FEE"
)

// Charge is one period of one line or meter, or one fee, with its inputs and its explanation.
// It changes only by joining an invoice and by being reversed.
type Charge struct {
	ID         ID
	ContractID ID
	Kind       ChargeKind
	// SubjectID is the line or the contract meter whose period this is. A fee has none.
	SubjectID   *ID
	LineID      *ID
	EquipmentID *ID
	ClassID     *ID
	// PeriodEnd is before PeriodStart when time billed ahead is given back.
	PeriodStart  Time
	PeriodEnd    Time
	Description  string
	Amount       calc.Amount
	TaxCode      *string
	SalesAccount string

	// The period's own usage and allowance, split so that SQL sums them exactly.
	UsedWhole        int64
	UsedFraction     int64
	IncludedWhole    int64
	IncludedFraction int64

	PreviousID   *ID
	AssessedAt   Time
	AssessedBy   string
	RulesVersion int
	Inputs       ChargeInputs
	Result       ChargeResult

	InvoiceID    *ID
	ReversedAt   *Time
	ReversedBy   *string
	CreditNoteID *ID
}

// ChargeInputs holds the input of one calculation, and what a reversal must put back.
type ChargeInputs struct {
	Meter *calc.MeterInput `json:"meter,omitempty"`
	Rent  *calc.RentInput  `json:"rent,omitempty"`
	Fixed *calc.FixedInput `json:"fixed,omitempty"`

	// Stretches go with the meter input's legs, one for one.
	Stretches []Stretch       `json:"stretches,omitempty"`
	Allowance decimal.Decimal `json:"allowance,omitzero"`
	Grants    int             `json:"grants,omitempty"`
	WaitedTo  *Time           `json:"waitedTo,omitempty"`
	// Chosen is what was chosen with this very assessment. It is reversed, and assessed again, with it.
	Chosen PeriodChoice `json:"chosen,omitzero"`
}

// Stretch is the readings, by place, between which a charge billed one span.
type Stretch struct {
	Span   ID   `json:"span"`
	Meter  ID   `json:"meter"`
	From   ID   `json:"from"`
	FromAt Time `json:"fromAt"`
	To     ID   `json:"to"`
	ToAt   Time `json:"toAt"`
	// Shortfall marks a stretch that moved the span's pooled reading, not its billed one.
	Shortfall bool `json:"shortfall,omitempty"`
}

// Stands reports whether the charge has not been reversed.
func (c *Charge) Stands() bool { return c.ReversedAt == nil }

// Waiting reports whether the charge is still to go on an invoice.
func (c *Charge) Waiting() bool { return c.Stands() && c.InvoiceID == nil }

// ChargeResult is the explanation as it was given.
type ChargeResult struct {
	Meter *calc.MeterCalculation `json:"meter,omitempty"`
	Rent  *calc.RentCalculation  `json:"rent,omitempty"`
	// Lines and Steps are those beside the meter or rent calculation's own.
	Lines []calc.ChargeLine      `json:"lines,omitempty"`
	Steps []calc.CalculationStep `json:"steps,omitempty"`
}

// ChargedReadings is one meter's readings on a charge.
type ChargedReadings struct {
	MeterID           ID
	UnitNumber        string
	MeterOut, MeterIn decimal.Decimal
	OutAt, InAt       Time
	Used, Credit      decimal.Decimal
	Estimated         bool
}

// Calculate works the inputs out, for a new charge or to check a stored one.
// For a meter charge it also returns the full result.
func (in ChargeInputs) Calculate() (ChargeResult, *calc.MeterResult, error) {
	switch {
	case in.Meter != nil:
		result, err := calc.Meter(in.Meter)
		if err != nil {
			return ChargeResult{}, nil, err
		}
		return ChargeResult{Meter: result.Explain()}, result, nil
	case in.Rent != nil:
		rent, waiver, err := calc.RentDue(*in.Rent)
		if err != nil {
			return ChargeResult{}, nil, err
		}
		return ChargeResult{Rent: rent, Lines: waiver}, nil, nil
	}
	line, step := calc.Fixed(*in.Fixed)
	return ChargeResult{Lines: []calc.ChargeLine{line}, Steps: []calc.CalculationStep{step}}, nil, nil
}

// Lines add up to the charge's amount.
func (c *Charge) Lines() []calc.ChargeLine {
	switch r := c.Result; {
	case r.Meter != nil:
		return r.Meter.Lines
	case r.Rent != nil:
		return append(r.Rent.Lines[:len(r.Rent.Lines):len(r.Rent.Lines)], r.Lines...)
	}
	return c.Result.Lines
}

// Steps explain the charge, whatever its kind.
func (c *Charge) Steps() []calc.CalculationStep {
	switch r := c.Result; {
	case r.Meter != nil:
		return r.Meter.Steps
	case r.Rent != nil:
		return r.Rent.Steps
	}
	return c.Result.Steps
}

// MeterCalculation is nil unless this is a meter charge.
func (c *Charge) MeterCalculation() *calc.MeterCalculation { return c.Result.Meter }

// RentCalculation is nil unless this is rent.
func (c *Charge) RentCalculation() *calc.RentCalculation { return c.Result.Rent }

// StoredID is nil in a preview.
func (c *Charge) StoredID() *ID {
	if c.ID == 0 {
		return nil
	}
	return &c.ID
}

// Readings gives the period's own readings, even where the calculation is a total to date.
func (c *Charge) Readings() []ChargedReadings {
	readings := make([]ChargedReadings, len(c.Inputs.Stretches))
	for i, s := range c.Inputs.Stretches {
		leg := c.Inputs.Meter.Period.Legs[i]
		readings[i] = ChargedReadings{s.Meter, leg.Unit, leg.Out, leg.In, s.FromAt, s.ToAt, leg.Counted(), leg.Credit, leg.Estimated}
	}
	return readings
}

// SplitQuantity gives whole units and ten-thousandths, which together overflow one integer.
func SplitQuantity(d decimal.Decimal) (whole, fraction int64) {
	if d.Exponent() >= 0 {
		return d.IntPart(), 0
	}
	return d.IntPart(), d.Sub(d.Truncate(0)).Shift(calc.QuantityDecimals).IntPart()
}

// JoinQuantity undoes SplitQuantity, also for sums.
func JoinQuantity(whole, fraction int64) decimal.Decimal {
	return decimal.NewFromInt(whole).Add(decimal.New(fraction, -calc.QuantityDecimals))
}
