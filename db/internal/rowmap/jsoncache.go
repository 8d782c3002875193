package rowmap

import (
	"database/sql"
	"reflect"
	"sync"

	"meterbook/internal/rental"
)

// Contracts copy their terms from the company, a class or a plan, so thousands hold the same JSON.
// Copying what it decoded to is several times quicker than decoding it again.
var jsonCaches = map[reflect.Type]*jsonCache{
	reflect.TypeFor[rental.Company]():       {},
	reflect.TypeFor[rental.ContractTerms](): {},
	reflect.TypeFor[rental.LineTerms]():     {},
	reflect.TypeFor[rental.Plan]():          {},
}

// These bound the memory that each type takes.
const mostKeptTexts, longestKeptText = 512, 4096

// jsonCache holds what some texts decode to, as values of one type. It is emptied when it is full.
type jsonCache struct {
	mu     sync.Mutex
	byText map[string]reflect.Value
}

func (d *jsonCache) decode(field reflect.Value, text string) error {
	d.mu.Lock()
	value, known := d.byText[text]
	d.mu.Unlock()
	if !known {
		value = reflect.New(field.Type()).Elem()
		if err := value.Addr().Interface().(sql.Scanner).Scan(text); err != nil {
			return err
		}
		d.keep(text, value)
	}
	field.Set(value)
	unshare(field)
	return nil
}

func (d *jsonCache) keep(text string, value reflect.Value) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.byText == nil || len(d.byText) == mostKeptTexts {
		d.byText = map[string]reflect.Value{}
	}
	if len(text) <= longestKeptText {
		d.byText[text] = value
	}
}

// unshare gives a copy pointers and slices of its own, so that no contract can change another's terms.
// It leaves private fields alone: they are those of decimals, which never change.
func unshare(v reflect.Value) {
	switch kind := v.Kind(); {
	case !v.CanSet():
	case kind == reflect.Pointer && !v.IsNil():
		own := reflect.New(v.Type().Elem())
		own.Elem().Set(v.Elem())
		v.Set(own)
		unshare(own.Elem())
	case kind == reflect.Slice && !v.IsNil():
		own := reflect.MakeSlice(v.Type(), v.Len(), v.Len())
		reflect.Copy(own, v)
		v.Set(own)
		for i := range own.Len() {
			unshare(own.Index(i))
		}
	case kind == reflect.Struct:
		for i := range v.NumField() {
			unshare(v.Field(i))
		}
	}
}
