// Package rowmap maps structs to the rows of tables: it names their columns, reads and encodes
// their values, and finds what has changed. It runs no SQL.
//
// A row type has a column for each exported field that is not tagged db:"-". Its id, if it has one, comes first.
package rowmap

import (
	"reflect"
	"strings"
	"sync"
	"unicode"

	"github.com/jmoiron/sqlx/reflectx"

	"meterbook/internal/rental"
)

// ColumnNames is for sqlx, so that it names columns as this package does.
var ColumnNames = reflectx.NewMapperFunc("db", snakeCase)

// snakeCase gives a field's column: CustomerID is customer_id, PONumber po_number, MeterIDs meter_ids.
func snakeCase(name string) string {
	letters := []rune(strings.ReplaceAll(name, "IDs", "Ids"))
	var column strings.Builder
	for i, letter := range letters {
		if i > 0 && startsWord(letters, i) {
			column.WriteByte('_')
		}
		column.WriteRune(unicode.ToLower(letter))
	}
	return column.String()
}

func startsWord(letters []rune, i int) bool {
	followsCapital := unicode.IsUpper(letters[i-1])
	leadsSmallLetter := i+1 < len(letters) && unicode.IsLower(letters[i+1])
	return unicode.IsUpper(letters[i]) && (!followsCapital || leadsSmallLetter)
}

// layout is a row type's columns, and the index of the field that holds each.
type layout struct {
	columns []string
	fields  []int
	// selected lists the columns of a table that is called r.
	selected string
}

var layouts sync.Map

func layoutOf[T any]() *layout {
	t := reflect.TypeFor[T]()
	if known, ok := layouts.Load(t); ok {
		return known.(*layout)
	}
	l := &layout{}
	for _, field := range ColumnNames.TypeMap(t).Tree.Children {
		if field != nil {
			l.add(field.Name, field.Index[0])
		}
	}
	l.selected = "r." + strings.Join(l.columns, ", r.")
	layouts.Store(t, l)
	return l
}

func (l *layout) add(column string, field int) {
	l.columns = append(l.columns, column)
	l.fields = append(l.fields, field)
}

// forUpdate keeps the touched columns, or with nil all of them, and puts the id last.
func (l *layout) forUpdate(touched []bool) *layout {
	kept := &layout{}
	for i := 1; i < len(l.fields); i++ {
		if touched == nil || touched[i] {
			kept.add(l.columns[i], l.fields[i])
		}
	}
	kept.add(l.columns[0], l.fields[0])
	return kept
}

// Columns lists T's columns for a SELECT from a table that is called r.
func Columns[T any]() string { return layoutOf[T]().selected }

// Width counts T's columns.
func Width[T any]() int { return len(layoutOf[T]().columns) }

// ID gives a row's id.
func ID[T any](row *T) rental.ID { return rental.ID(reflect.ValueOf(row).Elem().Field(0).Int()) }

// SetID sets a row's id.
func SetID[T any](row *T, id rental.ID) { reflect.ValueOf(row).Elem().Field(0).SetInt(int64(id)) }
