package rowmap

import (
	"database/sql/driver"
	"fmt"
	"reflect"
)

// Encoded is rows as plain values: integers, text, booleans and nil.
type Encoded struct {
	Columns []string
	Rows    [][]any
}

// ForInsert encodes every column of some rows.
func ForInsert[T any](rows []*T) (Encoded, error) { return encode(rows, layoutOf[T]()) }

// ForUpdate encodes every column of some rows, with the id last.
func ForUpdate[T any](rows []*T) (Encoded, error) { return encode(rows, layoutOf[T]().forUpdate(nil)) }

func encode[T any](rows []*T, l *layout) (Encoded, error) {
	encoded := Encoded{Columns: l.columns, Rows: make([][]any, len(rows))}
	for i, row := range rows {
		fields := reflect.ValueOf(row).Elem()
		values := make([]any, len(l.fields))
		for n, field := range l.fields {
			value, err := plainValue(fields.Field(field))
			if err != nil {
				return Encoded{}, fmt.Errorf("encoding the column %s: %w", l.columns[n], err)
			}
			values[n] = value
		}
		encoded.Rows[i] = values
	}
	return encoded, nil
}

func plainValue(field reflect.Value) (any, error) {
	switch field.Kind() {
	case reflect.Pointer:
		if field.IsNil() {
			return nil, nil
		}
		return plainValue(field.Elem())
	case reflect.Int, reflect.Int64:
		return field.Int(), nil
	case reflect.String:
		return field.String(), nil
	case reflect.Bool:
		return field.Bool(), nil
	default:
		return field.Addr().Interface().(driver.Valuer).Value()
	}
}
