package scalar

import (
	"time"

	"github.com/99designs/gqlgen/graphql"

	"meterbook/internal/calc"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// MarshalExactTime keeps the time's own offset.
func MarshalExactTime(t time.Time) graphql.Marshaler {
	return graphql.MarshalString(t.Format(time.RFC3339Nano))
}

// UnmarshalExactTime insists on an offset: without one, the instant would be a guess.
func UnmarshalExactTime(v any) (time.Time, error) {
	text, _ := v.(string)
	t, err := time.Parse(time.RFC3339, text)
	if err != nil || t.Year() < 1900 || t.Year() > 2999 {
		return time.Time{}, refusal.Invalid("", "%.40q is not a time from 1900 to 2999 with its offset. Write it like 2026-03-31T16:30:00-05:00.", text)
	}
	return t, nil
}

// MarshalTime writes a stored instant in UTC.
func MarshalTime(t rental.Time) graphql.Marshaler { return graphql.MarshalString(t.String()) }

// UnmarshalTime drops the fraction of a second.
func UnmarshalTime(v any) (rental.Time, error) {
	t, err := UnmarshalExactTime(v)
	return rental.TimeOf(t), err
}

// MarshalDate writes YYYY-MM-DD.
func MarshalDate(d calc.Date) graphql.Marshaler { return graphql.MarshalString(string(d)) }

// UnmarshalDate reads YYYY-MM-DD.
func UnmarshalDate(v any) (calc.Date, error) {
	text, _ := v.(string)
	return calc.ParseDate("", text)
}
