package billing

import (
	"slices"

	"meterbook/internal/calc"
	"meterbook/internal/rental"
)

// Project brings the next bill dates and the unbilled overage up to date. Saving calls it.
// It reads no clock, so the same facts always give the same projections.
func (b *Book) Project() {
	date := func(c *rental.Contract, t *rental.Time) *calc.Date {
		if t == nil {
			return nil
		}
		return new(t.Date(c.Zone()))
	}
	for _, c := range b.Contracts {
		c.NextBillOn = date(c, b.nextDue(c))
		for _, m := range b.meters[c.ID] {
			if m.DueOn, m.Unbilled = date(c, b.meterDue(m)), 0; m.DueOn != nil {
				m.Unbilled = b.unbilledOverage(m)
			}
			if !m.IsPool() {
				m.ClassID, m.ReadAt, m.ReadingDueOn = b.Lines[*m.LineID].ClassID, nil, nil
			}
			if s := b.openSpan(m); s != nil && !b.Meters[s.MeterID].Labour {
				m.ReadAt, m.ReadingDueOn = b.Meters[s.MeterID].ReadAt, date(c, b.readingDue(s))
			}
		}
	}
}

// unbilledOverage is 0 where the period cannot be priced. Billing it will say why.
func (b *Book) unbilledOverage(m *rental.ContractMeter) calc.Amount {
	if !slices.ContainsFunc(b.unbilledSpans(m), func(s *rental.MeterSpan) bool { return len(b.unbilled(m, s)) > 0 }) {
		return 0
	}
	p, _ := b.openPeriod(m)
	_, result, err := b.price(p)
	if err != nil {
		return 0
	}
	amount, _ := result.Overage().Amount()
	return amount
}

// readingDue gives a running span's next bill time, unless a reading in hand would close that period.
func (b *Book) readingDue(s *rental.MeterSpan) *rental.Time {
	m := b.Billing(s.MeterID)
	due := b.meterDue(m)
	if due == nil || s.StartsAt >= *due || b.closingReading(m, s, closeRule{end: *due}) != nil {
		return nil
	}
	return due
}
