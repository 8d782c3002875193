package calc

import (
	"time"

	"meterbook/internal/refusal"
)

// Date is a calendar day as YYYY-MM-DD, so that it sorts as text.
type Date string

// DateOf gives the day on t's own wall clock.
func DateOf(t time.Time) Date {
	year, month, day := t.Date()
	if year < 0 || year > 9999 {
		return Date(t.Format(time.DateOnly))
	}
	// Format and Parse would be a third of what it takes to find a contract's next bill date.
	digit := func(n int) byte { return '0' + byte(n%10) }
	return Date([]byte{digit(year / 1000), digit(year / 100), digit(year / 10), digit(year), '-', digit(int(month) / 10), digit(int(month)), '-', digit(day / 10), digit(day)})
}

// ParseDate accepts YYYY-MM-DD only.
func ParseDate(field, text string) (Date, error) {
	t, err := time.Parse(time.DateOnly, text)
	if err != nil || t.Year() < 1900 || t.Year() > 2999 {
		return "", refusal.Invalid(field, "%.40q is not a date from 1900 to 2999. Write it as YYYY-MM-DD, such as 2026-03-31.", text)
	}
	return Date(text), nil
}

// Start gives the first instant of the day in a zone.
func (d Date) Start(zone *time.Location) time.Time { return fromWall(d.wall(), zone) }

// AddDays moves along the calendar.
func (d Date) AddDays(n int) Date { return DateOf(d.wall().AddDate(0, 0, n)) }

// AddMonths keeps the day of the month, or takes the last day of a shorter month.
func (d Date) AddMonths(n int) Date { return DateOf(addMonths(d.wall(), n)) }

// DaysUntil is negative when later is the earlier day.
func (d Date) DaysUntil(later Date) int {
	return int((later.wall().Unix() - d.wall().Unix()) / daySeconds)
}

// Long writes the date as people read it: 31 Jan 2026.
func (d Date) Long() string { return d.wall().Format("2 Jan 2006") }

func (d Date) wall() time.Time {
	if len(d) != len(time.DateOnly) {
		return time.Time{}
	}
	two := func(at int) int { return int(d[at]-'0')*10 + int(d[at+1]-'0') }
	return time.Date(two(0)*100+two(2), time.Month(two(5)), two(8), 0, 0, 0, 0, time.UTC)
}

const (
	hourSeconds = 60 * 60
	daySeconds  = 24 * hourSeconds
)

// toWall restates what a zone's clock shows as a UTC time, where every day has 24 hours.
func toWall(t time.Time, zone *time.Location) time.Time {
	_, offset := t.In(zone).Zone()
	return t.UTC().Add(time.Duration(offset) * time.Second)
}

// fromWall is the way back. A time that a clock change skips becomes the moment of the change.
func fromWall(wall time.Time, zone *time.Location) time.Time {
	year, month, day := wall.Date()
	hour, minute, second := wall.Clock()
	t := time.Date(year, month, day, hour, minute, second, wall.Nanosecond(), zone)
	start, end := t.ZoneBounds()
	switch shown := toWall(t, zone); {
	case shown.Before(wall):
		return end
	case shown.After(wall):
		return start
	}
	return t
}

func addMonths(wall time.Time, n int) time.Time {
	moved := wall.AddDate(0, n, 0)
	if moved.Day() != wall.Day() {
		return moved.AddDate(0, 0, -moved.Day())
	}
	return moved
}
