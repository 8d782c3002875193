package engine

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"math/rand/v2"
	"sync"
	"time"

	"github.com/jmoiron/sqlx"

	"meterbook/db/internal/postgres"
)

const writeAttempts = 5

// The kinds of transaction on PostgreSQL.
var (
	snapshot      = driver.TxOptions{Isolation: driver.IsolationLevel(sql.LevelRepeatableRead), ReadOnly: true}
	readCommitted = driver.TxOptions{Isolation: driver.IsolationLevel(sql.LevelReadCommitted)}
)

// Tx is one transaction. It belongs to one goroutine.
type Tx struct {
	db   *DB
	conn *sqlx.Conn
	// ctx is the caller's, and is checked before each statement.
	ctx context.Context
	// statementCtx is what the driver is given with each statement. Watching a context costs it a goroutine
	// a statement, so this can end only for SQLite's readers. PostgreSQL's driver watches the whole
	// transaction, and the statements of SQLite's writer are short and never wait.
	statementCtx context.Context
	// failedWrite keeps the rest from being committed, even if the caller ignores it.
	failedWrite  error
	ledgerLocked bool
	// watched is nil unless this is a write that takes its turn.
	watched *openWrite
	// beginCtx limits the wait for the transaction to begin. It is ctx, except for a commit that is shared.
	beginCtx context.Context
}

func (d *DB) newTx(ctx context.Context) *Tx {
	return &Tx{db: d, ctx: ctx, beginCtx: ctx, statementCtx: context.WithoutCancel(ctx)}
}

// Read runs fn on one snapshot of the database.
func (d *DB) Read(ctx context.Context, fn func(*Tx) error) error {
	tx := d.newTx(ctx)
	if d.postgres {
		return tx.transact(d.readers, snapshot, fn)
	}
	tx.statementCtx = ctx
	return tx.transact(d.readers, driver.TxOptions{}, fn)
}

// Write commits what fn did, unless it fails. After a deadlock fn runs again from the start.
// On PostgreSQL the isolation is READ COMMITTED, so fn must lock what it decides on.
func (d *DB) Write(ctx context.Context, fn func(*Tx) error) (err error) {
	d.writers.Add(1)
	defer d.writers.Add(-1)
	watched := d.writes.add()
	defer func() { watched.ends(err) }()
	select {
	case d.turns <- struct{}{}:
		defer func() { <-d.turns }()
	case <-ctx.Done():
		return busyIfLate(ctx.Err())
	}
	if !d.postgres {
		d.waitFile.letOthersIn()
		return d.writeSQLite(d.newTx(ctx), watched, fn)
	}
	watched.works()
	for attempt := 1; ; attempt++ {
		tx := d.newTx(ctx)
		tx.watched = watched
		err := tx.transact(d.writer, readCommitted, fn)
		if attempt == writeAttempts || !postgres.IsDeadlock(err) {
			return err
		}
		time.Sleep(rand.N(time.Duration(attempt) * 20 * time.Millisecond))
	}
}

// WriteAside is Write for short work that never locks the ledger. On PostgreSQL it does not wait behind those that do.
func (d *DB) WriteAside(ctx context.Context, fn func(*Tx) error) error {
	if !d.postgres {
		return d.Write(ctx, fn)
	}
	return d.newTx(ctx).transact(d.aside, readCommitted, fn)
}

// writeSQLite tells other processes that it is waiting, until its transaction has begun.
func (d *DB) writeSQLite(tx *Tx, watched *openWrite, fn func(*Tx) error) error {
	// The wait may be for the one connection, on which River is waiting for another process.
	stopAnnouncing := sync.OnceFunc(d.waitFile.announce())
	defer stopAnnouncing()
	begun := false
	err := tx.transact(d.writer, driver.TxOptions{}, func(tx *Tx) error {
		begun = true
		stopAnnouncing()
		watched.works()
		return fn(tx)
	})
	if !begun && isSQLiteBusy(err) {
		return errors.Join(ErrBusy, err)
	}
	if !begun {
		return busyIfLate(err)
	}
	return err
}

// transact uses the driver's own transaction, and not a sql.Tx, which starts a goroutine for every query.
func (tx *Tx) transact(pool *sqlx.DB, options driver.TxOptions, fn func(*Tx) error) error {
	var begun driver.Tx
	err := pastDeadConnections(func() (err error) {
		begun, err = tx.begin(pool, options)
		return err
	})
	if err != nil {
		return statementError(tx.beginCtx, "BEGIN", err)
	}
	defer func() { _ = tx.conn.Close() }() // fails only if the connection was dropped
	rollBack := true
	defer func() {
		if rollBack {
			_ = tx.end(begun.Rollback) // if this fails the connection is dropped, which does as well
		}
	}()

	if err := fn(tx); err != nil {
		return err
	}
	if err := tx.check(); err != nil {
		return err
	}
	rollBack = false
	return statementError(tx.ctx, "COMMIT", tx.end(begun.Commit))
}

func (tx *Tx) begin(pool *sqlx.DB, options driver.TxOptions) (begun driver.Tx, err error) {
	tx.conn, err = pool.Connx(tx.beginCtx)
	if err != nil {
		return nil, err
	}
	// PostgreSQL's driver ends the transaction with its context, and SQLite's writer stops waiting. SQLite's readers never wait.
	watched := tx.beginCtx
	if !tx.db.postgres && pool == tx.db.readers {
		watched = context.WithoutCancel(watched)
	}
	err = tx.conn.Raw(func(conn any) (err error) {
		begun, err = conn.(driver.ConnBeginTx).BeginTx(watched, options)
		return err
	})
	switch {
	case err == nil:
	case isSQLiteBusy(err): // nothing began, and a new connection would have to wait as well
		_ = tx.conn.Close()
	default:
		tx.dropConnection()
	}
	return begun, err
}

// end commits or rolls back. After a failure nobody knows whether the transaction is still open, so the connection must go.
func (tx *Tx) end(commitOrRollBack func() error) error {
	err := tx.conn.Raw(func(any) error { return commitOrRollBack() })
	if err != nil {
		tx.dropConnection()
	}
	return err
}

func (tx *Tx) dropConnection() {
	_ = tx.conn.Raw(func(any) error { return driver.ErrBadConn }) // which is how database/sql is told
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
