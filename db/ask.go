package db

import (
	"database/sql"
	"database/sql/driver"
	"fmt"
	"reflect"

	"github.com/shopspring/decimal"

	"meterbook/internal/rental"
)

type idRow struct{ ID rental.ID }

// ask queues a query whose columns are T's fields in order. Once it is sent, each is given every row.
func ask[T any](tx *Tx, query string, args []any, each func(*T)) {
	l := layoutOf[T]()
	tx.queue(statement{sql: query, args: args, row: func(values []driver.Value) error {
		row := new(T)
		fields := reflect.ValueOf(row).Elem()
		for i, value := range values {
			if err := scan(fields.Field(l.fields[i]), value); err != nil {
				return fmt.Errorf("reading the column %s: %w", l.columns[i], err)
			}
		}
		each(row)
		return nil
	}})
}

// askOf asks a query with AMONG, unless there is nothing to look for.
func askOf[T any](tx *Tx, query string, ids []rental.ID, each func(*T)) {
	if len(ids) > 0 {
		query, first := narrow(tx, query, ids, tx.list)
		ask(tx, query, []any{first}, each)
	}
}

// askRows selects whole rows, from a table that is called r, into a map by their ids.
func askRows[T any](tx *Tx, into map[rental.ID]*T, from string, args ...any) {
	ask(tx, "SELECT "+layoutOf[T]().selected+" FROM "+from, args, func(row *T) { into[idOf(row)] = row })
}

// askAmong is askRows with AMONG.
func askAmong[T any](tx *Tx, into map[rental.ID]*T, from string, ids []rental.ID) {
	if len(ids) > 0 {
		from, first := narrow(tx, from, ids, tx.list)
		askRows(tx, into, from, first)
	}
}

var zero = decimal.New(0, 0)

func scan(field reflect.Value, value driver.Value) error {
	if field.Kind() == reflect.Pointer {
		if value == nil {
			return nil
		}
		field.Set(reflect.New(field.Type().Elem()))
		field = field.Elem()
	}
	number, isNumber := value.(int64)
	text, isText := value.(string)
	switch kind := field.Kind(); {
	case isNumber && field.CanInt():
		field.SetInt(number)
	case isText && kind == reflect.String:
		field.SetString(text)
	case kind == reflect.Bool && value != nil:
		field.SetBool(number != 0 || value == true)
	case text == "0" && field.Type() == reflect.TypeFor[decimal.Decimal](): // as most credits and opening counts are
		*field.Addr().Interface().(*decimal.Decimal) = zero
	case isText && decoded[field.Type()] != nil:
		return decoded[field.Type()].scan(field, text)
	case kind == reflect.Struct || kind == reflect.Slice:
		return field.Addr().Interface().(sql.Scanner).Scan(value)
	default:
		return fmt.Errorf("it holds a %T, not a %s", value, field.Type())
	}
	return nil
}
