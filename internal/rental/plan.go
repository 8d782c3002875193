package rental

import (
	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
	"meterbook/internal/refusal"
)

// RatePlan is a named plan that contracts copy when they open.
type RatePlan struct {
	ID   ID
	Name string
	// NameKey is Fold(Name), for look-ups.
	NameKey string
	Plan    Plan
}

// AllowancePer says how often a plan's allowance is granted.
type AllowancePer string

// The spans that an allowance is granted for.
const (
	PerPeriod AllowancePer = "PERIOD"
	PerYear   AllowancePer = "YEAR"
	PerTerm   AllowancePer = "TERM"
)

// Plan is how a meter on a contract is priced.
type Plan struct {
	// Mode, when nil, follows the contract.
	Mode *calc.MeterBillingMode `json:"mode,omitempty"`
	// Included is the allowance, in units, for each AllowancePer.
	Included     decimal.Decimal `json:"included,omitzero"`
	AllowancePer AllowancePer    `json:"allowancePer"`
	Price        calc.MeterPrice `json:"price"`
	// MinimumCharge is the least that a whole period costs.
	MinimumCharge *decimal.Decimal `json:"minimumCharge,omitempty"`
	// LeaveOpen keeps each period's unders and overs open to clawback by later ones.
	LeaveOpen bool `json:"leaveOpen,omitempty"`
	// WholeBounds keeps the allowance and the tiers from being scaled by days.
	WholeBounds  bool    `json:"wholeBounds,omitempty"`
	TaxCode      *string `json:"taxCode,omitempty"`
	SalesAccount string  `json:"salesAccount,omitempty"`
	// UndersAccount and OversAccount, where given, take those parts of a minimum volume from SalesAccount.
	UndersAccount       string        `json:"undersAccount,omitempty"`
	OversAccount        string        `json:"oversAccount,omitempty"`
	DescriptionTemplate *string       `json:"descriptionTemplate,omitempty"`
	PriceChanges        []PriceChange `json:"priceChanges,omitempty"`
}

// PriceChange holds for the periods that start on or after its date.
type PriceChange struct {
	From calc.Date `json:"from"`
	// Percent changes what is in force; with Yearly, again on each anniversary of From.
	Percent *decimal.Decimal `json:"percent,omitempty"`
	Yearly  bool             `json:"yearly,omitempty"`

	// Price, Included and MinimumCharge replace a plan's, and BaseCharge a line's. Nil changes nothing.
	Price         *calc.MeterPrice `json:"price,omitempty"`
	Included      *decimal.Decimal `json:"included,omitempty"`
	MinimumCharge *decimal.Decimal `json:"minimumCharge,omitempty"`
	BaseCharge    *decimal.Decimal `json:"baseCharge,omitempty"`
}

// On gives the plan in force on a day, for a contract in the given mode.
func (p Plan) On(day calc.Date, mode calc.MeterBillingMode, currency calc.Currency) calc.MeterPlan {
	plan := calc.MeterPlan{Included: p.Included, Price: p.Price, MinimumCharge: p.MinimumCharge, WholeBounds: p.WholeBounds}
	for _, change := range changesUpTo(day, p.PriceChanges) {
		plan = change.apply(plan, currency)
	}
	switch {
	case p.Mode != nil:
		plan.Mode = *p.Mode
	case plan.Price.MinimumVolume != nil:
		plan.Mode = calc.Enhanced
	case p.Banked():
		plan.Mode = calc.Standard
	default:
		plan.Mode = mode
	}
	return plan
}

// Banked reports whether one allowance serves many periods, which needs totals to date.
func (p Plan) Banked() bool { return p.AllowancePer == PerYear || p.AllowancePer == PerTerm }

// PricesAs reports whether two plans differ at most in how their charges are taxed, booked and worded.
func (p Plan) PricesAs(o Plan) bool {
	o.TaxCode, o.SalesAccount, o.DescriptionTemplate, o.LeaveOpen = p.TaxCode, p.SalesAccount, p.DescriptionTemplate, p.LeaveOpen
	o.UndersAccount, o.OversAccount = p.UndersAccount, p.OversAccount
	one, err := p.Value()
	other, otherErr := o.Value()
	return err == nil && otherErr == nil && one == other
}

// Check refuses a plan that cannot be billed, now or after any of its price changes.
func (p Plan) Check(company *Company) error {
	_, err := company.Tax("taxCode", p.TaxCode)
	if p.DescriptionTemplate != nil {
		err = refusal.First(err, CheckTemplate("descriptionTemplate", *p.DescriptionTemplate))
	}
	err = refusal.First(
		err, CheckName("salesAccount", p.SalesAccount), CheckName("undersAccount", p.UndersAccount), CheckName("oversAccount", p.OversAccount),
		p.checkOn("", company), CheckPriceChanges(p.PriceChanges, false),
	)
	if err != nil {
		return err
	}
	for i, change := range p.PriceChanges {
		if err := p.checkOn(change.From, company); err != nil {
			return refusal.Within(err, "priceChanges", i)
		}
	}
	return nil
}

func (p Plan) checkOn(day calc.Date, company *Company) error {
	plan := p.On(day, calc.Standard, company.Money())
	switch {
	case plan.Price.Shift != nil:
		return refusal.Invalid("price", "Shifts are priced from rent. Put a shift price on a product class.")
	case p.Banked() && plan.Mode != calc.Standard:
		return refusal.Invalid("allowancePer", "An allowance for a year or a term needs totals to date. Use STANDARD, with no minimum volume.")
	}
	return plan.Check()
}
