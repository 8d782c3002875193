package calc_test

import (
	"slices"
	"testing"

	"github.com/shopspring/decimal"
	"pgregory.net/rapid"

	"meterbook/internal/calc"
)

func TestTaxGoesToTheLargestRemainders(t *testing.T) {
	// At 10%: 10.4, 10.4 and 10.7 make 31.5, so 32. At 5%: 0.5, so 1.
	got := calc.Tax([]calc.Taxable{
		{Amount: 104, Percent: num("10")}, {Amount: 10, Percent: num("5")}, {Amount: 104, Percent: num("10.0")},
		{Amount: 107, Percent: num("10")}, {Amount: 999},
	})
	if want := []calc.Amount{11, 1, 10, 11, 0}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestALineOfNothingLeavesTheTaxAlone(t *testing.T) {
	got := calc.Tax([]calc.Taxable{{Amount: 4, Percent: num("10")}, {Percent: num("10")}, {Amount: 4, Percent: num("10")}, {Percent: num("10")}, {Amount: 6, Percent: num("10")}, {Amount: 5, Percent: num("10")}})
	if want := []calc.Amount{0, 0, 0, 0, 1, 1}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestTaxIsRoundedOnceForEachRate(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var lines, mirror []calc.Taxable
		for _, amount := range rapid.SliceOfN(rapid.Int64Range(-5000, 20000), 1, 9).Draw(t, "amounts") {
			percent := num(oneOf(t, "8.25", "20", "7.375", "0"))
			lines, mirror = append(lines, calc.Taxable{Amount: calc.Amount(amount), Percent: percent}), append(mirror, calc.Taxable{Amount: calc.Amount(-amount), Percent: percent})
		}
		taxes, mirrored := calc.Tax(lines), calc.Tax(mirror)
		exact, shared := map[string]decimal.Decimal{}, map[string]calc.Amount{}
		for i, l := range lines {
			own, rate := decimal.New(int64(l.Amount), -2).Mul(l.Percent), l.Percent.String()
			if !own.Sub(decimal.NewFromInt(int64(taxes[i]))).Abs().LessThan(num("1")) {
				t.Fatalf("line %d has %d of tax, a whole unit from %s", i, taxes[i], own)
			}
			exact[rate], shared[rate] = exact[rate].Add(own), shared[rate]+taxes[i]
		}
		for i, l := range lines {
			rate := l.Percent.String()
			if int64(shared[rate]) != exact[rate].Round(0).IntPart() || mirrored[i] != -taxes[i] {
				t.Fatalf("at %s%%, %v of exactly %s, mirrored as %v", rate, taxes, exact[rate], mirrored)
			}
		}
	})
}
