package books

import (
	"strconv"

	"meterbook/db/internal/rowmap"
	"meterbook/internal/billing"
	"meterbook/internal/rental"
)

// loadReadings loads each meter's readings from the earliest that billing or a new reading needs.
// Guards and estimates also need the habit: the window before that, and one reading more.
func (l *loader) loadReadings() {
	b := l.book
	since, deep := map[rental.ID]rental.Time{}, map[rental.ID]bool{}
	need := func(meter rental.ID, at rental.Time, habit bool) {
		if earlier, ok := since[meter]; !ok || at < earlier {
			since[meter] = at
		}
		deep[meter] = deep[meter] || habit
	}
	for id, m := range b.Meters {
		if !l.want.Lean && m.ReadAt != nil {
			need(id, l.want.Since, true)
		}
	}
	for _, id := range l.want.Meters {
		need(id, l.want.Since, true)
	}
	for _, s := range b.Spans {
		c, m := b.Contracts[s.ContractID], b.ContractMeters[s.ContractMeterID]
		estimates := c.Terms.MissingReading == rental.Estimate || m.PoolID != nil
		if b.HasHistory[c.ID] {
			need(s.MeterID, s.StartsAt, true)
		} else if !s.Finished() {
			need(s.MeterID, s.UnbilledSince, estimates)
		}
	}

	for _, habit := range []bool{false, true} {
		group := map[rental.ID]rental.Time{}
		for id, at := range since {
			if deep[id] == habit {
				group[id] = at
			}
		}
		l.loadReadingsSince(group, habit)
	}
}

// loadReadingsSince takes a time for each meter.
func (l *loader) loadReadingsSince(since map[rental.ID]rental.Time, habit bool) {
	if len(since) == 0 {
		return
	}
	start := "p.since"
	if habit {
		start = habitStart
	}
	pairs, args := l.tx.TimesByID(since)
	// The lower bound is looked up once a meter, as the start of the index scan.
	query(l, "SELECT "+rowmap.Columns[rental.Reading]()+" FROM "+pairs+" CROSS JOIN readings r "+
		"WHERE r.meter_id = p.id AND r.read_at >= "+start+" AND r.superseded_at IS NULL", args, into(l.book.Readings))
}

// isRealReading leaves out estimates, and the readings that are struck out.
const isRealReading = "superseded_at IS NULL AND source <> 'ESTIMATE'"

var habitStart = `coalesce((SELECT read_at FROM readings WHERE meter_id = p.id AND ` + isRealReading + ` AND read_at <=
	(SELECT read_at FROM readings WHERE meter_id = p.id AND ` + isRealReading + ` AND read_at < p.since ORDER BY read_at DESC LIMIT 1)
	- ` + strconv.FormatInt(int64(billing.HabitWindow), 10) + ` ORDER BY read_at DESC LIMIT 1), 0)`
