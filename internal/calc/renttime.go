package calc

import (
	"strconv"
	"strings"
	"time"

	"github.com/shopspring/decimal"
)

var (
	anHour = decimal.NewFromInt(hourSeconds)
	aDay   = decimal.NewFromInt(daySeconds)
)

// rentClock counts chargeable time on the wall clock. Its times come from toWall.
type rentClock struct {
	out         time.Time
	daysPerWeek int
	// monthsPast are the calendar months that earlier prices have charged. Months count on from there.
	monthsPast int
}

// since counts the seconds on chargeable weekdays from a Monday long ago.
func (c rentClock) since(wall time.Time) decimal.Decimal {
	const week = 7 * daySeconds
	elapsed := wall.Unix() - time.Time{}.Unix() // 1 January of year 1 was a Monday
	workWeek := int64(c.daysPerWeek) * daySeconds
	if elapsed%week >= workWeek {
		return decimal.NewFromInt((elapsed/week + 1) * workWeek)
	}
	return withFraction(elapsed/week*workWeek+elapsed%week, wall)
}

func withFraction(seconds int64, t time.Time) decimal.Decimal {
	return plus(decimal.NewFromInt(seconds), decimal.New(int64(t.Nanosecond()), -9))
}

// between is never negative, although the wall clock repeats an hour once a year.
func (c rentClock) between(from, to time.Time) decimal.Decimal {
	return atLeastZero(c.since(to).Sub(c.since(from)))
}

// months gives the chargeable seconds in the first n calendar months.
func (c rentClock) months(n int) decimal.Decimal {
	return c.between(addMonths(c.out, c.monthsPast), addMonths(c.out, c.monthsPast+n))
}

// after gives the clock for the time that follows some chargeable seconds.
func (c rentClock) after(seconds decimal.Decimal) rentClock {
	past := 0
	for !c.months(past + 1).GreaterThan(seconds) {
		past++
	}
	c.monthsPast += past
	return c
}

// timeOut is a rental's seconds, what comes off them, and what is left to charge.
type timeOut struct {
	zone                      *time.Location
	all, skipped, grace, left decimal.Decimal
	offRent                   []decimal.Decimal
}

// wall gives the time on the clock that rent is counted to.
func (in *RentQuoteInput) wall(t time.Time, zone *time.Location) time.Time {
	if t.Equal(in.InAt) {
		return toWall(t, zone).Add(-time.Duration(in.SkippedMinutes) * time.Minute)
	}
	return toWall(t, zone)
}

// chargeable takes off skipped weekdays, off-rent time and the grace.
func (c rentClock) chargeable(in RentQuoteInput, zone *time.Location) timeOut {
	back := in.wall(in.InAt, zone)
	t := timeOut{zone: zone, all: rentClock{daysPerWeek: 7}.between(c.out, back), left: c.between(c.out, back), grace: decimal.NewFromInt(int64(in.GraceMinutes) * 60)}
	t.skipped = t.all.Sub(t.left)
	for _, span := range in.OffRent {
		free := percentOf(c.between(toWall(span.From, zone), in.wall(span.To, zone)), span.Percent)
		t.offRent, t.left = append(t.offRent, free), t.left.Sub(free)
	}
	t.left = atLeastZero(t.left.Sub(t.grace))
	return t
}

func (t timeOut) explain(in RentQuoteInput, s *script) {
	between := func(from, to time.Time) string {
		return wallText(toWall(from, t.zone)) + " to " + wallText(in.wall(to, t.zone))
	}
	terms := []string{spoken(t.all)}
	label := "Hours out"
	if in.Pieces > 0 {
		label += ", " + CountedPieces(in.Pieces)
	}
	s.units(StepTimeOut, label, between(in.OutAt, in.InAt)+": "+terms[0], hours(t.all))
	takeOff := func(kind CalculationStepKind, label, formula string, seconds decimal.Decimal) {
		if seconds.Sign() > 0 {
			terms = append(terms, spoken(seconds))
			s.units(kind, label, formula, hours(seconds))
		}
	}
	takeOff(StepSkippedDays, "Hours on days not charged", strconv.Itoa(in.DaysPerWeek)+"-day week: "+spoken(t.skipped), t.skipped)
	for i, span := range in.OffRent {
		takeOff(StepOffRent, "Hours off rent", between(span.From, span.To)+", "+span.Percent.String()+"% free", t.offRent[i])
	}
	takeOff(StepGrace, "Hours of grace", strconv.Itoa(in.GraceMinutes)+" min", t.grace)
	if len(terms) > 1 {
		s.units(StepChargeableTime, "Chargeable hours", strings.Join(terms, " − "), hours(t.left))
	}
}

func hours(seconds decimal.Decimal) decimal.Decimal { return seconds.DivRound(anHour, 2) }

func wallText(wall time.Time) string { return wall.Format("2 Jan 2006 15:04") }

// spoken writes seconds as "9 d 2 h 5 min", counting a minute begun.
func spoken(seconds decimal.Decimal) string {
	minutes := ceilDiv(seconds, decimal.NewFromInt(60)).IntPart()
	var parts []string
	for _, part := range []struct {
		n    int64
		unit string
	}{{minutes / (24 * 60), " d"}, {minutes / 60 % 24, " h"}, {minutes % 60, " min"}} {
		if part.n > 0 {
			parts = append(parts, strconv.FormatInt(part.n, 10)+part.unit)
		}
	}
	if len(parts) == 0 {
		return "0 min"
	}
	return strings.Join(parts, " ")
}
