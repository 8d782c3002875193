package billing

import (
	"meterbook/internal/calc"
	"meterbook/internal/rental"
)

// nextBoundary gives the end of the period that t lies in, or of the contract if that comes first.
func nextBoundary(c *rental.Contract, cycle rental.Cycle, t rental.Time) rental.Time {
	s := c.Schedule(cycle)
	next := rental.TimeOf(s.Next(t.In(s.Zone)))
	if end := lastDayEnd(c); end != nil && t < *end {
		return min(next, *end)
	}
	return next
}

// periodStart gives the start of the period that t lies in.
func periodStart(c *rental.Contract, cycle rental.Cycle, t rental.Time) rental.Time {
	s := c.Schedule(cycle)
	return rental.TimeOf(s.Boundary(s.Index(t.In(s.Zone))))
}

// lastDayEnd is when a term that does not renew runs out.
func lastDayEnd(c *rental.Contract) *rental.Time {
	if c.Terms.RenewMonths > 0 {
		return nil
	}
	return c.TermEnd()
}

func shareOf(c *rental.Contract, cycle rental.Cycle, from, to rental.Time) (calc.Share, error) {
	if from == *c.StartsAt && to > from && !c.Terms.ProrateFirstPeriod {
		from = periodStart(c, cycle, from)
	}
	s := c.Schedule(cycle)
	return s.Share(from.In(s.Zone), to.In(s.Zone))
}

// instant gives a day's bill time: its period boundary if it has one, else its midnight.
func instant(c *rental.Contract, day calc.Date) rental.Time {
	midnight := rental.TimeOf(day.Start(c.Zone()))
	s := c.Schedule(c.Terms.Cycle)
	if boundary := rental.TimeOf(s.Next((midnight - 1).In(s.Zone))); boundary.Date(s.Zone) == day {
		return boundary
	}
	return midnight
}

// periodDays words a period for people, who think of its last day rather than the day after.
func periodDays(c *rental.Contract, from, to rental.Time) (first, last calc.Date) {
	from, to = min(from, to), max(from, to)
	return from.Date(c.Zone()), max(from, to-1).Date(c.Zone())
}

func periodText(c *rental.Contract, from, to rental.Time) string {
	first, last := periodDays(c, from, to)
	return first.Long() + " to " + last.Long()
}
