package calc

import "github.com/shopspring/decimal"

// Grouped writes a step's value for people: 1,261.30.
func (f Figure) Grouped() string { return grouped(string(f)) }

// Revenue is invoice lines summed by category, with their tax.
type Revenue struct {
	Rent, Base, Overage, Minimums, Credits, Fees, Tax Amount
}

// AddLine counts an amount under its category.
func (r *Revenue) AddLine(category RevenueCategory, amount, tax Amount) {
	r.Tax += tax
	switch category {
	case RevenueRent:
		r.Rent += amount
	case RevenueBase:
		r.Base += amount
	case RevenueOverage:
		r.Overage += amount
	case RevenueMinimum:
		r.Minimums += amount
	case RevenueCredit:
		r.Credits += amount
	case RevenueFee:
		r.Fees += amount
	}
}

// Plus adds two sums.
func (r Revenue) Plus(o Revenue) Revenue {
	return Revenue{r.Rent + o.Rent, r.Base + o.Base, r.Overage + o.Overage, r.Minimums + o.Minimums, r.Credits + o.Credits, r.Fees + o.Fees, r.Tax + o.Tax}
}

// Minus takes a part out of a sum.
func (r Revenue) Minus(o Revenue) Revenue {
	return r.Plus(Revenue{-o.Rent, -o.Base, -o.Overage, -o.Minimums, -o.Credits, -o.Fees, -o.Tax})
}

// Net is revenue before tax.
func (r Revenue) Net() Amount { return r.Rent + r.Base + r.Overage + r.Minimums + r.Credits + r.Fees }

// Gross is what the invoices total.
func (r Revenue) Gross() Amount { return r.Net() + r.Tax }

// Usage is meter charges summed.
type Usage struct {
	Used, Included decimal.Decimal
	Amount         Amount
}

// Plus adds two sums.
func (u Usage) Plus(o Usage) Usage {
	return Usage{u.Used.Add(o.Used), u.Included.Add(o.Included), u.Amount + o.Amount}
}

// Difference is negative when usage is under the allowance.
func (u Usage) Difference() decimal.Decimal { return u.Used.Sub(u.Included) }

// Percent is nil with no allowance.
func (u Usage) Percent() *Figure { return percentage(u.Used, u.Included) }

// Utilisation is the fleet's time, in seconds of one unit.
type Utilisation struct{ Out, InFleet int64 }

// DaysOut has two decimals.
func (u Utilisation) DaysOut() Figure { return inDays(u.Out) }

// DaysInFleet has two decimals.
func (u Utilisation) DaysInFleet() Figure { return inDays(u.InFleet) }

// Percent is nil with no fleet.
func (u Utilisation) Percent() *Figure {
	return percentage(decimal.NewFromInt(u.Out), decimal.NewFromInt(u.InFleet))
}

func inDays(seconds int64) Figure {
	return Figure(decimal.NewFromInt(seconds).DivRound(decimal.NewFromInt(daySeconds), 2).StringFixed(2))
}

func percentage(part, whole decimal.Decimal) *Figure {
	if whole.Sign() <= 0 {
		return nil
	}
	return new(Figure(part.Shift(2).DivRound(whole, 1).StringFixed(1)))
}

// AgedBalance is what is owed, by days past its due date.
type AgedBalance struct {
	Current, Days1To30, Days31To60, Days61To90, Over90 Amount
	// Credit is what is owed to customers, and so negative.
	Credit Amount
}

// Add counts an amount by how long it is overdue on a day. Credit has no due date.
func (b *AgedBalance) Add(amount Amount, due, day Date) {
	if due == "" {
		b.Credit += amount
		return
	}
	switch late := due.DaysUntil(day); {
	case late <= 0:
		b.Current += amount
	case late <= 30:
		b.Days1To30 += amount
	case late <= 60:
		b.Days31To60 += amount
	case late <= 90:
		b.Days61To90 += amount
	default:
		b.Over90 += amount
	}
}

// Plus adds two sums.
func (b AgedBalance) Plus(o AgedBalance) AgedBalance {
	return AgedBalance{
		b.Current + o.Current, b.Days1To30 + o.Days1To30, b.Days31To60 + o.Days31To60, b.Days61To90 + o.Days61To90,
		b.Over90 + o.Over90, b.Credit + o.Credit,
	}
}

// Overdue is all that is past its due date.
func (b AgedBalance) Overdue() Amount { return b.Days1To30 + b.Days31To60 + b.Days61To90 + b.Over90 }

// Total is the balance due.
func (b AgedBalance) Total() Amount { return b.Current + b.Overdue() + b.Credit }

// JournalRow is one tier of a meter charge, or one of its lines that has no tier.
type JournalRow struct {
	Tier                         *int
	Description                  string
	Rate                         *decimal.Decimal
	UnitsBilled, UnitsCredited   decimal.Decimal
	AmountBilled, AmountCredited Money
}

// Journal sets each tier's credits beside what it billed. A reversal mirrors every figure.
// Billed less credited, over all rows, is the net.
func (c *MeterCalculation) Journal(reversal bool) []*JournalRow {
	none := c.Net.sub(c.Net)
	var tiers, others []*JournalRow
	byTier := map[int]*JournalRow{}
	for _, l := range c.Lines {
		row := &JournalRow{Tier: l.Tier, Description: l.Description, AmountBilled: none, AmountCredited: none}
		switch {
		case l.Tier == nil:
			others = append(others, row)
		case byTier[*l.Tier] == nil:
			byTier[*l.Tier], tiers = row, append(tiers, row)
		default:
			row = byTier[*l.Tier]
		}
		units, amount := zero, l.Amount
		if l.Quantity != nil && l.Kind != LineFlatFee {
			units, row.Rate = *l.Quantity, l.Rate
		}
		if l.Kind == LineTier {
			row.Description = l.Description
		}
		if reversal {
			units, amount = units.Neg(), amount.neg()
		}
		if l.Category == RevenueCredit {
			row.UnitsCredited, row.AmountCredited = row.UnitsCredited.Sub(units), row.AmountCredited.sub(amount)
		} else {
			row.UnitsBilled, row.AmountBilled = row.UnitsBilled.Add(units), row.AmountBilled.add(amount)
		}
	}
	if len(c.Lines) == 0 {
		return []*JournalRow{{Description: "Nothing beyond the allowance", AmountBilled: none, AmountCredited: none}}
	}
	return append(tiers, others...)
}
