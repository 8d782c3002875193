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

// question is a query whose columns are T's fields in order. Once it is sent, each is given every row.
func question[T any](query string, each func(*T)) statement {
	l := layoutOf[T]()
	return statement{sql: query, row: func(values []driver.Value) error {
		row := new(T)
		fields := reflect.ValueOf(row).Elem()
		for i, value := range values {
			if err := scan(fields.Field(l.fields[i]), value); err != nil {
				return fmt.Errorf("reading the column %s: %w", l.columns[i], err)
			}
		}
		each(row)
		return nil
	}}
}

// rowsOf selects whole rows, from a table that is called r, into a map by their ids.
func rowsOf[T any](into map[rental.ID]*T, from string) statement {
	return question("SELECT "+layoutOf[T]().selected+" FROM "+from, func(row *T) { into[idOf(row)] = row })
}

// ask queues a question.
func (tx *Tx) ask(q statement, args ...any) {
	q.args = args
	tx.queue(q)
}

// askAmong queues questions with AMONG, unless there is nothing to look for.
func (tx *Tx) askAmong(ids []rental.ID, questions ...statement) {
	if len(ids) == 0 {
		return
	}
	test, first := narrow(tx, "AMONG", ids, tx.list)
	for _, q := range questions {
		q.sql = among(q.sql, test)
		tx.ask(q, first)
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
