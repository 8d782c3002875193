package rental

import (
	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
)

// ContractEstimateInput asks what a stored rental will cost.
type ContractEstimateInput struct {
	ContractID ID
	// OutAt and DueBackAt default to the contract's own. A draft with no time out goes out now.
	OutAt     *Time
	DueBackAt *Time
	// Deposit is one that is about to be taken.
	Deposit decimal.Decimal
	// MetersOut change no figure. They are only checked against the counts on file.
	MetersOut []CountInput
}

// CheckOutEstimateInput asks what a rental that is still being typed will cost.
type CheckOutEstimateInput struct {
	// CustomerID, when nil, prices it for someone with no terms of their own.
	CustomerID *ID
	// Details, Terms, Lines and Fees are as in a ContractInput.
	Details ContractDetailsInput
	Terms   ContractTermsInput
	Lines   []ContractLineInput
	Fees    []FeeInput
	// The rest are as in a ContractEstimateInput.
	OutAt     *Time
	DueBackAt *Time
	Deposit   decimal.Decimal
	MetersOut []CountInput
}

// ContractEstimate is what a rental costs if it all comes back on time, within its allowances.
type ContractEstimate struct {
	OutAt     Time
	DueBackAt Time
	Lines     []*EstimatedLine
	// Fees are the charges that belong to no line: goods, services and pools.
	Fees []*EstimatedCharge
	// Subtotal is before Tax, which Taxes gives by code.
	Subtotal calc.Amount
	Taxes    []*TaxTotal
	Tax      calc.Amount
	Total    calc.Amount
	// Deposit is what is held or about to be taken. AfterDeposit is Total less that.
	Deposit      calc.Amount
	AfterDeposit calc.Amount
	// Warnings are about the meters out.
	Warnings []Warning
	// BillingRoleNeeded says why only the billing role may give these prices.
	BillingRoleNeeded *string
}

// EstimatedLine is one line's part in an estimate.
type EstimatedLine struct {
	// Description names the line, and UnitNumber its unit if it has one yet.
	Description string
	UnitNumber  string
	// Quantity is the pieces of a counted line, and otherwise 1.
	Quantity int
	// Rent and DiscountPercent are its prices at the time out.
	Rent            *RentTerms
	DiscountPercent decimal.Decimal
	// Charges are its rent with the waiver, and then any meter that costs something even unused.
	Charges    []*EstimatedCharge
	Allowances []*EstimatedAllowance
	// Amount adds the charges up, before tax.
	Amount calc.Amount
}

// EstimatedCharge is a charge that the return would make.
type EstimatedCharge struct {
	Kind        ChargeKind
	Description string
	// Lines add up to Amount, which is before tax.
	Lines  []calc.ChargeLine
	Steps  []calc.CalculationStep
	Amount calc.Amount
}

// EstimatedAllowance is how far a meter may run in the whole hire, and what more costs.
type EstimatedAllowance struct {
	// Name and Kind are the meter's.
	Name     string
	Kind     MeterKind
	Included decimal.Decimal
	Price    calc.MeterPrice
}
