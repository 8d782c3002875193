package calc

import (
	"slices"
	"sync"
	"time"

	"meterbook/internal/refusal"
)

// Limits on a rental, set far above real use.
const (
	MaxRates       = 20
	MaxRateCount   = 10_000
	MaxOffRents    = 1_000
	MaxRentalYears = 30
)

var zones sync.Map

// Zone looks up an IANA time zone.
func Zone(name string) (*time.Location, error) {
	if zone, ok := zones.Load(name); ok {
		return zone.(*time.Location), nil
	}
	// "Local" and "" would make the bill depend on the server.
	zone, err := time.LoadLocation(name)
	if err != nil || name == "" || name == "Local" {
		return nil, refusal.Invalid("timeZone", "%.60q is not a time zone. Use an IANA name, such as America/Chicago.", name)
	}
	zones.Store(name, zone)
	return zone, nil
}

// CheckRates refuses rent rates that cannot price time.
func CheckRates(rates []RentRate) error {
	if len(rates) == 0 || len(rates) > MaxRates {
		return refusal.Invalid("rates", "Give 1 to %d rates.", MaxRates)
	}
	for i, r := range rates {
		err := refusal.First(CheckRate("price", r.Price), CheckQuantity("included", r.Included))
		if r.Count < 1 || r.Count > MaxRateCount {
			err = refusal.Invalid("count", "Give a count from 1 to %d.", MaxRateCount)
		}
		if !slices.Contains([]RateUnit{Hour, Day, Week, Month}, r.Unit) {
			err = refusal.Invalid("unit", "Choose HOUR, DAY, WEEK or MONTH.")
		}
		if err != nil {
			return refusal.Within(err, "rates", i)
		}
	}
	return nil
}

// CheckDaysPerWeek accepts a week of five, six or seven chargeable days.
func CheckDaysPerWeek(days int) error {
	if days < 5 || days > 7 {
		return refusal.Invalid("daysPerWeek", "Give 7, 6 (no Sundays) or 5 (no weekends).")
	}
	return nil
}

func (in RentQuoteInput) check() (currency Currency, zone *time.Location, err error) {
	if currency, err = CurrencyOf(in.Currency); err != nil {
		return currency, nil, err
	}
	if zone, err = Zone(in.TimeZone); err != nil {
		return currency, nil, err
	}
	switch {
	case in.InAt.Before(in.OutAt):
		err = refusal.Invalid("inAt", "It is before the time out, %s. Give a later time.", wallText(toWall(in.OutAt, zone)))
	case in.InAt.After(in.OutAt.AddDate(MaxRentalYears, 0, 0)):
		err = refusal.Invalid("inAt", "A rental lasts at most %d years. Check the year.", MaxRentalYears)
	case in.GraceMinutes < 0:
		err = refusal.Invalid("graceMinutes", "It cannot be negative. Give 0 or more.")
	}
	return currency, zone, refusal.First(err, CheckRates(in.Rates), CheckDaysPerWeek(in.DaysPerWeek), in.checkOffRent(),
		CheckPercent("discountPercent", in.DiscountPercent))
}

func (in RentQuoteInput) checkOffRent() error {
	if len(in.OffRent) > MaxOffRents {
		return refusal.Invalid("offRent", "Give at most %d spans.", MaxOffRents)
	}
	for i, span := range in.OffRent {
		err := CheckPercent("percent", span.Percent)
		switch {
		case !span.To.After(span.From):
			err = refusal.Invalid("to", "The span must end after it starts. Give a later time.")
		case span.From.Before(in.OutAt):
			err = refusal.Invalid("from", "The span starts before the time out. Keep it inside the rental.")
		case span.To.After(in.InAt):
			err = refusal.Invalid("to", "The span ends after the time in. Keep it inside the rental.")
		case slices.ContainsFunc(in.OffRent[:i], span.Overlaps):
			err = refusal.Invalid("from", "The span overlaps another. Shorten one of them.")
		}
		if err != nil {
			return refusal.Within(err, "offRent", i)
		}
	}
	return nil
}

// Overlaps reports whether two spans share any time.
func (o OffRent) Overlaps(other OffRent) bool {
	return o.From.Before(other.To) && other.From.Before(o.To)
}
