package db

import (
	"strconv"

	"meterbook/internal/billing"
	"meterbook/internal/rental"
)

// askReadings loads each meter's readings from the earliest that billing or a new reading needs.
// Guards and estimates also need the habit: the window before that, and one reading more.
func (l *bookLoader) askReadings() {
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
		// A term that is billed to its end may be so on an estimate, and end on a reading before that.
		estimates := c.Terms.MissingReading == rental.Estimate || m.PoolID != nil || c.EndsOn != nil && m.BilledTo != nil && *m.BilledTo >= *c.TermEnd()
		if l.want.History {
			need(s.MeterID, s.StartsAt, true)
		} else if !s.Finished() {
			need(s.MeterID, s.UnbilledSince, estimates)
		}
	}

	for _, habit := range []bool{false, true} {
		var meters, times []rental.ID
		for id, at := range since {
			if deep[id] == habit {
				meters, times = append(meters, id), append(times, rental.ID(at))
			}
		}
		if len(meters) == 0 {
			continue
		}
		pairs, args := l.tx.pairs(meters, times)
		l.tx.ask(l.ofMeters(pairs, habit), args...)
	}
}

// ofMeters asks for the readings of a table p(id, since).
func (l *bookLoader) ofMeters(pairs string, habit bool) statement {
	start := "p.since"
	if habit {
		start = habitStart
	}
	// The lower bound is looked up once a meter, as the start of the index scan.
	return rowsOf(l.book.Readings, pairs+" CROSS JOIN readings r WHERE r.meter_id = p.id AND r.read_at >= "+start+" AND r.superseded_at IS NULL")
}

// counts tells the readings that are real and not struck out.
const counts = "superseded_at IS NULL AND source <> 'ESTIMATE'"

var habitStart = `coalesce((SELECT read_at FROM readings WHERE meter_id = p.id AND ` + counts + ` AND read_at <=
	(SELECT read_at FROM readings WHERE meter_id = p.id AND ` + counts + ` AND read_at < p.since ORDER BY read_at DESC LIMIT 1)
	- ` + strconv.FormatInt(int64(billing.HabitWindow), 10) + ` ORDER BY read_at DESC LIMIT 1), 0)`
