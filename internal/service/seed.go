package service

import (
	"context"

	"meterbook/db"
	"meterbook/internal/billing"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// Seed adds customers and units, and lets history act on a book that holds them, all in one transaction.
// It is for sample data: history may move the book's clock, so that a year costs one commit.
func (s *Service) Seed(ctx context.Context, customers []rental.CustomerInput, units []rental.EquipmentInput,
	history func(b *billing.Book, customers, units []rental.ID) error,
) error {
	sizes := map[string]int{"customers": len(customers), "equipment": len(units)}
	_, err := write(ctx, s, "demo", nil, sizes, func(w *work) (none struct{}, err error) {
		w.subject = "sample data"
		newCustomers, refused, err := w.addCustomers(customers)
		if err := refusal.First(append(refused, err)...); err != nil {
			return none, err
		}
		newUnits, refused, err := w.addEquipment(units)
		if err := refusal.First(append(refused, err)...); err != nil {
			return none, err
		}
		want := db.Want{Catalog: true}
		for _, c := range newCustomers {
			want.Customers = append(want.Customers, c.ID)
		}
		for _, u := range newUnits {
			want.Equipment = append(want.Equipment, u.ID)
		}
		book, err := w.tx.LockBook(want, w.now, w.actor)
		if err != nil {
			return none, err
		}
		if err := history(book, want.Customers, want.Equipment); err != nil {
			return none, err
		}
		book.Now = w.now
		return none, w.save(book)
	})
	return err
}

// IsEmpty reports whether the business has no settings, prices, customers or units yet. Users and keys do not count.
func (s *Service) IsEmpty(ctx context.Context) (empty bool, err error) {
	err = s.read(ctx, func(tx *db.Tx) error {
		empty, err = tx.IsEmpty()
		return err
	})
	return empty, while("looking for stored records", err)
}

// Analyze brings the query planner's statistics up to date, as is worth doing after a bulk load.
func (s *Service) Analyze(ctx context.Context) error { return s.db.Write(ctx, (*db.Tx).Analyze) }
