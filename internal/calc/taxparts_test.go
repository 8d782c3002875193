package calc

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/shopspring/decimal"
)

func rateInParts(percents ...string) TaxRate {
	rate := TaxRate{Code: "TX"}
	for _, percent := range percents {
		rate.Components = append(rate.Components, TaxComponent{Name: percent, Percent: decimal.RequireFromString(percent)})
	}
	rate.Percent = CombinedPercent(rate.Components)
	return rate
}

func splitInvoice(rate TaxRate, amounts ...Amount) (lines []*SplitLine) {
	var taxable []Taxable
	for _, amount := range amounts {
		taxable = append(taxable, Taxable{Amount: amount, Percent: rate.Percent})
	}
	for i, tax := range Tax(taxable) {
		lines = append(lines, &SplitLine{Subject: int64(i), Rate: rate, Amount: amounts[i], Tax: tax})
	}
	SplitTax(lines, nil)
	return lines
}

func TestComponentsTakeTheOddCentByRemainder(t *testing.T) {
	// 6.25% of 101.00 is 6.3125 and 0.5% is 0.505, but 6.75% is 6.8175. Of 100.88 they are 6.305 and 0.5044, and 6.8094.
	// Of 101.04 they are 6.315 and 0.5052, which round to a cent more than 6.8202 does.
	for amount, want := range map[Amount][]Amount{10100: {631, 51}, 10088: {631, 50}, 10104: {631, 51}, -10104: {-631, -51}} {
		if got := splitInvoice(rateInParts("6.25", "0.5"), amount)[0].Parts; !slices.Equal(got, want) {
			t.Errorf("%d has the parts %v, want %v", amount, got, want)
		}
	}
}

func TestPartsAddUpAndGoBackAsTheyCame(t *testing.T) {
	dice := rand.New(rand.NewPCG(1, 2))
	rates := []TaxRate{rateInParts("6.25", "0.5"), rateInParts("4", "4.5", "0.375"), rateInParts("0", "1", "1", "1")}
	for range 1000 {
		rate, amounts := rates[dice.IntN(len(rates))], make([]Amount, 1+dice.IntN(6))
		for i := range amounts {
			amounts[i] = Amount(1 + dice.IntN([]int{40, 100_000}[dice.IntN(2)]))
		}
		lines := splitInvoice(rate, amounts...)
		for i, exact := range exactParts(Sum(amounts...), rate) {
			if part := sumParts(lines)[i]; shortfall(exact, part).Abs().GreaterThanOrEqual(decimal.NewFromInt(1)) {
				t.Fatalf("%v at %v: component %d is %d, not about %s", amounts, rate, i, part, exact)
			}
		}
		for _, l := range lines {
			if Sum(l.Parts...) != l.Tax || slices.Min(l.Parts) < 0 {
				t.Fatalf("%v at %v: a line's %d of tax is split as %v", amounts, rate, l.Tax, l.Parts)
			}
		}

		first, account := lines[0], lines[:1:1]
		for amount, tax := first.Amount, first.Tax; amount > 0; {
			step := 1 + Amount(dice.Int64N(int64(amount)))
			credit := &SplitLine{Rate: rate, Amount: -step, Tax: -tax * step / amount}
			SplitTax([]*SplitLine{credit}, account)
			account = append(account, credit)
			amount, tax = amount+credit.Amount, tax+credit.Tax
			if held := sumParts(account); slices.Min(held) < 0 || Sum(held...) != tax {
				t.Fatalf("%v at %v: with %d left, the components hold %v of %d", amounts, rate, amount, held, tax)
			}
		}
	}
}
