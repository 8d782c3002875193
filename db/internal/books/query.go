package books

import (
	"meterbook/db/internal/engine"
	"meterbook/db/internal/rowmap"
	"meterbook/internal/rental"
)

// query adds to those that the next fetch will run. Its columns are T's fields in order, and each row is handed to use.
func query[T any](l *loader, sql string, args []any, use func(*T)) {
	l.pending = append(l.pending, engine.Query{SQL: sql, Args: args, Columns: rowmap.Width[T](), Use: rowmap.Reader(use)})
}

// fetch runs the pending queries, unless the loader has failed.
func (l *loader) fetch() {
	// Queries that share a trip have wide rows, which costs a larger book more than the trips would.
	const mostInASmallBook = 10
	small := !l.want.History && len(l.contracts)+len(l.units) <= mostInASmallBook
	switch {
	case l.err != nil:
	case small:
		l.err = l.tx.RunInOneTrip(l.pending...)
	default:
		l.err = l.tx.Run(l.pending...)
	}
	l.pending = nil
}

// queryAmong adds a query in which AMONG stands for a test against some ids, unless there are none.
func queryAmong[T any](l *loader, ids []rental.ID, sql string, use func(*T)) {
	if len(ids) > 0 {
		sql, first := engine.ExpandAmong(l.tx, sql, ids, l.tx.List)
		query(l, sql, []any{first}, use)
	}
}

// loadAmong loads whole rows from a table that is called r.
func loadAmong[T any](l *loader, ids []rental.ID, rows byID[T], from string) {
	queryAmong(l, ids, "SELECT "+rowmap.Columns[T]()+" FROM "+from, into(rows))
}

func into[T any](rows byID[T]) func(*T) {
	return func(row *T) { rows[rowmap.ID(row)] = row }
}
