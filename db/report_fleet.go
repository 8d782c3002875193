package db

import (
	"strings"

	"github.com/jmoiron/sqlx"

	"meterbook/db/internal/engine"
	"meterbook/internal/calc"
	"meterbook/internal/rental"
	"meterbook/internal/reportrow"
)

// stays is a table whose rows last from one time to another, or are still going on.
type stays struct{ table, start, end string }

var (
	timeOut     = stays{"placements", "out_at", "in_at"}
	timeInFleet = stays{"equipment", "acquired_at", "retired_at"}
)

func (q *reportQuery) narrowStays(s stays) string {
	if s == timeInFleet {
		return q.is("class_id", q.ClassID) + q.is("id", q.EquipmentID)
	}
	return q.is("class_id", q.ClassID) + q.is("equipment_id", q.EquipmentID) + q.contracts("contract_id")
}

// Utilisation gives the fleet's time between each bound and the next. The bounds must not fall.
func (tx *Tx) Utilisation(s ReportScope, bounds []rental.Time) ([]calc.Utilisation, error) {
	out, err := tx.secondsOf(timeOut, s, bounds, s.Narrow())
	if err != nil {
		return nil, err
	}
	inFleet, err := tx.secondsOf(timeInFleet, s, bounds, s.EquipmentID != nil)
	if err != nil {
		return nil, err
	}
	times := make([]calc.Utilisation, len(out))
	for i := range times {
		times[i] = calc.Utilisation{Out: out[i], InFleet: inFleet[i]}
	}
	return times, nil
}

// secondsOf adds up the stays between each bound and the next. A few stays are read as they are.
// Of many, only the starts and ends in each interval are summed, from an index.
func (tx *Tx) secondsOf(s stays, scope ReportScope, bounds []rental.Time, few bool) ([]int64, error) {
	q, seconds := tx.reportQuery(scope), make([]int64, len(bounds)-1)
	if few {
		query := `SELECT ` + s.start + `, coalesce(` + s.end + `, ` + q.arg(scope.Now) + `)
			FROM ` + s.table + ` WHERE TRUE` + q.narrowStays(s)
		return seconds, tx.sql.Each(query, q.args, func(rows *sqlx.Rows) error {
			var start, end rental.Time
			err := rows.Scan(&start, &end)
			for i := range seconds {
				seconds[i] += int64(max(min(end, bounds[i+1])-max(start, bounds[i]), 0))
			}
			return err
		})
	}
	changes := func(sum string) string {
		of := func(column string) string {
			// Adding 0 keeps SQLite on the index of times.
			return `(SELECT ` + strings.ReplaceAll(sum, "TIME", column) + ` FROM ` + s.table +
				` WHERE ` + column + ` >= b.lo AND ` + column + ` < b.hi` + q.is("class_id + 0", q.ClassID) + `)`
		}
		return of(s.start) + ` - ` + of(s.end)
	}
	query := `SELECT ` + changes("count(*)") + `, ` + changes("coalesce(sum(b.hi - TIME), 0)") + ` FROM ` + q.intervals(bounds) + ` b
		ORDER BY b.n`
	var going, i int64
	return seconds, tx.sql.Each(query, q.args, func(rows *sqlx.Rows) error {
		var joined, theirSeconds int64
		err := rows.Scan(&joined, &theirSeconds)
		if i > 0 {
			seconds[i-1] = going*int64(bounds[i]-bounds[i-1]) + theirSeconds
		}
		going = going + joined
		i = i + 1
		return err
	})
}

// intervals gives a table with a row n for the time from lo up to each bound, hi. The first has no beginning.
func (q *reportQuery) intervals(bounds []rental.Time) string {
	array := q.arg(engine.NumberList(q.tx.sql, bounds))
	list := `json_each(` + array + `)`
	if q.tx.sql.Postgres() {
		list = `unnest(CAST(` + array + ` AS BIGINT[])) WITH ORDINALITY t (value, key)`
	}
	return `(SELECT key AS n, lag(value, 1, -9223372036854775807) OVER (ORDER BY key) AS lo, value AS hi FROM ` + list + `)`
}

// UtilisationByClass gives the classes that had any time in the range, in no order.
func (tx *Tx) UtilisationByClass(s ReportScope, from, to rental.Time) (classes []*reportrow.ClassUtilisation, err error) {
	q := tx.reportQuery(s)
	q.args = []any{from, to}
	seconds := func(s stays) string {
		return `sum(CASE WHEN ` + s.end + ` < $2 THEN ` + s.end + ` ELSE $2 END - CASE WHEN ` + s.start + ` > $1 THEN ` + s.start +
			` ELSE $1 END)`
	}
	within := func(s stays) string {
		return ` FROM ` + s.table + ` WHERE ` + s.start + ` < $2 AND (` + s.end + ` IS NULL OR ` + s.end + ` > $1)` +
			q.narrowStays(s) + ` GROUP BY class_id`
	}
	query := `SELECT u.class_id, coalesce(max(c.code), ''), coalesce(max(c.name), ''), sum(u.time_out), sum(u.time_in_fleet)
		FROM (SELECT class_id, ` + seconds(timeOut) + ` AS time_out, 0 AS time_in_fleet` + within(timeOut) + `
			UNION ALL SELECT class_id, 0, ` + seconds(timeInFleet) + within(timeInFleet) + `) u
		LEFT JOIN product_classes c ON c.id = u.class_id GROUP BY u.class_id`
	err = tx.sql.Each(query, q.args, func(rows *sqlx.Rows) error {
		c := new(reportrow.ClassUtilisation)
		classes = append(classes, c)
		return rows.Scan(&c.ClassID, &c.Code, &c.Label, &c.Utilisation.Out, &c.Utilisation.InFleet)
	})
	return classes, err
}

// FleetCounts counts the units that are out, and those that are not retired.
func (tx *Tx) FleetCounts() (out, inFleet int64, err error) {
	err = tx.reportQuery(ReportScope{}).scan(`SELECT
		(SELECT count(*) FROM placements WHERE in_at IS NULL),
		(SELECT count(*) FROM equipment) - (SELECT count(*) FROM equipment WHERE retired_at IS NOT NULL)`, &out, &inFleet)
	return out, inFleet, err
}
