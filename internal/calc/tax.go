package calc

import (
	"cmp"
	"slices"

	"github.com/shopspring/decimal"
)

// Taxable is an invoice line as tax sees it.
type Taxable struct {
	Amount  Amount
	Percent decimal.Decimal
	// Subject is the contract's line or meter that is billed, or 0 for a fee.
	Subject int64
}

// Tax gives each line's tax. It is rounded once for each rate and shared out by largest
// remainder, so that crediting the lines one by one refunds exactly what was charged.
func Tax(lines []Taxable) []Amount {
	taxes := make([]Amount, len(lines))
	done := make([]bool, len(lines))
	for i, first := range lines {
		if done[i] || first.Amount == 0 || first.Percent.IsZero() {
			continue
		}
		var group []int
		for j := i; j < len(lines); j++ {
			if lines[j].Amount != 0 && lines[j].Percent.Equal(first.Percent) {
				group, done[j] = append(group, j), true
			}
		}
		shareOut(lines, group, taxes)
	}
	return taxes
}

func shareOut(lines []Taxable, group []int, taxes []Amount) {
	// Working on the positive side makes a credit note the exact mirror of the same invoice.
	sign := Amount(1)
	if cmp.Or(SumOf(group, func(i int) Amount { return lines[i].Amount }), lines[group[0]].Amount) < 0 {
		sign = -1
	}
	type share struct {
		line      int
		remainder decimal.Decimal
	}
	shares := make([]share, len(group))
	var remainders decimal.Decimal
	for n, i := range group {
		exact := percentOf(decimal.NewFromInt(int64(sign*lines[i].Amount)), lines[i].Percent)
		whole := exact.Floor()
		taxes[i], shares[n] = sign*Amount(whole.IntPart()), share{i, exact.Sub(whole)}
		remainders = remainders.Add(shares[n].remainder)
	}
	slices.SortStableFunc(shares, func(a, b share) int { return b.remainder.Cmp(a.remainder) })
	for _, s := range shares[:remainders.Round(0).IntPart()] {
		taxes[s.line] += sign
	}
}
