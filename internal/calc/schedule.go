package calc

import "time"

// Schedule cuts time into half-open billing periods on a zone's wall clock.
// Every boundary is counted from the anchor, so a short month never shifts the later ones.
type Schedule struct {
	Anchor time.Time
	Zone   *time.Location
	// A period is this many Months or, when that is 0, this many Days.
	Months, Days int
}

// Boundary gives the start of period n. Period 0 starts at the anchor; n may be negative.
func (s Schedule) Boundary(n int) time.Time {
	if n == 0 {
		return s.Anchor
	}
	return fromWall(s.wallBoundary(n), s.Zone)
}

func (s Schedule) wallBoundary(n int) time.Time {
	wall := toWall(s.Anchor, s.Zone)
	if s.Months > 0 {
		return addMonths(wall, n*s.Months)
	}
	return wall.AddDate(0, 0, n*s.Days)
}

// SkippedMinutes is 0 unless t is a boundary that fell in the hour which a clock change skips.
// Then it is how much later than that boundary the clock shows at t, a minute begun counting whole.
func (s Schedule) SkippedMinutes(t time.Time) int {
	if changed, _ := t.In(s.Zone).ZoneBounds(); !changed.Equal(t) {
		return 0
	}
	n := s.Index(t)
	if !s.Boundary(n).Equal(t) {
		return 0
	}
	return int((toWall(t, s.Zone).Sub(s.wallBoundary(n)) + time.Minute - 1) / time.Minute)
}

// Index gives the period that t lies in.
func (s Schedule) Index(t time.Time) int {
	n, _ := s.period(t)
	return n
}

func (s Schedule) period(t time.Time) (n int, end time.Time) {
	const averageMonth = 2_629_746
	n = int((t.Unix() - s.Anchor.Unix()) / int64(s.Months*averageMonth+s.Days*daySeconds))
	for s.Boundary(n).After(t) {
		n--
	}
	for end = s.Boundary(n + 1); !end.After(t); end = s.Boundary(n + 1) {
		n++
	}
	return n, end
}

// Next gives the end of the period that t lies in.
func (s Schedule) Next(t time.Time) time.Time {
	_, end := s.period(t)
	return end
}

// Share adds up, period by period, the days from one instant to another over the days of the
// whole period. It is negative when time runs backwards, as it does for a refund.
func (s Schedule) Share(from, to time.Time) (Share, error) {
	if to.Before(from) {
		share, err := s.Share(to, from)
		return Share{-share.Numerator, share.Denominator}, err
	}
	total := Share{0, 1}
	for n := s.Index(from); from.Before(to); n++ {
		start, end := s.Boundary(n), s.Boundary(n+1)
		until := end
		if to.Before(end) {
			until = to
		}
		part := Share{s.days(from, until), s.days(start, end)}
		if part.Numerator == part.Denominator {
			part = Whole
		}
		var err error
		if total, err = total.plus(part); err != nil {
			return Share{}, err
		}
		from = until
	}
	return total, nil
}

func (s Schedule) days(from, to time.Time) int {
	midnight := func(t time.Time) int64 { return toWall(t, s.Zone).Truncate(24 * time.Hour).Unix() }
	return int((midnight(to) - midnight(from)) / daySeconds)
}
