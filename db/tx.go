package db

import (
	"context"
	"database/sql/driver"
	"math/rand/v2"
	"sync"
	"time"

	"github.com/jmoiron/sqlx"

	"meterbook/db/internal/postgres"
)

const writeAttempts = 5

// Tx is one transaction. It belongs to one goroutine.
type Tx struct {
	ctx      context.Context
	conn     *sqlx.Conn
	db       *DB
	postgres bool
	// running is the context that queries run under.
	running context.Context
	// queued have not been sent yet. Until sent is set, that includes BEGIN.
	queued []statement
	sent   bool
	// failed ends the transaction, because the rest of that queue was dropped.
	failed error
	// locked is set once the lock on the ledger has been asked for.
	locked bool
}

// Read runs fn on one snapshot of the database.
func (d *DB) Read(ctx context.Context, fn func(*Tx) error) error {
	tx := &Tx{ctx: ctx, running: ctx, db: d, postgres: d.postgres}
	if d.postgres {
		return tx.run(d.readers, "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY", fn)
	}
	return tx.run(d.readers, "BEGIN", fn)
}

// Write commits what fn did, unless it fails. After a deadlock fn runs again from the start.
// On PostgreSQL the isolation is READ COMMITTED, so fn must lock what it decides on.
func (d *DB) Write(ctx context.Context, fn func(*Tx) error) error {
	d.writers.Add(1)
	defer d.writers.Add(-1)
	select {
	case d.turns <- struct{}{}:
		defer func() { <-d.turns }()
	case <-ctx.Done():
		return ctx.Err()
	}
	if !d.postgres {
		// Watching a context costs SQLite a goroutine a statement, and a writer's statements
		// are short and never wait. The context is checked between them instead.
		d.bell.letIn()
		return (&Tx{ctx: ctx, running: context.WithoutCancel(ctx), db: d}).runImmediate(fn)
	}
	for attempt := 1; ; attempt++ {
		tx := &Tx{ctx: ctx, running: ctx, db: d, postgres: true}
		err := tx.run(d.writer, "BEGIN ISOLATION LEVEL READ COMMITTED", fn)
		if attempt == writeAttempts || !postgres.IsDeadlock(err) {
			return err
		}
		time.Sleep(rand.N(time.Duration(attempt) * 20 * time.Millisecond))
	}
}

// runImmediate waits for any other process's write to SQLite before fn reads the clock.
func (tx *Tx) runImmediate(fn func(*Tx) error) error {
	// The wait may be for the one connection, on which River is waiting for that process.
	stop := sync.OnceFunc(tx.db.bell.ring())
	defer stop()
	return tx.run(tx.db.writer, "BEGIN IMMEDIATE", func(tx *Tx) error {
		err := tx.send()
		if stop(); err != nil {
			return err
		}
		return fn(tx)
	})
}

// run does without a sql.Tx, so that BEGIN and COMMIT can travel with other statements.
func (tx *Tx) run(pool *sqlx.DB, begin string, fn func(*Tx) error) (err error) {
	if err := tx.connect(pool, begin); err != nil {
		return err
	}
	committed := false
	defer func() {
		if tx.sent && !committed {
			tx.rollBack()
		}
		_ = tx.conn.Close() // fails only if the connection was dropped
	}()
	if err := fn(tx); err != nil {
		return err
	}
	commit := "COMMIT"
	if tx.postgres {
		// After a failure that someone has ignored, COMMIT alone would roll back and call it success.
		commit = "SELECT; COMMIT"
	}
	err = tx.steer(commit)
	committed = err == nil
	return err
}

// connect passes over the connections that died while they lay idle, which lib/pq finds out only by using them.
func (tx *Tx) connect(pool *sqlx.DB, begin string) (err error) {
	for range postgresReaders + 1 {
		if tx.conn, err = pool.Connx(tx.ctx); err != nil {
			return err
		}
		tx.failed = nil
		if err = tx.steer(begin); err == nil {
			return nil
		}
		_ = tx.conn.Close()
		if !postgres.IsDisconnected(err) {
			break
		}
	}
	return err
}

// steer sends the queue with a statement about the transaction itself, which is not counted.
func (tx *Tx) steer(sql string) error {
	tx.queued = append(tx.queued, statement{sql: sql})
	return tx.send()
}

// rollBack drops the connection if it must, which ends the transaction just as well.
func (tx *Tx) rollBack() {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(tx.ctx), 10*time.Second)
	defer cancel()
	if _, err := tx.conn.ExecContext(ctx, "ROLLBACK"); err != nil {
		_ = tx.conn.Raw(func(any) error { return driver.ErrBadConn })
	}
}

// Context is the one that the transaction began with.
func (tx *Tx) Context() context.Context { return tx.ctx }

// lockLedger comes before any reading of contracts, units, prices or sums in order to change them.
// It is held until the commit, which keeps invoice numbers gapless and events in order. It is an
// advisory lock because that has a queue: those who wait for a row race each other whenever it changes.
func (tx *Tx) lockLedger() {
	if tx.postgres && !tx.locked {
		tx.later(`SELECT pg_advisory_xact_lock(` + ledgerLock + `)`)
		tx.locked = true
	}
}

// The keys of our advisory locks. A table's number is different in each schema.
const (
	ledgerLock = `'counters'::regclass::bigint`
	relayLock  = `'billing_runs'::regclass::bigint`
)
