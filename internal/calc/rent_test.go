package calc_test

import (
	"slices"
	"testing"
	"time"

	"github.com/shopspring/decimal"
	"pgregory.net/rapid"

	"meterbook/internal/calc"
)

// These change their clocks at 02:00, at midnight, by half an hour, and never.
var testZones = []string{"America/Chicago", "America/Santiago", "Australia/Lord_Howe", "UTC"}

func drawZone(t *rapid.T) *time.Location {
	zone, err := calc.Zone(oneOf(t, testZones...))
	if err != nil {
		t.Fatal(err)
	}
	return zone
}

func minutes(t *rapid.T, most int) time.Duration {
	return time.Duration(rapid.IntRange(0, most).Draw(t, "minutes")) * time.Minute
}

// drawInstant favours the ends of months, and reaches a leap year.
func drawInstant(t *rapid.T, zone *time.Location) time.Time {
	month, day := time.Month(rapid.IntRange(1, 36).Draw(t, "month")), oneOf(t, 31, 30, 29, 28, 1, 6, 8, 13)
	return time.Date(2026, month, day, 0, 0, 0, 0, zone).Add(minutes(t, 47) * 30)
}

func drawRates(t *rapid.T, most int) (rates []calc.RentRate) {
	for range rapid.IntRange(1, most).Draw(t, "rates") {
		unit, count := oneOf(t, calc.Day, calc.Week, calc.Month, calc.Hour), rapid.IntRange(1, 4).Draw(t, "count")
		usual := map[calc.RateUnit]int64{calc.Hour: 1, calc.Day: 5, calc.Week: 15, calc.Month: 45}[unit] * int64(count)
		rates = append(rates, calc.RentRate{Unit: unit, Count: count, Price: figure(t, usual, 0).Add(decimal.NewFromInt(usual/2 + 1)), Included: figure(t, 9, 0)})
	}
	return rates
}

func rent(t *rapid.T, in calc.RentQuoteInput) *calc.RentCalculation {
	r, err := calc.QuoteRent(in)
	if err != nil {
		t.Fatalf("%+v: %v", in, err)
	}
	return r
}

func TestAnEarlierReturnNeverCostsMoreRent(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		zone := drawZone(t)
		in := calc.RentQuoteInput{
			Rates: drawRates(t, 5), Currency: "USD", OutAt: drawInstant(t, zone), TimeZone: zone.String(),
			GraceMinutes: oneOf(t, 0, 30), DaysPerWeek: oneOf(t, 7, 6, 5), Prorate: rapid.Bool().Draw(t, "prorate"),
		}
		from := in.OutAt.Add(minutes(t, 20*24*60))
		span := calc.OffRent{From: from, To: from.Add(minutes(t, 20*24*60)), Percent: figure(t, 100, 1)}
		least := decimal.Zero
		for in.InAt = in.OutAt; in.InAt.Before(in.OutAt.AddDate(0, 5, 0)); in.InAt = in.InAt.Add(time.Hour + oneOf[time.Duration](t, 5, 1, 11, 0)*24*time.Hour + minutes(t, 24*60)) {
			if cut := slices.MinFunc([]time.Time{span.To, in.InAt}, time.Time.Compare); cut.After(from) {
				in.OffRent = []calc.OffRent{{From: from, To: cut, Percent: span.Percent}}
			}
			r := rent(t, in)
			if r.Rent.Decimal().LessThan(least) {
				t.Fatalf("%+v costs %s, and an earlier return %s", in, r.Rent, least)
			}
			least = r.Rent.Decimal()
		}
	})
}

// monthsLater keeps the day of the month, or takes the last of a shorter month.
func monthsLater(t time.Time, n int) time.Time {
	last := time.Date(t.Year(), t.Month()+time.Month(n)+1, 0, 0, 0, 0, 0, time.UTC)
	return time.Date(last.Year(), last.Month(), min(t.Day(), last.Day()), t.Hour(), t.Minute(), 0, 0, time.UTC)
}

// halfHours walks the time and counts the half hours on chargeable days.
func halfHours(from, to time.Time, daysPerWeek int) (n int) {
	for ; from.Before(to); from = from.Add(30 * time.Minute) {
		if day := from.Weekday(); (day != time.Sunday || daysPerWeek == 7) && (day != time.Saturday || daysPerWeek >= 6) {
			n++
		}
	}
	return n
}

func TestTheMixIsAsCheapAsBruteForceFinds(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		in := calc.RentQuoteInput{Rates: drawRates(t, 3), Currency: "JPY", OutAt: drawInstant(t, time.UTC), TimeZone: "UTC", DaysPerWeek: oneOf(t, 7, 6, 5)}
		in.InAt = in.OutAt.AddDate(0, 0, oneOf(t, 0, 2, 5, 9, 27, 29, 33, 58)).Add(minutes(t, 96) * 30)
		// Months are tried first, so that the rest knows what they leave.
		slices.SortStableFunc(in.Rates, func(a, b calc.RentRate) int {
			first := map[calc.RateUnit]int{calc.Month: -2, calc.Week: -1, calc.Hour: 1}
			return first[a.Unit] - first[b.Unit]
		})
		needed := max(halfHours(in.OutAt, in.InAt, in.DaysPerWeek), 1)
		bestPrice, bestIncluded := int64(1<<62), int64(0)
		var try func(i, months, covered int, price, included int64)
		try = func(i, months, covered int, price, included int64) {
			if covered >= needed && (price < bestPrice || price == bestPrice && included > bestIncluded) {
				bestPrice, bestIncluded = price, included
			}
			if covered >= needed || i == len(in.Rates) || price > bestPrice {
				return
			}
			r := in.Rates[i]
			more, longer := months, covered+r.Count*map[calc.RateUnit]int{calc.Hour: 2, calc.Day: 48, calc.Week: 48 * in.DaysPerWeek}[r.Unit]
			if r.Unit == calc.Month {
				more += r.Count
				longer = halfHours(in.OutAt, monthsLater(in.OutAt, more), in.DaysPerWeek)
			}
			try(i, more, longer, price+r.Price.IntPart(), included+r.Included.IntPart())
			try(i+1, months, covered, price, included)
		}
		if hourly := slices.IndexFunc(in.Rates, func(r calc.RentRate) bool { return r.Unit == calc.Hour }); hourly >= 0 {
			in.Rates = in.Rates[:hourly+1] // two would take too long to search
		}
		try(0, 0, 0, 0, 0)
		if r := rent(t, in); r.Rent.Decimal().IntPart() != bestPrice || r.Included.IntPart() != bestIncluded {
			t.Fatalf("%+v costs %s with %s included, want %d with %d", in, r.Rent, r.Included, bestPrice, bestIncluded)
		}
	})
}

func TestCyclesAddUpToTheRentAndItsWaiver(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		in := calc.RentInput{WaiverPercent: figure(t, 20, 2).Add(num("1")), RentQuoteInput: calc.RentQuoteInput{
			Rates: drawRates(t, 4), Currency: "USD", OutAt: drawInstant(t, time.UTC), TimeZone: "UTC", DaysPerWeek: 7, Prorate: sometimes(t),
		}}
		var rents, waivers decimal.Decimal
		for range 4 {
			in.InAt = in.OutAt.Add(minutes(t, 90*24) * 60) // a return may be dated before the last cycle
			r, waiver, err := calc.RentDue(in)
			if err != nil {
				t.Fatal(err)
			}
			in.Priors = append(in.Priors, calc.Prior{Amount: r.Net})
			rents, waivers = rents.Add(r.Net.Decimal()), waivers.Add(waiver[0].Amount.Decimal())
		}
		if want := rent(t, in.RentQuoteInput).Rent.Decimal(); !rents.Equal(want) || !waivers.Equal(want.Mul(in.WaiverPercent).Shift(-2).Round(2)) {
			t.Fatalf("rent %s of %s, with a waiver of %s at %s%%", rents, want, waivers, in.WaiverPercent)
		}
	})
}
