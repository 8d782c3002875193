package rental

import (
	"database/sql/driver"

	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
)

// Offer is a contract as a quote or an agreement prints it. It is a copy, which points at nothing that can change.
// An agreement stores it, so its JSON names are a stored format.
type Offer struct {
	// CompanyVersion gives the letterhead, the locale and the wording of the terms.
	CompanyVersion ID           `json:"company"`
	ContractID     ID           `json:"contractId"`
	Number         string       `json:"number"`
	Kind           ContractKind `json:"kind"`
	Customer       OfferedTo    `json:"customer"`
	SiteAddress    string       `json:"site,omitempty"`
	PONumber       string       `json:"po,omitempty"`
	// OutAt is nil for a draft with no time out. A rental may have DueBackAt, and a recurring contract EndsOn.
	OutAt     *Time         `json:"outAt,omitempty"`
	DueBackAt *Time         `json:"dueBackAt,omitempty"`
	EndsOn    *calc.Date    `json:"endsOn,omitempty"`
	Terms     ContractTerms `json:"terms"`
	Deposit   calc.Amount   `json:"deposit,omitempty"`

	Lines []OfferedLine `json:"lines"`
	// Pools price the usage of several lines' meters together.
	Pools []OfferedMeter `json:"pools,omitempty"`
	// Fees are the goods and services of a contract that has no Estimate to list them.
	Fees []OfferedCharge `json:"fees,omitempty"`
	// Estimate is nil unless it is a rental with a due time.
	Estimate *OfferedEstimate `json:"estimate,omitempty"`
}

// OfferedTo is the customer of an offer.
type OfferedTo struct {
	Number  string `json:"number"`
	Name    string `json:"name"`
	Address string `json:"address,omitempty"`
	Contact string `json:"contact,omitempty"`
	Phone   string `json:"phone,omitempty"`
	// ExemptionCertificate is empty unless the customer is exempt from tax.
	ExemptionCertificate string `json:"certificate,omitempty"`
}

// OfferedLine is one thing that is hired, with its prices.
type OfferedLine struct {
	// Name has the unit's number, if there is a unit yet.
	Name     string          `json:"name"`
	Serial   string          `json:"serial,omitempty"`
	Quantity decimal.Decimal `json:"quantity"`
	// OutAt is set if the line went out later than the contract, and InAt if it is back.
	OutAt *Time `json:"outAt,omitempty"`
	InAt  *Time `json:"inAt,omitempty"`
	// A rental line has Rent and DiscountPercent, and a recurring one BaseCharge.
	Rent            *RentTerms      `json:"rent,omitempty"`
	DiscountPercent decimal.Decimal `json:"discount,omitzero"`
	BaseCharge      decimal.Decimal `json:"baseCharge,omitzero"`
	Meters          []OfferedMeter  `json:"meters,omitempty"`
}

// OfferedMeter is a meter's count as it goes out, and what its usage costs.
type OfferedMeter struct {
	Name string    `json:"name"`
	Kind MeterKind `json:"kind"`
	// MeterOut is nil until the unit has gone out.
	MeterOut *decimal.Decimal `json:"meterOut,omitempty"`
	// Plan is nil for a meter that is not billed, or that only counts towards a pool.
	Plan *calc.MeterPlan `json:"plan,omitempty"`
	// AllowancePer is empty if the allowance comes with the rent rates.
	AllowancePer AllowancePer `json:"allowancePer,omitempty"`
	// Pool names the pool that it counts towards.
	Pool string `json:"pool,omitempty"`
}

// OfferedEstimate is what the hire costs if it comes back on time, within its allowances.
type OfferedEstimate struct {
	Charges []OfferedCharge `json:"charges"`
	// Subtotal and Taxes add up to Total. AfterDeposit is Total less the offer's deposit.
	Subtotal     calc.Amount  `json:"subtotal"`
	Taxes        []OfferedTax `json:"taxes,omitempty"`
	Total        calc.Amount  `json:"total"`
	AfterDeposit calc.Amount  `json:"afterDeposit"`
}

// OfferedCharge is one line's rent, or one fee.
type OfferedCharge struct {
	Description string            `json:"description"`
	Lines       []calc.ChargeLine `json:"lines"`
	// Allowances are the usage that the charge includes over the whole hire.
	Allowances []RateAllowance `json:"allowances,omitempty"`
}

// OfferedTax is the tax at one rate.
type OfferedTax struct {
	Code    string          `json:"code"`
	Percent decimal.Decimal `json:"percent"`
	Taxable calc.Amount     `json:"taxable"`
	Tax     calc.Amount     `json:"tax"`
}

// Value implements driver.Valuer.
func (o Offer) Value() (driver.Value, error) { return toColumn(o) }

// Scan implements sql.Scanner.
func (o *Offer) Scan(column any) error { return fromColumn(column, o) }
