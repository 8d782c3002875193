package rental

import (
	"slices"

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
// It changes only by joining an invoice, by being reversed and by being restated.
type Charge struct {
	ID         ID
	ContractID ID
	Kind       ChargeKind
	// SubjectID is the line or the contract meter whose period this is. A fee has none.
	SubjectID   *ID
	LineID      *ID
	EquipmentID *ID
	ClassID     *ID
	// PeriodEnd is before PeriodStart when time that no charge here could restate is given back.
	PeriodStart Time
	PeriodEnd   Time
	Description string
	// Amount is before tax, and negative for a credit.
	Amount  calc.Amount
	TaxCode *string
	// SalesAccount is the ledger account that exports name.
	SalesAccount string

	// The period's own usage and allowance, split so that SQL sums them exactly.
	UsedWhole        int64
	UsedFraction     int64
	IncludedWhole    int64
	IncludedFraction int64

	// PreviousID is the charge before this one of the same line or meter.
	PreviousID *ID
	AssessedAt Time
	AssessedBy string
	// RulesVersion is the calc.RulesVersion that priced it.
	RulesVersion int
	Inputs       ChargeInputs
	Result       ChargeResult

	// InvoiceID is nil while the charge waits for an invoice.
	InvoiceID  *ID
	ReversedAt *Time
	ReversedBy *string
	// CreditNoteID is set if the charge was reversed after it was invoiced.
	CreditNoteID *ID

	// RestatedAt is set once a later fact has changed the period. What the charge invoiced still
	// stands, and RestatedByID is the charge that takes it off. That is nil until the period can be billed again.
	RestatedAt   *Time
	RestatedByID *ID
	// RestatedAmount is what this charge takes off for earlier ones. With Amount it is what the period comes to.
	RestatedAmount calc.Amount
}

// ChargeInputs holds the input of one calculation, and what a reversal must put back.
type ChargeInputs struct {
	Meter  *calc.MeterInput `json:"meter,omitempty"`
	Rent   *calc.RentInput  `json:"rent,omitempty"`
	Fixed  *calc.FixedInput `json:"fixed,omitempty"`
	Credit *CreditInputs    `json:"credit,omitempty"`

	// Stretches go with the meter input's legs, one for one.
	Stretches []Stretch `json:"stretches,omitempty"`
	// Allowance, Grants and WaitedTo are the meter's own from before this charge, for a reversal to put back.
	Allowance decimal.Decimal `json:"allowance,omitzero"`
	Grants    int             `json:"grants,omitempty"`
	WaitedTo  *Time           `json:"waitedTo,omitempty"`
	// Chosen is what was chosen with this very assessment. It is reversed, and assessed again, with it.
	Chosen PeriodChoice `json:"chosen,omitzero"`
	// Together marks several periods that are priced as one by choice, and not for want of a reading.
	Together bool `json:"together,omitempty"`
	// Window is set where periods were priced as one because it held no reading between them.
	Window *ReadingWindow `json:"window,omitempty"`
	// Last marks the rent up to the line's return.
	Last bool `json:"last,omitempty"`
	// Handover marks a charge with no period of its own. It gives a meter in a pool what its own plan still owed.
	Handover bool `json:"handover,omitempty"`

	// Model and Serial are the unit's as they were then, so that a reprint reads the same.
	Model  string `json:"model,omitempty"`
	Serial string `json:"serial,omitempty"`
	// UndersAccount and OversAccount are the plan's, on a minimum volume's charge.
	UndersAccount string `json:"undersAccount,omitempty"`
	OversAccount  string `json:"oversAccount,omitempty"`

	// Restatement is set where the period was invoiced before. TaxRate is the rate that it keeps from then.
	Restatement *calc.Restatement `json:"restatement,omitempty"`
	TaxRate     *calc.TaxRate     `json:"taxRate,omitempty"`
}

// Stretch is the readings, by place, between which a charge billed one span.
type Stretch struct {
	Span  ID `json:"span"`
	Meter ID `json:"meter"`
	// From and To are places, and FromAt and ToAt the times of their readings.
	From   ID   `json:"from"`
	FromAt Time `json:"fromAt"`
	To     ID   `json:"to"`
	ToAt   Time `json:"toAt"`
	// Shortfall marks a stretch that moved the span's pooled reading, not its billed one.
	Shortfall bool `json:"shortfall,omitempty"`
}

// Stands reports whether the charge has not been reversed.
func (c *Charge) Stands() bool { return c.ReversedAt == nil }

// Current reports whether the charge is what its period comes to: it is neither reversed nor restated.
func (c *Charge) Current() bool { return c.Stands() && c.RestatedAt == nil }

// PeriodAmount is what the period comes to, before what earlier charges invoiced for it is taken off.
func (c *Charge) PeriodAmount() calc.Amount { return calc.Sum(c.Amount, c.RestatedAmount) }

// RestatementCause says which fact changed the period. It is nil where the period is billed for the first time.
func (c *Charge) RestatementCause() *string {
	if c.Inputs.Restatement == nil {
		return nil
	}
	return &c.Inputs.Restatement.Cause
}

// Waiting reports whether the charge is still to go on an invoice.
func (c *Charge) Waiting() bool { return c.Stands() && c.InvoiceID == nil }

// ChargeResult is the explanation as it was given.
type ChargeResult struct {
	Meter *calc.MeterCalculation `json:"meter,omitempty"`
	Rent  *calc.RentCalculation  `json:"rent,omitempty"`
	// Lines and Steps are those beside the meter or rent calculation's own.
	Lines []calc.ChargeLine      `json:"lines,omitempty"`
	Steps []calc.CalculationStep `json:"steps,omitempty"`
	// RestatedLines and RestatedSteps come last, and take off what was invoiced for the period before.
	RestatedLines []calc.ChargeLine      `json:"restatedLines,omitempty"`
	RestatedSteps []calc.CalculationStep `json:"restatedSteps,omitempty"`
}

// ChargedReadings is one meter's readings on a charge.
type ChargedReadings struct {
	MeterID    ID
	UnitNumber string
	// MeterOut and MeterIn are the counts at the period's start and end.
	MeterOut, MeterIn decimal.Decimal
	OutAt, InAt       Time
	// Credit is the reading credits, such as test copies.
	Used, Credit decimal.Decimal
	Estimated    bool
}

// Calculate works the inputs out, for a new charge or to check a stored one.
// For a meter charge it also returns the full result.
func (in ChargeInputs) Calculate() (ChargeResult, *calc.MeterResult, error) {
	result, meter, err := in.calculatePeriod()
	if err == nil && in.Restatement != nil {
		result.Restate(in.Restatement)
	}
	return result, meter, err
}

// Restate takes off what was invoiced for the period before.
func (r *ChargeResult) Restate(restatement *calc.Restatement) {
	r.RestatedLines, r.RestatedSteps = restatement.Explain(r.periodLines())
}

func (in ChargeInputs) calculatePeriod() (ChargeResult, *calc.MeterResult, error) {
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
	case in.Credit != nil:
		line, step := calc.PartialCredit(in.Credit.CreditInput)
		return ChargeResult{Lines: []calc.ChargeLine{line}, Steps: []calc.CalculationStep{step}}, nil, nil
	}
	line, step := calc.Fixed(*in.Fixed)
	return ChargeResult{Lines: []calc.ChargeLine{line}, Steps: []calc.CalculationStep{step}}, nil, nil
}

// Lines add up to the charge's amount.
func (c *Charge) Lines() []calc.ChargeLine {
	return append(slices.Clip(c.Result.periodLines()), c.Result.RestatedLines...)
}

func (r *ChargeResult) periodLines() []calc.ChargeLine {
	switch {
	case r.Meter != nil:
		return r.Meter.Lines
	case r.Rent != nil:
		return append(slices.Clip(r.Rent.Lines), r.Lines...)
	}
	return r.Lines
}

// Steps explain the charge, whatever its kind.
func (c *Charge) Steps() []calc.CalculationStep {
	r := &c.Result
	steps := r.Steps
	switch {
	case r.Meter != nil:
		steps = r.Meter.Steps
	case r.Rent != nil:
		steps = r.Rent.Steps
	}
	if r.RestatedSteps == nil {
		return steps
	}
	return calc.RestatedSteps(steps, r.RestatedSteps)
}

// MeterCalculation is nil unless this is a meter charge.
func (c *Charge) MeterCalculation() *calc.MeterCalculation {
	restatement := c.Inputs.Restatement
	if c.Result.Meter == nil || restatement == nil {
		return c.Result.Meter
	}
	return c.Result.Meter.NetOf(c.RestatedAmount.Money(restatement.Currency), c.Lines(), c.Steps())
}

// RentCalculation is nil unless this is rent.
func (c *Charge) RentCalculation() *calc.RentCalculation {
	if c.Result.Rent == nil || c.Inputs.Restatement == nil {
		return c.Result.Rent
	}
	return c.Result.Rent.NetOf(c.Result.RestatedLines, c.Steps())
}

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
