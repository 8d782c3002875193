package engine

import (
	"context"
	"database/sql"
	"math/rand/v2"
	"sync"
	"time"

	"github.com/jmoiron/sqlx"

	"meterbook/db/internal/postgres"
)

const writeAttempts = 5

// Tx is one transaction. It belongs to one goroutine.
type Tx struct {
	db   *DB
	conn *sqlx.Conn
	sql  *sqlx.Tx
	// ctx is the caller's, and is checked before each statement.
	ctx context.Context
	// statementCtx is what the driver is given with each statement. Watching a context costs it a goroutine
	// a statement, so this can end only for SQLite's readers. PostgreSQL's driver watches the whole
	// transaction, and the statements of SQLite's writer are short and never wait.
	statementCtx context.Context
	// failedWrite keeps the rest from being committed, even if the caller ignores it.
	failedWrite  error
	ledgerLocked bool
}

func (d *DB) newTx(ctx context.Context) *Tx {
	return &Tx{db: d, ctx: ctx, statementCtx: context.WithoutCancel(ctx)}
}

// Read runs fn on one snapshot of the database.
func (d *DB) Read(ctx context.Context, fn func(*Tx) error) error {
	tx := d.newTx(ctx)
	if d.postgres {
		return tx.run(d.readers, &sql.TxOptions{Isolation: sql.LevelRepeatableRead, ReadOnly: true}, fn)
	}
	tx.statementCtx = ctx
	return tx.run(d.readers, nil, fn)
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
		d.waitFile.letOthersIn()
		return d.writeSQLite(ctx, fn)
	}
	for attempt := 1; ; attempt++ {
		err := d.newTx(ctx).run(d.writer, &sql.TxOptions{Isolation: sql.LevelReadCommitted}, fn)
		if attempt == writeAttempts || !postgres.IsDeadlock(err) {
			return err
		}
		time.Sleep(rand.N(time.Duration(attempt) * 20 * time.Millisecond))
	}
}

// writeSQLite tells other processes that it is waiting, until its transaction has begun.
func (d *DB) writeSQLite(ctx context.Context, fn func(*Tx) error) error {
	// The wait may be for the one connection, on which River is waiting for another process.
	stopAnnouncing := sync.OnceFunc(d.waitFile.announce())
	defer stopAnnouncing()
	return d.newTx(ctx).run(d.writer, nil, func(tx *Tx) error {
		stopAnnouncing()
		return fn(tx)
	})
}

func (tx *Tx) run(pool *sqlx.DB, options *sql.TxOptions, fn func(*Tx) error) error {
	if err := pastDeadConnections(func() error { return tx.begin(pool, options) }); err != nil {
		return statementError(tx.ctx, "BEGIN", err)
	}
	// These fail only if the transaction has ended already, or the connection is gone, which ends it too.
	defer func() {
		_ = tx.sql.Rollback()
		_ = tx.conn.Close()
	}()
	if err := fn(tx); err != nil {
		return err
	}
	if err := tx.check(); err != nil {
		return err
	}
	return statementError(tx.ctx, "COMMIT", tx.sql.Commit())
}

func (tx *Tx) begin(pool *sqlx.DB, options *sql.TxOptions) (err error) {
	tx.conn, err = pool.Connx(tx.ctx)
	if err != nil {
		return err
	}
	watched := tx.statementCtx
	if tx.db.postgres {
		watched = tx.ctx
	}
	tx.sql, err = tx.conn.BeginTxx(watched, options)
	if err != nil {
		_ = tx.conn.Close()
	}
	return err
}

// check gives the reason why the transaction cannot go on, if there is one.
func (tx *Tx) check() error {
	if tx.failedWrite != nil {
		return tx.failedWrite
	}
	return tx.ctx.Err()
}

// Context is the one that the transaction began with.
func (tx *Tx) Context() context.Context { return tx.ctx }

// Postgres is false for SQLite.
func (tx *Tx) Postgres() bool { return tx.db.postgres }
