package db

import (
	"database/sql/driver"
	"reflect"
	"slices"
	"sync"

	"meterbook/internal/rental"
)

// layout is a row type's columns and the fields that hold them. The id, if there is one, comes first.
type layout struct {
	columns []string
	fields  []int
}

var layouts sync.Map

func layoutOf[T any]() *layout {
	t := reflect.TypeFor[T]()
	if known, ok := layouts.Load(t); ok {
		return known.(*layout)
	}
	l := &layout{}
	for _, field := range columnNames.TypeMap(t).Tree.Children {
		if field != nil {
			l.columns, l.fields = append(l.columns, field.Name), append(l.fields, field.Index[0])
		}
	}
	layouts.Store(t, l)
	return l
}

func idOf[T any](row *T) rental.ID { return rental.ID(reflect.ValueOf(row).Elem().Field(0).Int()) }

// cells gives a row's fields as plain driver values, which spares database/sql a reflection of its own for each.
func cells(row reflect.Value, fields []int) ([]any, error) {
	values := make([]any, len(fields))
	for i, n := range fields {
		field := row.Field(n)
		if field.Kind() == reflect.Pointer {
			if field.IsNil() {
				continue
			}
			field = field.Elem()
		}
		switch field.Kind() { //nolint:exhaustive // every other kind is a driver.Valuer
		case reflect.Int, reflect.Int64:
			values[i] = field.Int()
		case reflect.String:
			values[i] = field.String()
		case reflect.Bool:
			values[i] = field.Bool()
		default:
			var err error
			if values[i], err = field.Addr().Interface().(driver.Valuer).Value(); err != nil {
				return nil, err
			}
		}
	}
	return values, nil
}

func cellsOf[T any](rows []*T, fields []int) (all [][]any, err error) {
	all = make([][]any, len(rows))
	for i, row := range rows {
		if all[i], err = cells(reflect.ValueOf(row).Elem(), fields); err != nil {
			return nil, err
		}
	}
	return all, nil
}

// insertStructs adds rows with every column that their type has.
func insertStructs[T any](tx *Tx, table string, rows []*T) error {
	l := layoutOf[T]()
	values, err := cellsOf(rows, l.fields)
	if err != nil {
		return err
	}
	return tx.insertRows(table, l.columns, values)
}

// changes sorts a table's rows into the new, the changed and the deleted, each in order of id.
type changes[T any] struct {
	added, changed []*T
	deleted        []rental.ID
	// touched marks the columns that differ in any changed row.
	touched []bool
}

func changesOf[T any](stored, now map[rental.ID]*T) changes[T] {
	l := layoutOf[T]()
	c := changes[T]{touched: make([]bool, len(l.fields))}
	for id, row := range now {
		old := stored[id]
		if old == nil {
			c.added = append(c.added, row)
			continue
		}
		was, is, differs := reflect.ValueOf(old).Elem(), reflect.ValueOf(row).Elem(), false
		for i, n := range l.fields {
			if !same(was.Field(n), is.Field(n)) {
				c.touched[i], differs = true, true
			}
		}
		if differs {
			c.changed = append(c.changed, row)
		}
	}
	for id := range stored {
		if now[id] == nil {
			c.deleted = append(c.deleted, id)
		}
	}
	byID := func(a, b *T) int { return int(idOf(a) - idOf(b)) }
	slices.SortFunc(c.added, byID)
	slices.SortFunc(c.changed, byID)
	return c
}

// same is reflect.DeepEqual without its allocations. A shallow copy shares most pointers, so it ends early.
func same(a, b reflect.Value) bool {
	switch a.Kind() { //nolint:exhaustive // every other kind in a row is comparable
	case reflect.Pointer:
		return a.Pointer() == b.Pointer() || !a.IsNil() && !b.IsNil() && same(a.Elem(), b.Elem())
	case reflect.Slice:
		if a.Len() != b.Len() {
			return false
		}
		for i := 0; i < a.Len() && a.Pointer() != b.Pointer(); i++ {
			if !same(a.Index(i), b.Index(i)) {
				return false
			}
		}
		return true
	case reflect.Struct:
		for i := range a.NumField() {
			if !same(a.Field(i), b.Field(i)) {
				return false
			}
		}
		return true
	default:
		return a.Equal(b)
	}
}

// write updates before it inserts, so that a row which ends makes room in a unique index for one that starts.
func (c changes[T]) write(tx *Tx, table string) error {
	l := layoutOf[T]()
	columns, fields := []string{l.columns[0]}, []int{l.fields[0]}
	for i, touched := range c.touched {
		if touched {
			columns, fields = append(columns, l.columns[i]), append(fields, l.fields[i])
		}
	}
	values, err := cellsOf(c.changed, fields)
	if err != nil {
		return err
	}
	if err := tx.updateRows(table, columns, values); err != nil {
		return err
	}
	return insertStructs(tx, table, c.added)
}

func (c changes[T]) delete(tx *Tx, table string) error {
	if len(c.deleted) == 0 {
		return nil
	}
	return tx.exec("DELETE FROM "+table+" WHERE id"+tx.among(1), tx.list(c.deleted))
}
