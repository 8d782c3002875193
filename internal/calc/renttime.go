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
func (c rentClock) months(n int) decimal.Decimal { return c.between(c.out, addMonths(c.out, n)) }

// chargeable takes off skipped weekdays, off-rent time and the grace, and returns seconds.
func (c rentClock) chargeable(in RentQuoteInput, zone *time.Location, s *script) decimal.Decimal {
	back := toWall(in.InAt, zone)
	left := rentClock{daysPerWeek: 7}.between(c.out, back)
	terms := []string{spoken(left)}
	s.units(StepTimeOut, "Hours out", wallText(c.out)+" to "+wallText(back)+": "+spoken(left), hours(left))
	takeOff := func(kind CalculationStepKind, label, formula string, seconds decimal.Decimal) {
		if seconds.Sign() > 0 {
			left = left.Sub(seconds)
			terms = append(terms, spoken(seconds))
			s.units(kind, label, formula, hours(seconds))
		}
	}

	skipped := left.Sub(c.between(c.out, back))
	takeOff(StepSkippedDays, "Hours on days not charged", strconv.Itoa(c.daysPerWeek)+"-day week: "+spoken(skipped), skipped)
	for _, span := range in.OffRent {
		from, to := toWall(span.From, zone), toWall(span.To, zone)
		takeOff(StepOffRent, "Hours off rent", wallText(from)+" to "+wallText(to)+", "+span.Percent.String()+"% free", percentOf(c.between(from, to), span.Percent))
	}
	takeOff(StepGrace, "Hours of grace", strconv.Itoa(in.GraceMinutes)+" min", decimal.NewFromInt(int64(in.GraceMinutes)*60))
	left = atLeastZero(left)
	if len(terms) > 1 {
		s.units(StepChargeableTime, "Chargeable hours", strings.Join(terms, " − "), hours(left))
	}
	return left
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
