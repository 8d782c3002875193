package calc_test

import (
	"testing"

	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
)

// BenchmarkFiveTiers sets one graduated charge beside a bare loop that only totals the same tiers.
func BenchmarkFiveTiers(b *testing.B) {
	d := decimal.RequireFromString
	tiers := []calc.Tier{
		{UpTo: new(d("8000")), Rate: d("0.0009")}, {UpTo: new(d("12000")), Rate: d("0.0008")},
		{UpTo: new(d("20000")), Rate: d("0.0007")}, {UpTo: new(d("30000")), Rate: d("0.0006")}, {Rate: d("0.0005")},
	}
	out, in, included := d("112000"), d("148000"), d("3000")
	input := &calc.MeterInput{
		Currency: calc.Currency{Code: "USD", Digits: 2},
		Plan:     calc.MeterPlan{Mode: calc.Enhanced, Included: included, Price: calc.MeterPrice{Graduated: tiers}},
		Period:   calc.MeterPeriod{Legs: []calc.Leg{{Out: out, In: in}}, Share: calc.Whole},
	}
	check := func(b *testing.B, total decimal.Decimal) {
		b.Helper()
		if !total.Equal(d("22.30")) {
			b.Fatalf("the tiers came to %s", total)
		}
	}

	b.Run("baseline", func(b *testing.B) {
		var total decimal.Decimal
		for b.Loop() {
			used, lower := in.Sub(out), included
			total = decimal.Zero
			for _, t := range tiers {
				upper := used
				if t.UpTo != nil {
					upper = decimal.Min(used, *t.UpTo)
				}
				if upper.GreaterThan(lower) {
					total, lower = total.Add(upper.Sub(lower).Mul(t.Rate).Round(2)), upper
				}
			}
		}
		check(b, total)
	})
	for _, worded := range []bool{false, true} {
		b.Run(map[bool]string{false: "calculated", true: "worded"}[worded], func(b *testing.B) {
			var result *calc.MeterResult
			var err error
			for b.Loop() {
				if result, err = calc.Meter(input); err != nil {
					b.Fatal(err)
				}
				if worded {
					result.Explain()
				}
			}
			check(b, result.Net.Decimal())
		})
	}
}
