package db

import (
	"context"

	"meterbook/internal/billing"
	"meterbook/internal/rental"
)

// Want says what a book must hold. A contract brings its master and its master's other contracts,
// because they share pools. A meter or unit brings the contracts that have had it since Since.
type Want struct {
	Contracts, Equipment, Meters, Customers []rental.ID
	// These bring the contract, or the meter, that they belong to.
	Lines, ContractMeters, Charges, Invoices, Readings []rental.ID
	// Units are unit numbers or serials.
	Units []string
	// LineUnits adds the units on the named contracts' lines, as sending them out needs.
	LineUnits bool
	// Since is the earliest time of a reading to be recorded. Zero means now.
	Since rental.Time
	// Catalog loads the classes, models and rate plans.
	Catalog bool
	// History loads every charge, invoice and reading of the contracts.
	History bool
	// Lean is for billing alone. It leaves out what only the guards on new readings need.
	Lean bool
}

// LockBook locks the ledger, and loads a book to be changed and saved.
func (tx *Tx) LockBook(want Want, now rental.Time, actor rental.Actor) (*billing.Book, error) {
	tx.lockLedger()
	return tx.bookToSave(want, now, actor)
}

func (tx *Tx) bookToSave(want Want, now rental.Time, actor rental.Actor) (*billing.Book, error) {
	book, err := tx.ReadBook(want, now, actor)
	if err != nil {
		return nil, err
	}
	book.Stored = billing.Rows{
		Equipment: copies(book.Equipment), Meters: copies(book.Meters), Readings: copies(book.Readings),
		Contracts: copies(book.Contracts), Lines: copies(book.Lines), Placements: copies(book.Placements),
		ContractMeters: copies(book.ContractMeters), Spans: copies(book.Spans), Charges: copies(book.Charges),
	}
	return book, nil
}

func copies[T any](rows map[rental.ID]*T) map[rental.ID]*T {
	copied, backing := make(map[rental.ID]*T, len(rows)), make([]T, 0, len(rows))
	for id, row := range rows {
		backing = append(backing, *row)
		copied[id] = &backing[len(backing)-1]
	}
	return copied
}

// ReadBook loads a book that will not be saved.
func (tx *Tx) ReadBook(want Want, now rental.Time, actor rental.Actor) (*billing.Book, error) {
	book := billing.NewBook(now, actor)
	if err := tx.askBook(book, want); err != nil {
		return nil, err
	}
	if err := tx.send(); err != nil {
		return nil, err
	}
	book.Index()
	return book, nil
}

// ReadBook has a transaction of its own, whose end travels with the book's last queries.
func (d *DB) ReadBook(ctx context.Context, want Want, now rental.Time, actor rental.Actor) (*billing.Book, error) {
	// More short loads at once than there are cores only share them unevenly. One with history may be long.
	if !want.History {
		select {
		case d.previews <- struct{}{}:
			defer func() { <-d.previews }()
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
	book := billing.NewBook(now, actor)
	err := d.Read(ctx, func(tx *Tx) error { return tx.askBook(book, want) })
	if err != nil {
		return nil, err
	}
	book.Index()
	return book, nil
}
