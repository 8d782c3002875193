package books

import (
	"meterbook/db/internal/engine"
	"meterbook/db/internal/rowmap"
	"meterbook/internal/rental"
)

// query hands each row to use. Its columns are T's fields in order. It does nothing once the loader has failed.
func query[T any](l *loader, sql string, args []any, use func(*T)) {
	if l.err == nil {
		l.err = l.tx.Each(sql, args, rowmap.Scanner(use))
	}
}

// queryAmong runs a query in which AMONG stands for a test against some ids, unless there are none.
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
