package reportrow

import (
	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
	"meterbook/internal/rental"
)

// TaxReport is what was invoiced over some days, as a tax return asks for it.
type TaxReport struct {
	Days
	// Rows has one for each component of each code and rate. Components sums them by name and rate, across codes.
	Rows, Components []*TaxRow
	// Taxable, Exempt and Untaxed count each line once, and add up to the revenue. Untaxed is what had no tax code.
	Taxable, Exempt, Untaxed, Tax calc.Amount
}

// TaxRow is one component at one rate. A code without components is its own only one.
type TaxRow struct {
	// Code is nil in a sum across codes.
	Code      *string
	Component string
	Percent   decimal.Decimal
	// Exempt is what this component would have taxed, had the customer not been exempt.
	Taxable, Exempt, Tax calc.Amount
}

// TaxedLines sums invoice lines that were taxed alike.
type TaxedLines struct {
	// TaxCode is nil where they bore no tax. ExemptFrom is then the code of their charges, if those had one.
	TaxCode, ExemptFrom *string
	TaxPercent          decimal.Decimal
	// TaxParts is that of each of the Count lines.
	TaxParts rental.TaxParts
	Count    int
	// CompanyVersion has the settings that the lines were first invoiced under.
	CompanyVersion rental.ID
	Amount, Tax    calc.Amount
}
