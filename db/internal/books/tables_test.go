package books

import (
	"reflect"
	"testing"

	"meterbook/internal/access"
	"meterbook/internal/billing"
	"meterbook/internal/rental"
)

// savesARow reports whether any table finds a row to add.
func savesARow(t *testing.T, b *billing.Book) bool {
	for _, table := range tables {
		changes, err := table.changes(b)
		if err != nil {
			t.Fatal(err)
		}
		if len(changes.Added.Rows) > 0 {
			return true
		}
	}
	return false
}

func TestEveryKindOfRowInABookHasATable(t *testing.T) {
	for field := range reflect.TypeFor[billing.Rows]().Fields() {
		b := billing.NewBook(0, access.Actor{})
		rows := reflect.ValueOf(&b.Rows).Elem().FieldByIndex(field.Index)
		rows.SetMapIndex(reflect.ValueOf(rental.ID(1)), reflect.New(field.Type.Elem().Elem()))
		if !savesARow(t, b) {
			t.Errorf("Rows.%s is never saved: declare it in tables", field.Name)
		}
	}
	for field := range reflect.TypeFor[billing.Additions]().Fields() {
		if _, savedFromRows := reflect.TypeFor[billing.Rows]().FieldByName(field.Name); savedFromRows {
			continue
		}
		b := billing.NewBook(0, access.Actor{})
		rows := reflect.ValueOf(&b.New).Elem().FieldByIndex(field.Index)
		rows.Set(reflect.Append(rows, reflect.New(field.Type.Elem().Elem())))
		if !savesARow(t, b) {
			t.Errorf("Additions.%s is never saved: declare it in tables", field.Name)
		}
	}
}
