package engine

import (
	"errors"

	"meterbook/db/internal/postgres"
)

// The keys of our advisory locks on PostgreSQL. They are the numbers of tables, which differ in each schema.
const (
	ledgerLock   = `'counters'::regclass::bigint`
	longWorkLock = `'billing_runs'::regclass::bigint`
)

// LockLedger comes before any reading of contracts, units, prices or sums in order to change them.
// It is held until the commit, which keeps invoice numbers gapless and events in order.
// SQLite's one writer needs no lock.
//
// It is an advisory lock because that has a queue: those who wait for a row race each other whenever it changes.
// It must be a statement of its own, because a statement sees the rows as they stood before it waited.
func (tx *Tx) LockLedger() error {
	if !tx.db.postgres || tx.ledgerLocked {
		return nil
	}
	tx.ledgerLocked = true
	if tx.watched != nil {
		tx.watched.waits()
		defer tx.watched.works()
	}
	return tx.lock(ledgerLock)
}

// lock first marks the transaction as this process's, with a shared lock that nobody ever waits for. See stalled.go.
func (tx *Tx) lock(key string) error {
	err := tx.Exec(`SELECT pg_advisory_xact_lock_shared('counters'::regclass::bigint::bit(32)::int, $1), pg_advisory_xact_lock(`+key+`)`, tx.db.process)
	if postgres.IsTimeout(err) {
		return errors.Join(ErrBusy, err)
	}
	return busyIfLate(err)
}

// LockLedgerForLongWork first waits in a line that is only for billing runs and imports.
// A clerk then waits for one of them at most, and none of them gives way to another.
func (tx *Tx) LockLedgerForLongWork() error {
	if tx.db.postgres {
		if err := tx.lock(longWorkLock); err != nil {
			return err
		}
	}
	return tx.LockLedger()
}

// ForUpdate ends a query whose rows are to be locked until the commit.
func (tx *Tx) ForUpdate() string {
	if tx.db.postgres {
		return " FOR NO KEY UPDATE"
	}
	return ""
}

// HasSeveralWriters reports that, in this process, a writer is waiting for another. It costs no query.
func (d *DB) HasSeveralWriters() bool { return d.writers.Load() > 1 }

// KeepsAWriterWaiting reports that a writer in any process is waiting for the ledger.
func (tx *Tx) KeepsAWriterWaiting() (waiting bool, err error) {
	if tx.db.HasSeveralWriters() {
		return true, nil
	}
	if !tx.db.postgres {
		return tx.db.waitFile.isAnnounced(), nil
	}
	err = tx.Get(&waiting, `SELECT EXISTS (SELECT FROM pg_locks WHERE locktype = 'advisory' AND NOT granted
		AND objid::bigint = `+ledgerLock+` AND database = (SELECT oid FROM pg_database WHERE datname = current_database()))`)
	return waiting, err
}
