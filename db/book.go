package db

import (
	"context"
	"fmt"

	"meterbook/db/internal/books"
	"meterbook/internal/access"
	"meterbook/internal/billing"
	"meterbook/internal/rental"
)

// Want says what a book must hold.
type Want = books.Want

// LockBook locks the ledger, and loads a book to be changed and saved.
func (tx *Tx) LockBook(want Want, now rental.Time, actor access.Actor) (*billing.Book, error) {
	if err := tx.sql.LockLedger(); err != nil {
		return nil, fmt.Errorf("waiting for the ledger: %w", err)
	}
	return tx.loadBookToSave(want, now, actor)
}

// SaveBook writes what a locked book has added, changed and deleted. Call it once for a book.
func (tx *Tx) SaveBook(book *billing.Book) error {
	changes, err := tx.changesOf(book)
	if err != nil {
		return err
	}
	if err := changes.Write(tx.sql); err != nil {
		return err
	}
	return postedMailOf(book).queue(tx)
}

// ReadBook loads a book that will not be saved.
func (tx *Tx) ReadBook(want Want, now rental.Time, actor access.Actor) (*billing.Book, error) {
	return books.Load(tx.sql, want, now, actor)
}

// ReadBook loads a book that will not be saved, in a transaction of its own.
func (d *DB) ReadBook(ctx context.Context, want Want, now rental.Time, actor access.Actor) (book *billing.Book, err error) {
	// More short loads at once than there are cores only share them unevenly. One with history may be long.
	if !want.History && len(want.HistoryOf) == 0 {
		select {
		case d.previews <- struct{}{}:
			defer func() { <-d.previews }()
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
	err = d.Read(ctx, func(tx *Tx) error {
		book, err = tx.ReadBook(want, now, actor)
		return err
	})
	return book, err
}

// DetectLostChanges makes saving a book fail if it has a change that saving would miss: one to a row that
// books only read, such as a customer, or one made through a row's pointer or slice. It is slow, and for tests.
// Call it before the database is used.
func (d *DB) DetectLostChanges() { d.detectsLostChanges = true }

func (tx *Tx) loadBookToSave(want Want, now rental.Time, actor access.Actor) (*billing.Book, error) {
	book, err := books.LoadToSave(tx.sql, want, now, actor)
	if err != nil || !tx.db.detectsLostChanges {
		return book, err
	}
	if tx.fingerprints == nil {
		tx.fingerprints = map[*billing.Book]books.Fingerprint{}
	}
	tx.fingerprints[book] = books.FingerprintOf(book)
	return book, nil
}

func (tx *Tx) changesOf(book *billing.Book) (*books.Changes, error) {
	changes, err := books.ChangesOf(book)
	if fingerprint, ok := tx.fingerprints[book]; ok && err == nil {
		delete(tx.fingerprints, book)
		err = fingerprint.Check(book)
	}
	return changes, err
}
