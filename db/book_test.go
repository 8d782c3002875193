package db_test

import (
	"errors"
	"maps"
	"slices"
	"strings"
	"testing"

	"meterbook/db"
	"meterbook/internal/access"
	"meterbook/internal/billing"
	"meterbook/internal/demo"
	"meterbook/internal/rental"
	"meterbook/internal/testing/apitest"
	"meterbook/internal/testing/dbtest"
)

func anyRow[T any](rows map[rental.ID]*T) *T {
	return rows[slices.Min(slices.Collect(maps.Keys(rows)))]
}

func TestAChangeThatWouldNotBeSavedFails(t *testing.T) {
	api := apitest.Start(t, dbtest.SQLite(t))
	if err := demo.Copiers(api.Context(), api.Service, 1, 1, func(int) {}); err != nil {
		t.Fatal(err)
	}
	for want, change := range map[string]func(*billing.Book){
		"saved":           func(b *billing.Book) { anyRow(b.Meters).ReadAt = new(rental.Time(1)) },
		"Customers[":      func(b *billing.Book) { anyRow(b.Customers).Name = "Another" },
		"Invoices[":       func(b *billing.Book) { anyRow(b.Invoices).Lines[0].Amount++ },
		"Company":         func(b *billing.Book) { b.Company.Name = "Another" },
		"Stored.Meters[":  func(b *billing.Book) { *anyRow(b.Meters).ReadAt++ },
		"Stored.Charges[": func(b *billing.Book) { *anyRow(b.Charges).InvoiceID++ },
	} {
		err := api.DB.Write(t.Context(), func(tx *db.Tx) error {
			contracts, err := tx.FamiliesAfter(0, 1)
			if err != nil {
				return err
			}
			book, err := tx.LockBook(db.Want{Contracts: contracts, History: true}, api.Service.Now(), access.Actor{})
			if err != nil {
				return err
			}
			change(book)
			if err := tx.SaveBook(book); err != nil {
				return err
			}
			return errors.New("the book's saved") // and rolled back for the next case
		})
		if err == nil || !strings.HasPrefix(err.Error(), "the book's "+want) {
			t.Errorf("want %s, got %.200v", want, err)
		}
	}
}
