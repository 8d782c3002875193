package batch

import (
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"meterbook/internal/fileformat/readingfile"
	"meterbook/internal/rental"
)

// DialCount gives a tracker's count as the meter's dial would show it, or nil if it counts something else.
func DialCount(counter *rental.FeedCounter, m *rental.Meter) *rental.FeedCount {
	value, ok := readingfile.Convert(counter.Given, readingfile.Unit(counter.Measure), units[m.Kind], int32(m.Precision))
	if !ok {
		return nil
	}
	return &rental.FeedCount{Value: withOffset(value, m).Round(int32(m.Precision)), ReadAt: counter.ReadAt}
}

func withOffset(tracked decimal.Decimal, m *rental.Meter) decimal.Decimal {
	if m.TrackerOffset == nil {
		return tracked
	}
	return tracked.Add(*m.TrackerOffset)
}

// NewInFeed gives the matched rows of a poll that are worth a batch, and the counters that have changed.
// A provider gives its last count again and again, and lists machines that are not ours.
func NewInFeed(feed rental.ID, rows []*rental.BatchRow, known []*rental.FeedCounter) (fresh []*rental.BatchRow, changed []*rental.FeedCounter) {
	byName := map[string]*rental.FeedCounter{}
	for _, counter := range known {
		byName[counter.Counter] = counter
	}
	for _, row := range rows {
		counter := counterOf(feed, row)
		last := byName[counter.Counter]
		if last != nil && saysTheSame(counter, last) {
			continue
		}
		if last == nil || worthBatching(row, counter, last) {
			row.Position = len(fresh) + 1
			fresh = append(fresh, row)
		} else {
			counter.BatchedAt = last.BatchedAt
		}
		byName[counter.Counter] = counter
		changed = append(changed, counter)
	}
	return fresh, changed
}

func counterOf(feed rental.ID, row *rental.BatchRow) *rental.FeedCounter {
	name := strings.Join(names(row), "\t") + "\t" + row.MeterText
	counter := &rental.FeedCounter{FeedID: feed, Counter: storable(name), Measure: row.Measure}
	if row.Unread {
		counter.Counter += "\tunread"
		return counter
	}
	counter.Given = *row.Given
	if row.At != nil {
		counter.ReadAt = *row.At
	} else {
		counter.ReadAt = rental.TimeOf(row.On.Start(time.UTC))
	}
	counter.BatchedAt = counter.ReadAt
	if row.OtherSerial == "" {
		counter.MeterID = row.MeterID
	}
	return counter
}

// storable makes a provider's text fit an index of PostgreSQL.
func storable(name string) string {
	const longest = 1000
	name = strings.ReplaceAll(name[:min(len(name), longest)], "\x00", "")
	return strings.ToValidUTF8(name, "")
}

func saysTheSame(a, b *rental.FeedCounter) bool {
	sameMeter := a.MeterID == b.MeterID || a.MeterID != nil && b.MeterID != nil && *a.MeterID == *b.MeterID
	return sameMeter && a.ReadAt == b.ReadAt && a.Given.Equal(b.Given)
}

// worthBatching reports an unknown machine only once, and a parked one once a day.
func worthBatching(row *rental.BatchRow, counter, last *rental.FeedCounter) bool {
	if row.MeterID == nil {
		return last.MeterID != nil
	}
	newlyKnown := last.MeterID == nil && counter.MeterID != nil
	return newlyKnown || !counter.Given.Equal(last.Given) || counter.ReadAt >= last.BatchedAt+rental.Day
}
