package calc_test

import (
	"strings"
	"testing"

	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
)

// The numbers lie on and beside every half, and run past 64 bits.
func TestRoundingAndPrintingAgreeWithTheLibrary(t *testing.T) {
	for length := range 22 {
		zeros, nines := strings.Repeat("0", length), strings.Repeat("9", length)
		for _, digits := range []string{"0", "1" + zeros, "5" + zeros, "4" + nines, "9" + nines, "15" + zeros, "25" + zeros + "1", "9223372036854775807"} {
			for exponent := int32(-24); exponent <= 2; exponent++ {
				for _, places := range []int32{0, 2, 3} {
					exact := decimal.RequireFromString(digits).Shift(exponent)
					for _, d := range []decimal.Decimal{exact, exact.Neg()} {
						if got, want := (calc.Currency{Digits: places}).Round(d).String(), d.StringFixed(places); got != want {
							t.Fatalf("%s to %d places is %s, want %s", d, places, got, want)
						}
						want := d.String()
						if d.Truncate(places).Equal(d) {
							want = d.StringFixed(places)
						}
						if got := (calc.Currency{Digits: places}).Rate(d); strings.NewReplacer(",", "", "−", "-").Replace(got) != want {
							t.Fatalf("the rate %s with %d places is %s, want %s", d, places, got, want)
						}
					}
				}
			}
		}
	}
}
