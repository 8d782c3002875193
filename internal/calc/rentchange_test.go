package calc_test

import (
	"testing"
	"time"

	"github.com/shopspring/decimal"
	"pgregory.net/rapid"

	"meterbook/internal/calc"
)

const tenWeeks = 70 * 24 * 60

func TestAChangeOfRentLeavesEarlierTimeAloneAndNeverMakesLaterTimeCheaper(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		// In UTC no hour repeats.
		plain := calc.RentQuoteInput{
			Rates: drawRates(t, 3), Currency: "USD", OutAt: drawInstant(t, time.UTC), TimeZone: "UTC", DiscountPercent: figure(t, 30, 1),
			GraceMinutes: oneOf(t, 0, 30), DaysPerWeek: oneOf(t, 7, 6, 5), Prorate: rapid.Bool().Draw(t, "prorate"),
		}
		changed, from := plain, plain.OutAt
		for range rapid.IntRange(1, 3).Draw(t, "changes") {
			from = from.AddDate(0, 0, rapid.IntRange(1, 35).Draw(t, "days"))
			change := calc.RentChange{From: from, DiscountPercent: figure(t, 30, 1)}
			for _, rate := range plain.Rates {
				change.Prices = append(change.Prices, rate.Price.Mul(figure(t, 2, 1)).Round(2))
			}
			changed.Changes = append(changed.Changes, change)
		}
		rentTo := func(in calc.RentQuoteInput, end time.Time) decimal.Decimal {
			in.InAt = end
			return rent(t, in).Rent.Decimal()
		}
		first := changed.Changes[0].From
		if got, want := rentTo(changed, first), rentTo(plain, first); !got.Equal(want) {
			t.Fatalf("up to the change it costs %s, and without the change %s", got, want)
		}
		earlier := oneOf(t, first, from, plain.OutAt.Add(minutes(t, tenWeeks)))
		later := earlier.Add(minutes(t, oneOf(t, 60, 3*24*60, tenWeeks)))
		if before, after := rentTo(changed, earlier), rentTo(changed, later); after.LessThan(before) {
			t.Fatalf("it costs %s to %s, and %s to %s", before, earlier, after, later)
		}
	})
}

func TestAChangeToTheSamePricesChangesNothing(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		prices := []decimal.Decimal{decimal.NewFromInt(100), decimal.NewFromInt(300), decimal.NewFromInt(900)}
		in := calc.RentQuoteInput{
			Rates:    []calc.RentRate{{Unit: calc.Day, Count: 1, Price: prices[0]}, {Unit: calc.Week, Count: 1, Price: prices[1]}, {Unit: calc.Week, Count: 4, Price: prices[2]}},
			Currency: "USD", OutAt: drawInstant(t, time.UTC), TimeZone: "UTC", GraceMinutes: oneOf(t, 0, 30), DaysPerWeek: oneOf(t, 7, 6, 5),
		}
		in.InAt = in.OutAt.Add(minutes(t, tenWeeks))
		want := rent(t, in).Rent.String()
		in.Changes = []calc.RentChange{{From: in.OutAt.AddDate(0, 0, rapid.IntRange(0, 70).Draw(t, "day")), Prices: prices}}
		if got := rent(t, in); got.Rent.String() != want {
			t.Fatalf("it costs %s, and without the change %s: %v", got.Rent, want, got.Steps)
		}
	})
}
