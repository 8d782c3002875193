package rental

import (
	"strconv"
	"strings"

	"meterbook/internal/refusal"
)

// Cycle is the length of a billing period: one of those below, or a number of weeks or months such as "6×MONTHLY".
type Cycle string

// The billing cycles that the API names.
const (
	Weekly     Cycle = "WEEKLY"
	FourWeekly Cycle = "EVERY_28_DAYS"
	Monthly    Cycle = "MONTHLY"
	Quarterly  Cycle = "QUARTERLY"
	Yearly     Cycle = "YEARLY"
)

const maxCycleCount = 120

// Times gives a cycle of some weeks or months.
func (c Cycle) Times(field string, count int) (Cycle, error) {
	unit, _ := c.parts()
	switch err := CheckRange(field, count, 1, maxCycleCount); {
	case err != nil:
		return "", err
	case count == 1:
		return unit, nil
	case unit != Weekly && unit != Monthly:
		return "", refusal.Invalid(field, "Only weeks and months are counted. Make the cycle WEEKLY or MONTHLY.")
	}
	return Cycle(strconv.Itoa(count)+"×") + unit, nil
}

func (c Cycle) parts() (unit Cycle, count int) {
	number, name, counted := strings.Cut(string(c), "×")
	if !counted {
		return c, 1
	}
	count, _ = strconv.Atoi(number) // Times wrote it
	return Cycle(name), count
}

// length gives a period's months or, where that is 0, its days.
func (c Cycle) length() (months, days int) {
	switch unit, count := c.parts(); unit {
	case Weekly:
		return 0, 7 * count
	case FourWeekly:
		return 0, 28
	case Quarterly:
		return 3, 0
	case Yearly:
		return 12, 0
	default:
		return count, 0
	}
}

// Every reads "every month" or "every 2 weeks".
func (c Cycle) Every() string {
	months, days := c.length()
	count, unit := months, "month"
	if months == 0 {
		count, unit = days/7, "week"
	}
	if count == 1 {
		return "every " + unit
	}
	return "every " + strconv.Itoa(count) + " " + unit + "s"
}

// HalfInDays is half of a cycle that is shorter than four weeks, and otherwise 0.
func (c Cycle) HalfInDays() int {
	if _, days := c.length(); days < 28 {
		return days / 2
	}
	return 0
}

// CycleUnit is the meters' cycle without its count.
func (t ContractTerms) CycleUnit() Cycle {
	unit, _ := t.Cycle.parts()
	return unit
}

// CycleCount is how many of CycleUnit make a period.
func (t ContractTerms) CycleCount() int {
	_, count := t.Cycle.parts()
	return count
}

// BaseCycleUnit is the base charge's cycle without its count.
func (t ContractTerms) BaseCycleUnit() Cycle {
	unit, _ := t.BaseCycle.parts()
	return unit
}

// BaseCycleCount is how many of BaseCycleUnit make a period.
func (t ContractTerms) BaseCycleCount() int {
	_, count := t.BaseCycle.parts()
	return count
}
