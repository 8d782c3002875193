package calc

import (
	"strings"
	"testing"

	"github.com/shopspring/decimal"
)

// The numbers lie on both sides of what 64 bits hold.
func TestProductsAndWideNumbersAreExact(t *testing.T) {
	var numbers []decimal.Decimal
	for length := range 20 {
		for _, digits := range []string{"9" + strings.Repeat("9", length), "5" + strings.Repeat("0", length)} {
			for _, exponent := range []int32{-12, -8, -3, 0, 2} {
				numbers = append(numbers, decimal.RequireFromString(digits).Shift(exponent))
			}
		}
	}
	numbers = append(numbers, decimal.Decimal{}, one)
	for _, rate := range numbers {
		for _, quantity := range numbers {
			for _, q := range []decimal.Decimal{quantity, quantity.Neg()} {
				if got, want := (Currency{Digits: 2}).product(q, rate).String(), q.Mul(rate).StringFixed(2); got != want {
					t.Fatalf("%s × %s is %s, want %s", q, rate, got, want)
				}
			}
		}
		if CheckRate("", rate) != nil {
			continue
		}
		w := widen(rate)
		if got := decimal.NewFromUint64(w.high).Mul(decimal.RequireFromString("18446744073709551616")).Add(decimal.NewFromUint64(w.low)); !got.Equal(rate.Shift(RateDecimals)) {
			t.Fatalf("%s is widened to %s", rate, got)
		}
	}
}
