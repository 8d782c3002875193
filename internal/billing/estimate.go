package billing

import (
	"meterbook/internal/calc"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// Estimate records a guess at a missing reading.
func (b *Book) Estimate(in rental.ReadingEstimateInput) (*rental.Reading, error) {
	m, err := b.dial(in.MeterID)
	if err != nil {
		return nil, err
	}
	at, err := b.moment("readAt", in.ReadAt)
	if err != nil {
		return nil, err
	}
	var r *rental.Reading
	if in.Value == nil {
		if r = b.guess(m, at); r == nil {
			return nil, refusal.New(refusal.ReadingMissing, "value", "%s has too few readings for a daily average. Give the estimate yourself.", b.meterName(m))
		}
	} else {
		r = b.blankReading(m, at, rental.FromEstimate)
		r.Value = *in.Value
	}
	if err := calc.CheckQuantity("value", r.Value); err != nil {
		return nil, err
	}
	before, after := b.neighbours(r)
	if err := b.fits(m, before, r, after, "value"); err != nil {
		return nil, err
	}
	b.keepEstimate(r)
	return r, nil
}

func (b *Book) keepEstimate(r *rental.Reading) {
	b.link(r)
	b.readingEvent(rental.ReadingRecorded, r, "estimated")
}

// guess adds the recent daily average to the last real reading. It gives nil where there is
// no average, and never more than a real reading taken since.
func (b *Book) guess(m *rental.Meter, at rental.Time) *rental.Reading {
	r := b.blankReading(m, at, rental.FromEstimate)
	before, after := b.neighbours(r)
	if before == nil {
		return nil
	}
	pace := b.pace(before, false)
	if pace.Seconds < int64(rental.Day) {
		if after == nil || after.ReadAt == before.ReadAt {
			return nil
		}
		pace = calc.Pace{Units: after.UsedSince(before.Value), Seconds: int64(after.ReadAt - before.ReadAt)}
	}
	r.Value = before.Value.Add(pace.Over(int64(at-before.ReadAt), m.Precision))
	if after != nil && after.Reached().LessThan(r.Value) {
		r.Value = after.Reached()
	}
	return r
}

// refreshed gives the estimate, or a new one at the last real count if that has overtaken it.
func (b *Book) refreshed(estimate *rental.Reading) *rental.Reading {
	if b.fresh(estimate) {
		return estimate
	}
	r := b.blankReading(b.Meters[estimate.MeterID], estimate.ReadAt, rental.FromEstimate)
	before, _ := b.neighbours(r)
	r.Value = before.Value
	return r
}

// fresh reports whether an estimate still rests on the last real reading before it.
func (b *Book) fresh(estimate *rental.Reading) bool {
	before, _ := b.neighbours(estimate)
	return before == nil || before.ID < estimate.ID || before.MeterOutEnd == nil && !before.Value.GreaterThan(estimate.Value)
}
