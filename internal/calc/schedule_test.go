package calc_test

import (
	"math/big"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"meterbook/internal/calc"
)

func TestBoundaries(t *testing.T) {
	for _, c := range []struct {
		name, zone   string
		months, days int
		boundaries   string
	}{
		{"the 31st", "UTC", 1, 0, "2026-01-31T00:00Z 2026-02-28T00:00Z 2026-03-31T00:00Z 2026-04-30T00:00Z 2026-05-31T00:00Z"},
		{"the 30th in a leap year", "UTC", 1, 0, "2028-01-30T00:00Z 2028-02-29T00:00Z 2028-03-30T00:00Z"},
		{"the 29th in a common year", "UTC", 1, 0, "2027-01-29T00:00Z 2027-02-28T00:00Z 2027-03-29T00:00Z"},
		{"the 28th of February is no month end", "UTC", 1, 0, "2026-02-28T00:00Z 2026-03-28T00:00Z"},
		{"quarters", "UTC", 3, 0, "2027-08-31T00:00Z 2027-11-30T00:00Z 2028-02-29T00:00Z 2028-05-31T00:00Z"},
		{"years from a leap day", "UTC", 12, 0, "2028-02-29T00:00Z 2029-02-28T00:00Z 2030-02-28T00:00Z 2031-02-28T00:00Z 2032-02-29T00:00Z"},
		{"the clocks go back", "America/Chicago", 0, 28, "2026-10-10T08:00-05:00 2026-11-07T08:00-06:00"},
		{"a time that is skipped", "America/Chicago", 0, 28, "2026-02-08T02:30-06:00 2026-03-08T03:00-05:00 2026-04-05T02:30-05:00"},
		{"a midnight that is skipped", "America/Santiago", 1, 0, "2026-08-06T00:00-04:00 2026-09-06T01:00-03:00 2026-10-06T00:00-03:00"},
	} {
		zone, err := calc.Zone(c.zone)
		if err != nil {
			t.Fatal(err)
		}
		s := calc.Schedule{Zone: zone, Months: c.months, Days: c.days}
		for n, text := range strings.Fields(c.boundaries) {
			want, err := time.Parse("2006-01-02T15:04Z07:00", text)
			if n == 0 {
				s.Anchor = want
			}
			if got := s.Boundary(n); err != nil || !got.Equal(want) {
				t.Errorf("%s: period %d starts at %s, want %s", c.name, n, got, text)
			}
		}
	}
}

func TestPeriodsCoverTimeOnce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		zone := drawZone(t)
		s := calc.Schedule{Anchor: drawInstant(t, zone), Zone: zone, Months: oneOf(t, 1, 3, 12, 0)}
		if s.Months == 0 {
			s.Days = 28
		}
		n := rapid.IntRange(-30, 60).Draw(t, "period")
		start, end := s.Boundary(n), s.Boundary(n+1)
		if s.Index(start) != n || s.Index(end.Add(-time.Second)) != n || !s.Next(start).Equal(end) {
			t.Fatalf("period %d is not %s to %s", n, start, end)
		}
		if day := start.In(zone).Day(); s.Months > 0 && day != monthsLater(s.Anchor.In(zone), n*s.Months).Day() {
			t.Fatalf("period %d from %s starts on day %d", n, s.Anchor, day)
		}

		// However three periods are cut, forwards or back, the shares add up to three.
		total, from := new(big.Rat), start
		for _, to := range []time.Time{start.Add(minutes(t, 100*24) * 60), start.Add(minutes(t, 100*24) * 60), s.Boundary(n + 3)} {
			share, err := s.Share(from, to)
			if err != nil {
				t.Fatal(err)
			}
			total.Add(total, big.NewRat(int64(share.Numerator), int64(share.Denominator)))
			from = to
		}
		if total.RatString() != "3" {
			t.Fatalf("the shares add up to %s", total)
		}
	})
}
