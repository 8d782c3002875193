package calc

import (
	"slices"

	"github.com/shopspring/decimal"
)

// TaxComponent is what one authority takes of a rate of tax, such as a county's 0.5 of 6.75.
type TaxComponent struct {
	Name    string          `json:"name"`
	Percent decimal.Decimal `json:"percent"`
}

func (c TaxComponent) equal(o TaxComponent) bool {
	return c.Name == o.Name && c.Percent.Equal(o.Percent)
}

// CombinedPercent adds components up.
func CombinedPercent(components []TaxComponent) (percent decimal.Decimal) {
	for _, c := range components {
		percent = percent.Add(c.Percent)
	}
	return percent
}

// SplitLine is an invoice line whose tax is known, and is shared among the components of its rate.
type SplitLine struct {
	// Subject groups the lines that give each other's money back, such as those of one meter.
	Subject     int64
	Rate        TaxRate
	Amount, Tax Amount
	// Parts has the tax of each of the rate's components, and adds up to Tax.
	Parts []Amount
}

// SplitTax fills in the Parts of an invoice's lines. Under each rate, a component's parts add up to its percent of
// the lines, rounded, but for the odd cent that makes the components agree with the tax.
//
// Earlier are the lines whose money these may give back. No component is refunded more than it was charged there,
// so what is given back in steps ends with every component at 0.
func SplitTax(lines, earlier []*SplitLine) {
	for _, l := range lines {
		l.Parts = apportion(l.Tax, exactParts(l.Amount, l.Rate))
	}
	for i, l := range lines {
		sameRate := func(o *SplitLine) bool { return o.Rate.Equal(l.Rate) }
		if slices.IndexFunc(lines, sameRate) == i {
			roundOnce(only(lines, sameRate))
		}
	}
	for _, l := range lines {
		if l.Amount < 0 {
			sameAccount := func(o *SplitLine) bool { return o.Subject == l.Subject && o.Rate.Equal(l.Rate) }
			l.refundNoMore(only(slices.Concat(earlier, lines), sameAccount))
		}
	}
}

func only(lines []*SplitLine, wanted func(*SplitLine) bool) []*SplitLine {
	return slices.DeleteFunc(slices.Clone(lines), func(l *SplitLine) bool { return !wanted(l) })
}

func exactParts(amount Amount, rate TaxRate) []decimal.Decimal {
	exact := make([]decimal.Decimal, len(rate.Components))
	for i, c := range rate.Components {
		exact[i] = percentOf(decimal.NewFromInt(int64(amount)), c.Percent)
	}
	return exact
}

// apportion rounds each exact figure, and then moves those that rounding took furthest until they add up to the total.
func apportion(total Amount, exact []decimal.Decimal) []Amount {
	parts := make([]Amount, len(exact))
	for i, figure := range exact {
		parts[i] = Amount(figure.Round(0).IntPart())
	}
	for len(parts) > 0 && Sum(parts...) != total {
		step := Amount(1)
		if Sum(parts...) > total {
			step = -1
		}
		furthest := highest(len(parts), func(i int) decimal.Decimal {
			return shortfall(exact[i], parts[i]).Mul(decimal.NewFromInt(int64(step)))
		})
		parts[furthest] += step
	}
	return parts
}

func shortfall(exact decimal.Decimal, part Amount) decimal.Decimal {
	return exact.Sub(decimal.NewFromInt(int64(part)))
}

// highest gives the first of some places that has the highest score.
func highest(places int, score func(int) decimal.Decimal) (best int) {
	for i := 1; i < places; i++ {
		if score(i).GreaterThan(score(best)) {
			best = i
		}
	}
	return best
}

func sumParts(lines []*SplitLine) []Amount {
	sums := make([]Amount, len(lines[0].Parts))
	for _, l := range lines {
		for i, part := range l.Parts {
			sums[i] += part
		}
	}
	return sums
}

// roundOnce moves cents between the components of lines at one rate, until each component's total is what it
// would be on one line for them all. Each cent moves on the line where that does least harm.
func roundOnce(lines []*SplitLine) {
	rate := lines[0].Rate
	amount := SumOf(lines, func(l *SplitLine) Amount { return l.Amount })
	tax := SumOf(lines, func(l *SplitLine) Amount { return l.Tax })
	wanted := apportion(tax, exactParts(amount, rate))
	for {
		over, under := -1, -1
		for i, sum := range sumParts(lines) {
			if sum > wanted[i] {
				over = i
			} else if sum < wanted[i] {
				under = i
			}
		}
		if over < 0 {
			return
		}
		// A line that charges must not refund a component, nor the other way round.
		able := only(lines, func(l *SplitLine) bool { return l.Parts[over] > 0 || l.Parts[under] < 0 })
		if len(able) == 0 {
			able = lines
		}
		l := able[highest(len(able), func(i int) decimal.Decimal {
			exact := exactParts(able[i].Amount, rate)
			return shortfall(exact[under], able[i].Parts[under]).Sub(shortfall(exact[over], able[i].Parts[over]))
		})]
		l.Parts[over]--
		l.Parts[under]++
	}
}

// refundNoMore moves cents between a credit line's components, until none of its account's is below 0.
// An account whose whole tax is below 0, as after moving in, is left alone.
func (l *SplitLine) refundNoMore(account []*SplitLine) {
	for {
		held := sumParts(account)
		if len(held) == 0 || Sum(held...) < 0 || slices.Min(held) >= 0 {
			return
		}
		l.Parts[slices.Index(held, slices.Min(held))]++
		l.Parts[slices.Index(held, slices.Max(held))]--
	}
}
