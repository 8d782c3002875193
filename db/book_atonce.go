package db

import (
	"context"
	"maps"
	"slices"

	"meterbook/internal/billing"
	"meterbook/internal/rental"
)

// A preview at the counter names one unit or one contract, and the round trips of loading it take longer
// than its queries. So PostgreSQL is given all the rounds as one statement, with k for the ids that they find.
const (
	foundByLabel = `SELECT array_agg(of_unit) || array_agg(of_meter) AS contracts, array_agg(unit) AS units
		FROM (` + labelHolders + `) h(unit, of_unit, of_meter)`
	foundByID = `SELECT ARRAY[CAST($1 AS BIGINT)] AS contracts, CAST(NULL AS BIGINT[]) AS units`

	// neededSince is askReadings in SQL, for a book that is not lean. The + 0 keeps the planner
	// on the meter's index, and OFFSET 0 keeps it from copying a subquery into each place that uses it.
	neededSince = `(SELECT id, least($2, (SELECT min(unbilled_since) FROM meter_spans WHERE meter_id = m.id AND contract_id + 0 = ANY(k.contracts)
		AND (last_reading = billed_reading AND last_reading = pooled_reading) IS NOT TRUE)) AS since
		FROM meters m WHERE equipment_id = ANY(k.units) OFFSET 0) p`
)

var bookByLabel, bookByID = bookQuery(foundByLabel), bookQuery(foundByID)

func bookQuery(found string) string {
	l := newLoader(nil, billing.NewBook(0, rental.Actor{}), Want{})
	var queries []string
	for _, q := range l.ofContracts() {
		queries = append(queries, among(q.sql, "= ANY(k.contracts)"))
	}
	for _, q := range l.ofUnits() {
		queries = append(queries, among(q.sql, "= ANY(k.units)"))
	}
	for _, q := range l.ofTheRest() {
		queries = append(queries, q.sql)
	}
	return fold(`(SELECT contracts, units || ARRAY(SELECT equipment_id FROM placements WHERE contract_id = ANY(contracts)) AS units
		FROM (`+among(found, "= $1")+`) f OFFSET 0) k`, queries)
}

func (l *bookLoader) ofTheRest() []statement {
	return []statement{
		l.ofMeters(neededSince, true), l.ofCompany(),
		rowsOf(l.book.Customers, "customers r WHERE id = ANY(ARRAY(SELECT customer_id FROM contracts WHERE id = ANY(k.contracts)))"),
	}
}

// bookAtOnce gives nil for a book that takes the rounds, such as one with a family of contracts or with labour.
func (d *DB) bookAtOnce(ctx context.Context, want Want, now rental.Time, actor rental.Actor) (*billing.Book, error) {
	query, key := want.oneKey()
	if !d.postgres || key == nil {
		return nil, nil
	}
	l := newLoader(nil, billing.NewBook(now, actor), want)
	all := statement{sql: query, args: []any{key, int64(l.want.Since)}, row: unfold(slices.Concat(l.ofContracts(), l.ofUnits(), l.ofTheRest()))}
	if err := d.readAlone(ctx, all); err != nil || !l.whole() {
		return nil, err
	}
	return l.book, nil
}

// oneKey gives the unit or contract that all else hangs on, and the query that starts from it.
func (w Want) oneKey() (query string, key any) {
	switch labels := w.labels(); {
	case w.History || w.Lean || w.Catalog || w.LineUnits || len(w.Contracts) > 1 || len(labels) > 1:
	case len(slices.Concat(w.Equipment, w.Meters, w.Customers, w.Lines, w.ContractMeters, w.Charges, w.Invoices, w.Readings)) > 0:
	case len(labels) == 1:
		return bookByLabel, labels[0]
	case len(w.Contracts) == 1:
		return bookByID, int64(w.Contracts[0])
	}
	return "", nil
}

// whole reports that the book leads to no row that it lacks.
func (l *bookLoader) whole() bool {
	b := l.book
	l.contracts.addAll(l.want.Contracts)
	l.follow()
	inFamily := func(c *rental.Contract) bool { return c.MasterID != nil }
	return len(l.contracts) == len(b.Contracts) && len(l.labour()) == 0 &&
		!slices.ContainsFunc(slices.Collect(maps.Values(b.Contracts)), inFamily) &&
		!slices.ContainsFunc(l.units.take(), func(id rental.ID) bool { return b.Equipment[id] == nil })
}
