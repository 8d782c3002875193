package rental

import (
	"slices"

	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
	"meterbook/internal/refusal"
)

// ProductClass is a kind of machine that rents at the same rates.
type ProductClass struct {
	ID   ID
	Code string
	// CodeKey is Fold(Code), for look-ups.
	CodeKey string
	Name    string
	Terms   RentTerms
	// Owned is set for items that are counted and have no units, such as scaffold frames. It is how many the yard has.
	Owned *int
}

// Counted reports whether the class rents by the piece.
func (c *ProductClass) Counted() bool { return c.Owned != nil }

// RentTerms is what a class charges. A contract line takes a copy when it goes out.
type RentTerms struct {
	Rates  []ClassRate  `json:"rates"`
	Meters []ClassMeter `json:"meters,omitempty"`
	// Prorate charges time beyond the longest rate as a fraction of that rate.
	Prorate bool `json:"prorate,omitempty"`
	// FuelPrice is for a litre or a gallon that is put back in at the return.
	FuelPrice *decimal.Decimal `json:"fuelPrice,omitempty"`
	// ReplacementPrice is for a counted piece that does not come back.
	ReplacementPrice *decimal.Decimal `json:"replacementPrice,omitempty"`
	TaxCode          *string          `json:"taxCode,omitempty"`
	SalesAccount     string           `json:"salesAccount,omitempty"`
}

// ClassRate is a rent rate with what it includes of each kind of meter.
type ClassRate struct {
	Unit calc.RateUnit `json:"unit"`
	// Count of Unit is the time that Price pays for, such as 4 weeks.
	Count      int             `json:"count"`
	Price      decimal.Decimal `json:"price"`
	Allowances []RateAllowance `json:"allowances,omitempty"`
}

// RateAllowance is the units of one kind of meter that come with a rate.
type RateAllowance struct {
	Kind     MeterKind       `json:"kind"`
	Included decimal.Decimal `json:"included"`
}

// ClassMeter prices one kind of meter beyond the allowance, by unit or by shift.
type ClassMeter struct {
	Kind  MeterKind       `json:"kind"`
	Price calc.MeterPrice `json:"price"`
	// WholeBounds gives a hire that is shorter than its cycle the tiers of a whole one.
	WholeBounds bool `json:"wholeBounds,omitempty"`
}

// Name reads "day" or "4 weeks".
func (r ClassRate) Name() string { return calc.RentRate{Unit: r.Unit, Count: r.Count}.Name() }

// Included gives what each rate includes of a kind of meter.
func (t RentTerms) Included(kind MeterKind) []decimal.Decimal {
	included := make([]decimal.Decimal, len(t.Rates))
	for i, r := range t.Rates {
		if at := slices.IndexFunc(r.Allowances, func(a RateAllowance) bool { return a.Kind == kind }); at >= 0 {
			included[i] = r.Allowances[at].Included
		}
	}
	return included
}

// RentRates gives the rates with the first meter's allowance, which decides ties in price.
func (t RentTerms) RentRates() []calc.RentRate {
	var kind MeterKind
	if len(t.Meters) > 0 {
		kind = t.Meters[0].Kind
	}
	rates := make([]calc.RentRate, len(t.Rates))
	for i, included := range t.Included(kind) {
		rates[i] = calc.RentRate{Unit: t.Rates[i].Unit, Count: t.Rates[i].Count, Price: t.Rates[i].Price, Included: included}
	}
	return rates
}

// Check refuses terms that cannot be billed.
func (t RentTerms) Check(company *Company) error {
	for i, r := range t.Rates {
		if err := t.checkRate(company.Money(), r, t.Rates[:i]); err != nil {
			return refusal.Within(err, "rates", i)
		}
	}
	for i, m := range t.Meters {
		err := refusal.Within(m.Price.Check(), "price")
		switch {
		case slices.ContainsFunc(t.Meters[:i], func(o ClassMeter) bool { return o.Kind == m.Kind }):
			err = refusal.Invalid("kind", "%s is priced twice. Keep one.", m.Kind)
		case m.Price.MinimumVolume != nil:
			err = refusal.Invalid("price", "A minimum volume takes no allowance from rent rates. Put it on a rate plan.")
		case m.Price.Shift != nil && slices.ContainsFunc(t.Included(m.Kind), decimal.Decimal.IsZero):
			err = refusal.Invalid("price", "Shifts are counted in allowances. Give every rate an allowance of %s.", m.Kind)
		}
		if err != nil {
			return refusal.Within(err, "meters", i)
		}
	}
	_, err := company.Tax("taxCode", t.TaxCode)
	return refusal.First(
		calc.CheckRates(t.RentRates()), calc.IfGiven(calc.CheckRate, "fuelPrice", t.FuelPrice),
		calc.IfGiven(calc.CheckRate, "replacementPrice", t.ReplacementPrice), err, CheckName("salesAccount", t.SalesAccount),
	)
}

func (t RentTerms) checkRate(currency calc.Currency, r ClassRate, earlier []ClassRate) error {
	if slices.ContainsFunc(earlier, func(o ClassRate) bool { return o.Unit == r.Unit && o.Count == r.Count }) {
		return refusal.Invalid("unit", "The %s rate is given twice. Keep one.", r.Name())
	}
	for i, a := range r.Allowances {
		err := calc.CheckQuantity("included", a.Included)
		switch {
		case slices.ContainsFunc(r.Allowances[:i], func(o RateAllowance) bool { return o.Kind == a.Kind }):
			err = refusal.Invalid("kind", "%s has two allowances. Keep one.", a.Kind)
		case !slices.ContainsFunc(t.Meters, func(m ClassMeter) bool { return m.Kind == a.Kind }):
			err = refusal.Invalid("kind", "%s has an allowance but no price beyond it. Add it to meters.", a.Kind)
		}
		if err != nil {
			return refusal.Within(err, "allowances", i)
		}
	}
	_, err := currency.Amount("price", r.Price)
	return err
}
