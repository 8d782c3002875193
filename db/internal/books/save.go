package books

import (
	"fmt"
	"slices"

	"meterbook/db/internal/engine"
	"meterbook/db/internal/rowmap"
	"meterbook/db/internal/sums"
	"meterbook/internal/access"
	"meterbook/internal/billing"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// LoadToSave gives a book that remembers its rows as they are stored. The ledger must be locked.
func LoadToSave(tx *engine.Tx, want Want, now rental.Time, actor access.Actor) (*billing.Book, error) {
	book, err := Load(tx, want, now, actor)
	if err != nil {
		return nil, err
	}
	for _, t := range tables {
		t.keepStored(book)
	}
	book.Counters.LastEvent = skipToClock(book.Counters.LastEvent)
	return book, nil
}

// Changes is all that saving a book writes.
type Changes struct {
	// rows has an entry for each of the tables.
	rows     []rowmap.Changes
	counters billing.Counters
	sums     sums.BookChanges
	// givingWay are the charges that stop counting while restated ones count again.
	givingWay []rental.ID
}

// ChangesOf compares a book with what is stored. It needs no database. Call it once for a book, when its work is done.
func ChangesOf(b *billing.Book) (*Changes, error) {
	if b.Lacks() {
		return nil, fmt.Errorf("saving a book: %w", billing.ErrLack)
	}
	if err := b.CheckClosingDate(); err != nil {
		return nil, err
	}
	b.Project()
	c := &Changes{rows: make([]rowmap.Changes, len(tables)), counters: b.Counters, sums: sums.OfBook(b), givingWay: givingWay(b)}
	for i, t := range tables {
		rows, err := t.changes(b)
		if err != nil {
			return nil, fmt.Errorf("finding a book's changes to %s: %w", t.name, err)
		}
		c.rows[i] = rows
	}
	return c, nil
}

func givingWay(b *billing.Book) (ids []rental.ID) {
	someCountAgain := false
	for id, stored := range b.Stored.Charges {
		switch was, is := stored.Current(), b.Charges[id].Current(); {
		case was && !is:
			ids = append(ids, id)
		case is && !was:
			someCountAgain = true
		}
	}
	if !someCountAgain {
		return nil
	}
	return ids
}

// Write saves the changes.
func (c *Changes) Write(tx *engine.Tx) error {
	// The index that bills a period once is checked row by row, so these leave it first. The update of
	// all changed charges then gives the column its real value.
	if len(c.givingWay) > 0 {
		if err := tx.Exec("UPDATE charges SET restated_at = 0 WHERE id"+tx.Among(1), tx.List(c.givingWay)); err != nil {
			return fmt.Errorf("saving a book: %w", err)
		}
	}
	for i, t := range slices.Backward(tables) {
		if deleted := c.rows[i].Deleted; len(deleted) > 0 {
			if err := tx.Exec("DELETE FROM "+t.name+" WHERE id"+tx.Among(1), tx.List(deleted)); err != nil {
				return fmt.Errorf("saving a book: %w", err)
			}
		}
	}
	for i, t := range tables {
		err := writeRows(tx, t.name, c.rows[i])
		if t.name == "contracts" && engine.IsUnique(err) {
			return refusal.New(refusal.Taken, "number", "Another contract has this number. Choose another, or leave it out.")
		}
		if err != nil {
			return fmt.Errorf("saving a book: %w", err)
		}
	}
	err := tx.Exec("UPDATE counters SET last_row = $1, last_contract = $2, last_invoice = $3, last_event = $4",
		c.counters.LastRow, c.counters.LastContract, c.counters.LastInvoice, c.counters.LastEvent)
	if err != nil {
		return fmt.Errorf("saving a book: %w", err)
	}
	if err := c.sums.Write(tx); err != nil {
		return fmt.Errorf("adding a book to the reports' sums: %w", err)
	}
	return nil
}

// writeRows updates before it inserts, so that a row which ends makes room in a unique index for one that starts.
// The two cannot share a statement on PostgreSQL, where the parts of a WITH have no order.
func writeRows(tx *engine.Tx, table string, rows rowmap.Changes) error {
	if err := tx.UpdateRows(table, rows.Updated.Columns, rows.Updated.Rows); err != nil {
		return err
	}
	return tx.InsertRows(table, rows.Added.Columns, rows.Added.Rows)
}
