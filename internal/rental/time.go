package rental

import (
	"time"

	"meterbook/internal/calc"
)

// Time is an instant in whole seconds since 1970 UTC, which both databases store and compare alike.
type Time int64

// Day is 24 hours, whatever the wall clock does.
const Day Time = 24 * 60 * 60

// TimeOf drops the fraction of a second.
func TimeOf(t time.Time) Time { return Time(t.Unix()) }

// In gives the instant on a zone's wall clock.
func (t Time) In(zone *time.Location) time.Time { return time.Unix(int64(t), 0).In(zone) }

// Date gives the day that the instant falls on in a zone.
func (t Time) Date(zone *time.Location) calc.Date { return calc.DateOf(t.In(zone)) }

func (t Time) String() string { return t.In(time.UTC).Format(time.RFC3339) }
