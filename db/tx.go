package db

import (
	"context"

	"meterbook/db/internal/books"
	"meterbook/db/internal/engine"
	"meterbook/internal/billing"
)

// Tx is one transaction. It belongs to one goroutine.
type Tx struct {
	sql *engine.Tx
	db  *DB
	// fingerprints are those of the books that may yet be saved, if the DB detects lost changes.
	fingerprints map[*billing.Book]books.Fingerprint
}

func (d *DB) withTx(fn func(*Tx) error) func(*engine.Tx) error {
	return func(tx *engine.Tx) error { return fn(&Tx{sql: tx, db: d}) }
}

// Read runs fn on one snapshot of the database.
func (d *DB) Read(ctx context.Context, fn func(*Tx) error) error {
	return d.sql.Read(ctx, d.withTx(fn))
}

// Write commits what fn did, unless it fails. After a deadlock fn runs again from the start.
// On PostgreSQL the isolation is READ COMMITTED, so fn must lock what it decides on.
func (d *DB) Write(ctx context.Context, fn func(*Tx) error) error {
	return d.room.note(d.sql.Write(ctx, d.withTx(fn)))
}

// WriteTogether is Write for short work, which may run on another goroutine. On SQLite, those who wait for their turn
// at the same time share one commit. Each still sees the work of those before it, and fails alone.
func (d *DB) WriteTogether(ctx context.Context, fn func(*Tx) error) error {
	return d.room.note(d.sql.WriteSharingCommit(ctx, d.withTx(fn)))
}

// Context is the one that the transaction began with.
func (tx *Tx) Context() context.Context { return tx.sql.Context() }

// Script runs SQL as it is given. Tests damage records with it.
func (tx *Tx) Script(sql string) error { return tx.sql.Exec(sql) }

// AsError is deferred to keep a panic in one piece of work from ending the process or others' work.
func AsError(err *error) {
	if failure := recover(); failure != nil {
		*err = engine.PanicError(failure)
	}
}
