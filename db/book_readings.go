package db

import (
	"maps"
	"strconv"

	"meterbook/internal/billing"
	"meterbook/internal/rental"
)

// readings loads each meter's readings from the earliest that billing or a new reading needs.
// Guards and estimates also need the habit: the window before that, and one reading more.
func (l *bookLoader) readings() {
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
		estimates := b.Contracts[s.ContractID].Terms.MissingReading == rental.Estimate || b.ContractMeters[s.ContractMeterID].PoolID != nil
		if l.want.History {
			need(s.MeterID, s.StartsAt, true)
		} else if !s.Finished() {
			need(s.MeterID, s.UnbilledSince, estimates)
		}
	}

	const counts = "superseded_at IS NULL AND source <> 'ESTIMATE'"
	from := map[bool]string{
		false: "p.since",
		true: `coalesce((SELECT read_at FROM readings WHERE meter_id = p.id AND ` + counts + ` AND read_at <=
			(SELECT read_at FROM readings WHERE meter_id = p.id AND ` + counts + ` AND read_at < p.since ORDER BY read_at DESC LIMIT 1)
			- ` + strconv.FormatInt(int64(billing.HabitWindow), 10) + ` ORDER BY read_at DESC LIMIT 1), 0)`,
	}
	b.Readings = map[rental.ID]*rental.Reading{}
	for habit, start := range from {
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
		found := loadRows[rental.Reading](l, "WITH wanted AS MATERIALIZED (SELECT p.id, "+start+" AS start FROM "+pairs+") "+
			"SELECT r.* FROM wanted w CROSS JOIN readings r WHERE r.meter_id = w.id AND r.read_at >= w.start AND r.superseded_at IS NULL", args...)
		if len(b.Readings) == 0 {
			b.Readings = found
		} else {
			maps.Copy(b.Readings, found)
		}
	}
}

// pairs makes a table p(id, since) of two lists.
func (tx *Tx) pairs(ids, times []rental.ID) (table string, args []any) {
	if len(ids) == 1 { // as in narrow
		return "(SELECT CAST($1 AS BIGINT) AS id, CAST($2 AS BIGINT) AS since) AS p", []any{int64(ids[0]), int64(times[0])}
	}
	if tx.postgres {
		return "unnest(CAST($1 AS BIGINT[]), CAST($2 AS BIGINT[])) AS p(id, since)", []any{tx.list(ids), tx.list(times)}
	}
	object := []byte{'{'}
	for i, id := range ids {
		object = append(strconv.AppendInt(append(object, '"'), int64(id), 10), '"', ':')
		object = append(strconv.AppendInt(object, int64(times[i]), 10), ',')
	}
	object[len(object)-1] = '}'
	return "(SELECT CAST(key AS INTEGER) AS id, value AS since FROM json_each($1)) AS p", []any{string(object)}
}
