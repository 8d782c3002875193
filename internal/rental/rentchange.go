package rental

import (
	"slices"

	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
	"meterbook/internal/refusal"
)

// MaxRentChanges is the most that one line may have, far above real use.
const MaxRentChanges = 50

// RentChange gives a rental line other prices, or another discount, from a day on.
type RentChange struct {
	// From is the day that was asked for. StartsAt is when it takes effect, which is never inside time that was billed.
	From     calc.Date `json:"from"`
	StartsAt Time      `json:"startsAt"`
	// Percent raises every rate, or cuts it if negative. Rates give some of them new prices instead.
	Percent *decimal.Decimal `json:"percent,omitempty"`
	Rates   []RatePrice      `json:"rates,omitempty"`
	// DiscountPercent, when nil, stays as it was.
	DiscountPercent *decimal.Decimal `json:"discount,omitempty"`
}

// RatePrice is a new price for one of a line's rates.
type RatePrice struct {
	// Unit and Count say which rate is meant.
	Unit  calc.RateUnit   `json:"unit"`
	Count int             `json:"count"`
	Price decimal.Decimal `json:"price"`
}

// RentChangeInput changes an open rental line's prices.
type RentChangeInput struct {
	LineID ID `json:"lineId"`
	// From, when nil, means all the time that is not yet billed.
	From *calc.Date `json:"from,omitempty"`
	// Percent, Rates and DiscountPercent are as in a RentChange.
	Percent         *decimal.Decimal `json:"percent,omitempty"`
	Rates           []RatePrice      `json:"rates,omitempty"`
	DiscountPercent *decimal.Decimal `json:"discountPercent,omitempty"`
}

// ChangedRent is the answer to a change of rent.
type ChangedRent struct {
	Line *ContractLine
	// Notes say so where the change was dated into billed time.
	Notes []string
}

// Name reads "day" or "4 weeks".
func (p RatePrice) Name() string { return calc.RentRate{Unit: p.Unit, Count: p.Count}.Name() }

// RateIndex gives the place of the rate for a length of time, or -1.
func (t RentTerms) RateIndex(unit calc.RateUnit, count int) int {
	return slices.IndexFunc(t.Rates, func(r ClassRate) bool { return r.Unit == unit && r.Count == count })
}

// Check refuses a change that does not suit a line's rates.
func (in RentChangeInput) Check(rent *RentTerms, currency calc.Currency) error {
	switch {
	case in.Percent != nil && len(in.Rates) > 0:
		return refusal.Invalid("percent", "Give either a percentage or the new rates.")
	case in.Percent == nil && len(in.Rates) == 0 && in.DiscountPercent == nil:
		return refusal.Invalid("rates", "Nothing changes. Give new rates, a percentage or a discount.")
	}
	for i, rate := range in.Rates {
		_, err := currency.Amount("price", rate.Price)
		switch sameRate := func(o RatePrice) bool { return o.Unit == rate.Unit && o.Count == rate.Count }; {
		case rent.RateIndex(rate.Unit, rate.Count) < 0:
			err = refusal.Invalid("unit", "The line has no %s rate. Choose one of its own.", rate.Name())
		case slices.ContainsFunc(in.Rates[:i], sameRate):
			err = refusal.Invalid("unit", "The %s rate is given twice. Keep one.", rate.Name())
		}
		if err != nil {
			return refusal.Within(err, "rates", i)
		}
	}
	return refusal.First(
		calc.IfGiven(calc.CheckRise, "percent", in.Percent),
		calc.IfGiven(calc.CheckPercent, "discountPercent", in.DiscountPercent),
	)
}

// AgreedRent is a line's rates and discount as they stand at some time.
type AgreedRent struct {
	Terms           RentTerms
	DiscountPercent decimal.Decimal
}

// After gives the rent with one more change.
func (a AgreedRent) After(change RentChange, currency calc.Currency) AgreedRent {
	a.Terms.Rates = slices.Clone(a.Terms.Rates)
	if change.Percent != nil {
		for i, rate := range a.Terms.Rates {
			a.Terms.Rates[i].Price = currency.Raise(rate.Price, *change.Percent)
		}
	}
	for _, rate := range change.Rates {
		a.Terms.Rates[a.Terms.RateIndex(rate.Unit, rate.Count)].Price = rate.Price
	}
	if change.DiscountPercent != nil {
		a.DiscountPercent = *change.DiscountPercent
	}
	return a
}

// RentAt gives a rental line's rates and discount at a time.
func (t LineTerms) RentAt(at Time, currency calc.Currency) AgreedRent {
	agreed := AgreedRent{*t.Rent, t.DiscountPercent}
	for _, change := range t.RentChanges {
		if change.StartsAt <= at {
			agreed = agreed.After(change, currency)
		}
	}
	return agreed
}

// RentChanges lists the line's changes of rent.
func (l *ContractLine) RentChanges() []RentChange { return l.Terms.RentChanges }
