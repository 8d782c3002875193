package db

import (
	"database/sql/driver"
	"reflect"
	"strings"
	"sync"

	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
	"meterbook/internal/rental"
)

// layout is a row type's columns and the fields that hold them. The id, if there is one, comes first.
type layout struct {
	columns []string
	fields  []int
	// memory is where each field starts and ends.
	memory [][2]uintptr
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
	for _, field := range columnNames.TypeMap(t).Tree.Children {
		if field != nil {
			l.columns, l.fields = append(l.columns, field.Name), append(l.fields, field.Index[0])
			l.memory = append(l.memory, [2]uintptr{field.Field.Offset, field.Field.Offset + field.Field.Type.Size()})
		}
	}
	l.selected = "r." + strings.Join(l.columns, ", r.")
	layouts.Store(t, l)
	return l
}

// forUpdate keeps the touched columns, or with nil all of them, and puts the id last.
func (l *layout) forUpdate(touched []bool) *layout {
	kept := &layout{columns: make([]string, 0, len(l.fields)), fields: make([]int, 0, len(l.fields))}
	for n := range l.fields {
		if i := (n + 1) % len(l.fields); i == 0 || touched == nil || touched[i] {
			kept.columns, kept.fields = append(kept.columns, l.columns[i]), append(kept.fields, l.fields[i])
		}
	}
	return kept
}

func idOf[T any](row *T) rental.ID { return rental.ID(reflect.ValueOf(row).Elem().Field(0).Int()) }

func setID[T any](row *T, id rental.ID) { reflect.ValueOf(row).Elem().Field(0).SetInt(int64(id)) }

// encoded is rows as plain driver values, which spares the drivers a reflection of their own for each.
type encoded struct {
	columns []string
	rows    [][]any
}

func encode[T any](rows []*T, l *layout) (e encoded, err error) {
	e = encoded{l.columns, make([][]any, len(rows))}
	cells := make([]any, 0, len(rows)*len(l.fields))
	for i, row := range rows {
		for _, n := range l.fields {
			value, err := cell(reflect.ValueOf(row).Elem().Field(n))
			if err != nil {
				return e, err
			}
			cells = append(cells, value)
		}
		e.rows[i], cells = cells[:len(cells):len(cells)], cells[len(cells):]
	}
	return e, nil
}

func cell(field reflect.Value) (any, error) {
	switch field.Kind() { //nolint:exhaustive // every other kind is a driver.Valuer
	case reflect.Pointer:
		if field.IsNil() {
			return nil, nil
		}
		return cell(field.Elem())
	case reflect.Int, reflect.Int64:
		return field.Int(), nil
	case reflect.String:
		return field.String(), nil
	case reflect.Bool:
		return field.Bool(), nil
	}
	if d, ok := field.Addr().Interface().(*decimal.Decimal); ok {
		return calc.Plain(*d), nil
	}
	return field.Addr().Interface().(driver.Valuer).Value()
}

// insertStructs adds rows with every column that their type has.
func insertStructs[T any](tx *Tx, table string, rows []*T) error {
	added, err := encode(rows, layoutOf[T]())
	if err != nil {
		return err
	}
	return tx.insertRows(table, added.columns, added.rows)
}
