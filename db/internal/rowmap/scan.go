package rowmap

import (
	"database/sql"
	"fmt"
	"reflect"
)

// Reader gives a function that makes a T of a row's values and hands it to use. The values are T's fields
// in order. Unlike sqlx's StructScan it does not take a named integer, such as an id, by way of text.
func Reader[T any](use func(*T)) func(values []any) error {
	l := layoutOf[T]()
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
	case kind == reflect.Struct || kind == reflect.Slice:
		return field.Addr().Interface().(sql.Scanner).Scan(value)
	default:
		return fmt.Errorf("it holds a %T, not a %s", value, field.Type())
	}
	return nil
}
