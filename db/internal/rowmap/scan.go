package rowmap

import (
	"database/sql"
	"fmt"
	"reflect"
	"slices"

	"github.com/shopspring/decimal"
)

var zero = decimal.New(0, 0)

// Reader gives a function that makes a T of a row's values and hands it to use. The values are T's fields
// in order. Unlike sqlx's StructScan it does not take a named integer, such as an id, by way of text.
func Reader[T any](use func(*T)) func(values []any) error { return reader(layoutOf[T](), use) }

// ReaderOf is Reader for the values of some columns, in any order.
func ReaderOf[T any](columns []string, use func(*T)) (func(values []any) error, error) {
	all, given := layoutOf[T](), &layout{}
	for _, column := range columns {
		at := slices.Index(all.columns, column)
		if at < 0 {
			return nil, fmt.Errorf("%s has no field for the column %s", reflect.TypeFor[T](), column)
		}
		given.add(column, all.fields[at])
	}
	return reader(given, use), nil
}

func reader[T any](l *layout, use func(*T)) func(values []any) error {
	return func(values []any) error {
		row := new(T)
		fields := reflect.ValueOf(row).Elem()
		for i, value := range values {
			if err := setField(fields.Field(l.fields[i]), value); err != nil {
				return fmt.Errorf("reading the column %s: %w", l.columns[i], err)
			}
		}
		use(row)
		return nil
	}
}

func setField(field reflect.Value, value any) error {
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
		field.SetBool(number != 0 || value == true) // SQLite's are numbers
	case text == "0" && field.Type() == reflect.TypeFor[decimal.Decimal](): // as most credits and opening counts are
		*field.Addr().Interface().(*decimal.Decimal) = zero
	case kind == reflect.Struct || kind == reflect.Slice:
		return field.Addr().Interface().(sql.Scanner).Scan(value)
	default:
		return fmt.Errorf("it holds a %T, not a %s", value, field.Type())
	}
	return nil
}
