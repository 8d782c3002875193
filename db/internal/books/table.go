package books

import (
	"strings"

	"meterbook/db/internal/rowmap"
	"meterbook/internal/billing"
	"meterbook/internal/rental"
)

type byID[T any] = map[rental.ID]*T

// table is what loading and saving need to know of one table, whatever the type of its rows.
type table struct {
	name  string
	owner owner
	// load fetches the rows of some owners into the book.
	load func(l *loader, owners []rental.ID)
	// keepStored copies the loaded rows into the book's Stored.
	keepStored func(*billing.Book)
	changes    func(*billing.Book) (rowmap.Changes, error)
}

// owner is the kind of row whose ids a table's rows are found by.
type owner int

const (
	noOwner owner = iota
	contractOwner
	unitOwner
)

// selection says which of a table's rows a book loads: those that meet any of the conditions, in which
// AMONG stands for a test against the owners' ids.
type selection struct {
	owner      owner
	conditions []string
}

// loadedApart is for a table that has loading code of its own.
var loadedApart = selection{}

func ofContracts(conditions ...string) selection {
	return selection{owner: contractOwner, conditions: conditions}
}

func ofUnits(conditions ...string) selection {
	return selection{owner: unitOwner, conditions: conditions}
}

// query has a SELECT for each condition, so that each uses its own index, as an OR might not.
func (s selection) query(selectFrom string) string {
	parts := make([]string, len(s.conditions))
	for i, condition := range s.conditions {
		parts[i] = selectFrom + " WHERE " + condition
	}
	return strings.Join(parts, " UNION ALL ")
}

// changeable declares a table whose rows a book may add, change and delete.
func changeable[T any](name string, field func(*billing.Rows) *byID[T], rows selection) table {
	sql := rows.query("SELECT " + rowmap.Columns[T]() + " FROM " + name + " r")
	return table{
		name:  name,
		owner: rows.owner,
		load: func(l *loader, owners []rental.ID) {
			queryAmong(l, owners, sql, into(*field(&l.book.Rows)))
		},
		keepStored: func(b *billing.Book) { *field(&b.Stored) = shallowCopies(*field(&b.Rows)) },
		changes: func(b *billing.Book) (rowmap.Changes, error) {
			return rowmap.Compare(*field(&b.Stored), *field(&b.Rows))
		},
	}
}

// addOnly declares a table of facts that never change once they are written.
func addOnly[T any](name string, added func(*billing.Additions) []*T) table {
	return table{
		name:       name,
		keepStored: func(*billing.Book) {},
		changes: func(b *billing.Book) (rowmap.Changes, error) {
			rows, err := rowmap.ForInsert(added(&b.New))
			return rowmap.Changes{Added: rows}, err
		},
	}
}

func shallowCopies[T any](rows byID[T]) byID[T] {
	copies := make(byID[T], len(rows))
	for id, row := range rows {
		copies[id] = new(*row)
	}
	return copies
}
