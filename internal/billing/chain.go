package billing

import (
	"slices"

	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
	"meterbook/internal/rental"
)

// A meter's chain is its readings that count, in order. Estimates are in it, but are nobody's neighbour.

// HabitWindow is how far back a meter's recent usage is looked for.
const HabitWindow = 90 * rental.Day

// neighbours gives the real readings on either side of r, which need not be in the chain.
func (b *Book) neighbours(r *rental.Reading) (before, after *rental.Reading) {
	for _, o := range b.chains[r.MeterID] {
		switch order := o.Compare(r); {
		case o.Estimated() || order == 0:
		case order < 0:
			before = o
		default:
			return before, o
		}
	}
	return before, nil
}

// ReadingAt gives the last real reading at or before a time, or nil.
func (b *Book) ReadingAt(meterID rental.ID, at rental.Time) *rental.Reading {
	before, _ := b.neighbours(&rental.Reading{MeterID: meterID, ReadAt: at + 1})
	return before
}

// countOf gives a reading's value or, where there is none before, the meter's opening count.
func countOf(m *rental.Meter, r *rental.Reading) decimal.Decimal {
	if r == nil {
		return m.Opening
	}
	return r.Value
}

// link puts a reading in its chain, and moves the meter's count and LTD with it.
func (b *Book) link(r *rental.Reading) {
	chain := b.chains[r.MeterID]
	at, _ := slices.BinarySearchFunc(chain, r, (*rental.Reading).Compare)
	b.chains[r.MeterID] = slices.Insert(chain, at, r)
	b.Readings[r.ID], b.places[r.Place] = r, r
	b.New.Readings = append(b.New.Readings, r)
	if r.Estimated() {
		return
	}
	m := b.Meters[r.MeterID]
	m.LTD = m.LTD.Add(b.contribution(r))
	if r.Added != nil {
		b.shiftLabour(r, *r.Added)
	}
	if _, after := b.neighbours(r); after == nil {
		m.Current, m.ReadAt = r.Value, new(r.ReadAt)
	}
}

// unlink supersedes a reading, which then counts nowhere.
func (b *Book) unlink(r *rental.Reading) {
	if !r.Estimated() {
		m := b.Meters[r.MeterID]
		m.LTD = m.LTD.Sub(b.contribution(r))
		if r.Added != nil {
			b.shiftLabour(r, r.Added.Neg())
		}
		if before, after := b.neighbours(r); after == nil {
			m.Current, m.ReadAt = countOf(m, before), nil
			if before != nil {
				m.ReadAt = new(before.ReadAt)
			}
		}
	}
	r.SupersededAt = new(b.Now)
	b.chains[r.MeterID] = slices.DeleteFunc(b.chains[r.MeterID], func(o *rental.Reading) bool { return o == r })
	delete(b.places, r.Place)
}

// contribution is how much more usage the chain shows with r than without it.
func (b *Book) contribution(r *rental.Reading) decimal.Decimal {
	if r.Added != nil {
		return *r.Added
	}
	before, after := b.neighbours(r)
	from := countOf(b.Meters[r.MeterID], before)
	used := r.UsedSince(from)
	if after != nil {
		used = used.Add(after.UsedSince(r.Value)).Sub(after.UsedSince(from))
	}
	return used
}

// shiftLabour moves the running totals after an entry that was keyed late or struck out.
func (b *Book) shiftLabour(r *rental.Reading, by decimal.Decimal) {
	m := b.Meters[r.MeterID]
	for _, o := range b.chains[r.MeterID] {
		if o.Compare(r) > 0 {
			o.Value = o.Value.Add(by)
			m.Current = o.Value
		}
	}
}

// between gives the real readings after from, up to and including to.
func (b *Book) between(from, to *rental.Reading) []*rental.Reading {
	return filter(b.chains[from.MeterID], func(r *rental.Reading) bool {
		return !r.Estimated() && r.Compare(from) > 0 && r.Compare(to) <= 0
	})
}

// ltdAt gives the meter's life-to-date usage as of one of its readings.
func (b *Book) ltdAt(r *rental.Reading) decimal.Decimal {
	ltd, count := b.Meters[r.MeterID].LTD, r.Value
	for _, later := range b.chains[r.MeterID] {
		if !later.Estimated() && later.Compare(r) > 0 {
			ltd, count = ltd.Sub(later.UsedSince(count)), later.Value
		}
	}
	return ltd
}

// pace gives the usage in the habit window that ends with a reading. Working pace leaves out
// the stretches when the unit stood still, as it does in the yard.
func (b *Book) pace(last *rental.Reading, working bool) calc.Pace {
	var pace calc.Pace
	later := last
	for _, r := range slices.Backward(b.chains[last.MeterID]) {
		if r.Estimated() || r.Compare(last) >= 0 {
			continue
		}
		if used := later.UsedSince(r.Value); !working || used.Sign() > 0 {
			pace.Units, pace.Seconds = pace.Units.Add(used), pace.Seconds+int64(later.ReadAt-r.ReadAt)
		}
		if later = r; r.ReadAt <= last.ReadAt-HabitWindow {
			break
		}
	}
	return pace
}
