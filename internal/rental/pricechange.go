package rental

import (
	"cmp"
	"slices"

	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
	"meterbook/internal/refusal"
)

const maxPriceChanges = 200

// changesUpTo lists the changes in force on a day in order, a yearly one once for each year.
// A new price on an anniversary comes after that year's rise, and so replaces it.
func changesUpTo(day calc.Date, changes []PriceChange) []PriceChange {
	var due []PriceChange
	for _, c := range changes {
		first := c.From
		for year := 1; c.From <= day; year++ {
			due = append(due, c)
			if !c.Yearly {
				break
			}
			c.From = first.AddMonths(12 * year)
		}
	}
	outright := func(c PriceChange) int {
		if c.Percent == nil {
			return 1
		}
		return 0
	}
	slices.SortStableFunc(due, func(a, b PriceChange) int { return cmp.Or(cmp.Compare(a.From, b.From), outright(a)-outright(b)) })
	return due
}

func (c PriceChange) apply(plan calc.MeterPlan, currency calc.Currency) calc.MeterPlan {
	if c.Percent != nil {
		return plan.Raised(currency, *c.Percent)
	}
	if c.Price != nil {
		plan.Price = *c.Price
	}
	if c.Included != nil {
		plan.Included = *c.Included
	}
	if c.MinimumCharge != nil {
		plan.MinimumCharge = c.MinimumCharge
	}
	return plan
}

// BaseChargeOn gives the base charge in force on a day.
func (t LineTerms) BaseChargeOn(day calc.Date, currency calc.Currency) decimal.Decimal {
	charge := t.BaseCharge
	for _, change := range changesUpTo(day, t.PriceChanges) {
		if change.Percent != nil {
			charge = currency.Raise(charge, *change.Percent)
		} else {
			charge = *change.BaseCharge
		}
	}
	return charge
}

// CheckPriceChanges refuses changes that do not suit a base charge, or else a meter's plan.
func CheckPriceChanges(changes []PriceChange, base bool) error {
	if len(changes) > maxPriceChanges {
		return refusal.Invalid("priceChanges", "Give at most %d.", maxPriceChanges)
	}
	for i, c := range changes {
		if err := c.Check(base); err != nil {
			return refusal.Within(err, "priceChanges", i)
		}
	}
	return nil
}

// Check refuses a change that does not suit a base charge, or else a meter's plan.
func (c PriceChange) Check(base bool) error {
	meter := c.Price != nil || c.Included != nil || c.MinimumCharge != nil
	switch outright := meter || c.BaseCharge != nil; {
	case outright == (c.Percent != nil):
		return refusal.Invalid("percent", "Give either a percentage or the new prices.")
	case c.Yearly && outright:
		return refusal.Invalid("yearly", "Only a percentage repeats each year. Give percent instead.")
	case base && meter:
		return refusal.Invalid("price", "A line has only a base charge. Give baseCharge, or change one of its meters.")
	case !base && c.BaseCharge != nil:
		return refusal.Invalid("baseCharge", "A meter has no base charge. Change its line instead.")
	case c.Price != nil:
		if err := c.Price.Check(); err != nil {
			return refusal.Within(err, "price")
		}
	}
	return refusal.First(
		calc.IfGiven(calc.CheckRise, "percent", c.Percent),
		calc.IfGiven(calc.CheckRate, "baseCharge", c.BaseCharge),
		calc.IfGiven(calc.CheckQuantity, "included", c.Included),
		calc.IfGiven(calc.CheckRate, "minimumCharge", c.MinimumCharge),
	)
}
