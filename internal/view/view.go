// Package view is the read side: it gives the rows for one answer, each read once and with its
// siblings, so that the number of statements depends on the question and not on the size of a page.
package view

import (
	"context"
	"sync"

	"meterbook/db"
	"meterbook/internal/calc"
	"meterbook/internal/rental"
)

// View caches what one answer has read. It must not outlive a change. Many goroutines may share it.
type View struct {
	ctx context.Context
	db  *db.DB
	// Now is the one time that the answer is for.
	Now      rental.Time
	company  func() (*rental.Company, error)
	currency func() (calc.Currency, error)
	loaders  sync.Map

	// mu is held through a loader's statement, so that siblings wait for it and do not repeat it.
	mu sync.Mutex
	// siblings gives the slice that a row was read in, and parts what Parts has made of it.
	siblings, parts map[any]any
}

// New gives an empty view.
func New(ctx context.Context, database *db.DB, now rental.Time) *View {
	v := &View{ctx: ctx, db: database, Now: now, siblings: map[any]any{}, parts: map[any]any{}}
	v.company = sync.OnceValues(func() (*rental.Company, error) { return read(v, (*db.Tx).Company) })
	v.currency = sync.OnceValues(func() (calc.Currency, error) { return database.Currency(ctx) })
	return v
}

func read[T any](v *View, fn func(*db.Tx) (T, error)) (result T, err error) {
	err = v.db.Read(v.ctx, func(tx *db.Tx) error {
		result, err = fn(tx)
		return err
	})
	return result, err
}

// Company gives the current settings.
func (v *View) Company() (*rental.Company, error) { return v.company() }

// Currency gives the company's.
func (v *View) Currency() (calc.Currency, error) { return v.currency() }

// NextInvoiceNumber gives the number that the next invoice or credit note takes.
func (v *View) NextInvoiceNumber() (int, error) { return read(v, (*db.Tx).NextInvoiceNumber) }
