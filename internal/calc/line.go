package calc

import "github.com/shopspring/decimal"

// ChargeLineKind says what a line bills, so that no program parses its description.
type ChargeLineKind string

// The kinds of line.
const (
	LineUsage              ChargeLineKind = "USAGE"
	LineTier               ChargeLineKind = "TIER"
	LineFlatFee            ChargeLineKind = "FLAT_FEE"
	LineBlocks             ChargeLineKind = "BLOCKS"
	LineShift              ChargeLineKind = "SHIFT"
	LineMinimumCharge      ChargeLineKind = "MINIMUM_CHARGE"
	LineServiceCredit      ChargeLineKind = "SERVICE_CREDIT"
	LineStandardVolume     ChargeLineKind = "STANDARD_VOLUME"
	LineUnders             ChargeLineKind = "UNDERS"
	LineOvers              ChargeLineKind = "OVERS"
	LineClawback           ChargeLineKind = "CLAWBACK"
	LinePreviouslyInvoiced ChargeLineKind = "PREVIOUSLY_INVOICED"
	LineNoCredit           ChargeLineKind = "NO_CREDIT"
	LineRent               ChargeLineKind = "RENT"
	LineDiscount           ChargeLineKind = "DISCOUNT"
	LineBase               ChargeLineKind = "BASE"
	LineDamageWaiver       ChargeLineKind = "DAMAGE_WAIVER"
	LineFuel               ChargeLineKind = "FUEL"
	LineFee                ChargeLineKind = "FEE"
)

// RevenueCategory is the column of a revenue report that a line counts in.
type RevenueCategory string

// The categories of revenue.
const (
	RevenueRent    RevenueCategory = "RENT"
	RevenueBase    RevenueCategory = "BASE"
	RevenueOverage RevenueCategory = "OVERAGE"
	RevenueMinimum RevenueCategory = "MINIMUM"
	RevenueCredit  RevenueCategory = "CREDIT"
	RevenueFee     RevenueCategory = "FEE"
)

// ChargeLine is one amount, rounded once.
type ChargeLine struct {
	Kind     ChargeLineKind  `json:"kind"`
	Category RevenueCategory `json:"category"`
	// Tier counts from 1. It is nil on a line that belongs to no tier.
	Tier        *int             `json:"tier,omitempty"`
	Description string           `json:"description"`
	Quantity    *decimal.Decimal `json:"quantity,omitempty"`
	Rate        *decimal.Decimal `json:"rate,omitempty"`
	Amount      Money            `json:"amount"`
}

func (c Currency) line(kind ChargeLineKind, category RevenueCategory, quantity decimal.Decimal, rate *decimal.Decimal) ChargeLine {
	return ChargeLine{Kind: kind, Category: category, Quantity: &quantity, Rate: rate, Amount: c.product(quantity, *rate)}
}

func (c Currency) total(lines []ChargeLine) Money {
	if len(lines) == 0 {
		return c.Zero()
	}
	total := lines[0].Amount
	for i := 1; i < len(lines); i++ {
		total = total.add(lines[i].Amount)
	}
	return total
}

// CalculationStepKind says what a step works out.
type CalculationStepKind string

// The kinds of step.
const (
	StepMeterOut           CalculationStepKind = "METER_OUT"
	StepReplacement        CalculationStepKind = "REPLACEMENT"
	StepRollover           CalculationStepKind = "ROLLOVER"
	StepMeterIn            CalculationStepKind = "METER_IN"
	StepUnitUsage          CalculationStepKind = "UNIT_USAGE"
	StepReadingCredit      CalculationStepKind = "READING_CREDIT"
	StepUsed               CalculationStepKind = "USED"
	StepAllowance          CalculationStepKind = "ALLOWANCE"
	StepIncluded           CalculationStepKind = "INCLUDED"
	StepCharged            CalculationStepKind = "CHARGED"
	StepRate               CalculationStepKind = "RATE"
	StepShifts             CalculationStepKind = "SHIFTS"
	StepMinimumVolume      CalculationStepKind = "MINIMUM_VOLUME"
	StepLine               CalculationStepKind = "LINE"
	StepCharge             CalculationStepKind = "CHARGE"
	StepCredit             CalculationStepKind = "CREDIT"
	StepCarried            CalculationStepKind = "CARRIED"
	StepPreviousInvoice    CalculationStepKind = "PREVIOUS_INVOICE"
	StepPreviouslyInvoiced CalculationStepKind = "PREVIOUSLY_INVOICED"
	StepNoCredit           CalculationStepKind = "NO_CREDIT"
	StepNet                CalculationStepKind = "NET"
	StepTimeOut            CalculationStepKind = "TIME_OUT"
	StepSkippedDays        CalculationStepKind = "SKIPPED_DAYS"
	StepOffRent            CalculationStepKind = "OFF_RENT"
	StepGrace              CalculationStepKind = "GRACE"
	StepChargeableTime     CalculationStepKind = "CHARGEABLE_TIME"
	StepRent               CalculationStepKind = "RENT"
	StepDiscount           CalculationStepKind = "DISCOUNT"
	StepRestated           CalculationStepKind = "RESTATED"
)

// Figure is an exact decimal as it is printed: money keeps its trailing zeros, units do not.
type Figure string

// CalculationStep is one step as a clerk would read it out. Steps are most of what a charge
// stores, and an array is the shortest and quickest JSON.
type CalculationStep [4]string

func step(kind CalculationStepKind, label, formula, value string) CalculationStep {
	return CalculationStep{string(kind), label, formula, value}
}

// Kind says what the step works out.
func (s CalculationStep) Kind() CalculationStepKind { return CalculationStepKind(s[0]) }

// Label names it for people.
func (s CalculationStep) Label() string { return s[1] }

// Formula is how it is worked out.
func (s CalculationStep) Formula() string { return s[2] }

// Value is its result.
func (s CalculationStep) Value() Figure { return Figure(s[3]) }

// Prior is what an earlier invoice billed towards a total to date.
type Prior struct {
	// Label names the invoice. It is empty while the charge waits for one.
	Label  string `json:"label,omitempty"`
	Amount Money  `json:"amount"`
}

// Invoiced names the invoice on every prior that has been waiting for one.
func Invoiced(priors []Prior, label string) []Prior {
	named := append([]Prior(nil), priors...)
	for i := range named {
		if named[i].Label == "" {
			named[i].Label = label
		}
	}
	return named
}

// Unlabelled keeps only the amounts.
func Unlabelled(priors []Prior) []Prior {
	bare := make([]Prior, len(priors))
	for i, p := range priors {
		bare[i].Amount = p.Amount
	}
	return bare
}

func (c Currency) priorTotal(priors []Prior) Money {
	total := c.Zero()
	for _, p := range priors {
		total = total.add(p.Amount)
	}
	return total
}
