package books

import (
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"

	"meterbook/internal/billing"
)

// Fingerprint records the parts of a loaded book that must not change, because a change would not be saved.
// Those are the rows that it only reads, such as customers, and the copies in its Stored: they are shallow,
// so a write through a pointer or into a slice changes the copy too, and saving then sees no difference.
//
// It reads the book by reflection, and so covers a new table unasked. That is slow, and only for tests.
type Fingerprint map[string]string

// FingerprintOf has an entry for each row, such as "Customers[12]".
func FingerprintOf(b *billing.Book) Fingerprint {
	f := Fingerprint{"Company": spelledOut(reflect.ValueOf(b.Company))}
	f.addMaps("", reflect.ValueOf(b).Elem())
	f.addMaps("Stored.", reflect.ValueOf(b.Stored))
	return f
}

// addMaps adds the rows of a struct's own exported maps.
func (f Fingerprint) addMaps(prefix string, holder reflect.Value) {
	for field, rows := range holder.Fields() {
		if field.IsExported() && rows.Kind() == reflect.Map {
			for id, row := range rows.Seq2() {
				f[fmt.Sprintf("%s%s[%v]", prefix, field.Name, id)] = spelledOut(row)
			}
		}
	}
}

// Check fails if any of the rows is no longer as it was.
func (f Fingerprint) Check(b *billing.Book) error {
	now := FingerprintOf(b)
	for _, row := range slices.Sorted(maps.Keys(f)) {
		if now[row] != f[row] {
			return fmt.Errorf("the book's %s was changed in a way that will not be saved, from %s to %s", row, f[row], now[row])
		}
	}
	return nil
}

func spelledOut(v reflect.Value) string {
	var text strings.Builder
	spellOut(&text, v)
	return text.String()
}

// spellOut follows pointers, which fmt does not. It leaves out private fields, where a row may cache what it has worked out.
func spellOut(text *strings.Builder, v reflect.Value) {
	switch v.Kind() {
	case reflect.Pointer:
		if !v.IsNil() {
			spellOut(text, v.Elem())
		}
	case reflect.Slice:
		for _, item := range v.Seq2() {
			spellOut(text, item)
		}
	case reflect.Struct:
		if number, ok := v.Interface().(fmt.Stringer); ok && !v.Type().Field(0).IsExported() { // such as a decimal
			text.WriteString(number.String())
			break
		}
		for i := range v.NumField() {
			if v.Field(i).CanInterface() {
				spellOut(text, v.Field(i))
			}
		}
	default:
		fmt.Fprint(text, v)
	}
	text.WriteByte(';')
}
