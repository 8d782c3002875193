package db

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"math/rand/v2"
	"strconv"
	"time"

	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"
	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"

	"meterbook/internal/rental"
)

const writeAttempts = 5

// Tx is one transaction. It belongs to one goroutine.
type Tx struct {
	ctx      context.Context
	tx       *sqlx.Tx
	db       *DB
	postgres bool
	// running is the context that statements run under.
	running context.Context
}

// Read runs fn on one snapshot of the database.
func (d *DB) Read(ctx context.Context, fn func(*Tx) error) error {
	options := &sql.TxOptions{ReadOnly: true}
	if d.postgres {
		options.Isolation = sql.LevelRepeatableRead
	}
	return d.transact(ctx, ctx, d.readers, options, fn)
}

// Write commits what fn did, unless it fails. After a deadlock fn runs again from the start.
// On PostgreSQL the isolation is READ COMMITTED, so fn must lock the rows that it decides on.
func (d *DB) Write(ctx context.Context, fn func(*Tx) error) error {
	if !d.postgres {
		select {
		case d.turn <- struct{}{}:
			defer func() { <-d.turn }()
		case <-ctx.Done():
			return ctx.Err()
		}
		// Watching a context costs SQLite a goroutine a statement, and a writer's statements
		// are short and never wait. The context is checked between them instead.
		return d.transact(ctx, context.WithoutCancel(ctx), d.writer, nil, fn)
	}
	for attempt := 1; ; attempt++ {
		err := d.transact(ctx, ctx, d.writer, &sql.TxOptions{Isolation: sql.LevelReadCommitted}, fn)
		if attempt == writeAttempts || !isDeadlock(err) {
			return err
		}
		time.Sleep(rand.N(time.Duration(attempt) * 20 * time.Millisecond))
	}
}

func (d *DB) transact(ctx, running context.Context, pool *sqlx.DB, options *sql.TxOptions, fn func(*Tx) error) error {
	tx, err := pool.BeginTxx(running, options)
	if err != nil {
		return err
	}
	defer func() { _ = tx.Rollback() }() // does nothing after a commit
	if err := fn(&Tx{ctx: ctx, running: running, tx: tx, db: d, postgres: d.postgres}); err != nil {
		return err
	}
	return tx.Commit()
}

// Context is the one that the transaction began with.
func (tx *Tx) Context() context.Context { return tx.ctx }

// SQL lets River add or finish a job in this transaction.
func (tx *Tx) SQL() *sql.Tx { return tx.tx.Tx }

// next counts a statement, and stops the transaction if its caller has gone.
func (tx *Tx) next() error {
	tx.db.statements.Add(1)
	return tx.ctx.Err()
}

// get scans one row into a struct or a value. With no row it gives sql.ErrNoRows.
func (tx *Tx) get(dest any, query string, args ...any) error {
	if err := tx.next(); err != nil {
		return err
	}
	return tx.tx.GetContext(tx.running, dest, query, args...)
}

// all scans every row into a slice.
func (tx *Tx) all(dest any, query string, args ...any) error {
	if err := tx.next(); err != nil {
		return err
	}
	return tx.tx.SelectContext(tx.running, dest, query, args...)
}

// each calls fn once a row. On PostgreSQL fn cannot run another query on this transaction.
func (tx *Tx) each(query string, args []any, fn func(*sqlx.Rows) error) error {
	if err := tx.next(); err != nil {
		return err
	}
	rows, err := tx.tx.QueryxContext(tx.running, query, args...)
	if err != nil {
		return err
	}
	defer func() { _ = rows.Close() }()
	for rows.Next() {
		if err := fn(rows); err != nil {
			return err
		}
	}
	return rows.Err()
}

func (tx *Tx) exec(query string, args ...any) error {
	_, err := tx.affected(query, args...)
	return err
}

// affected runs a statement and counts the rows that it changed.
func (tx *Tx) affected(query string, args ...any) (int64, error) {
	if err := tx.next(); err != nil {
		return 0, err
	}
	result, err := tx.tx.ExecContext(tx.running, query, args...)
	if err != nil {
		return 0, err
	}
	return result.RowsAffected()
}

// insertID runs an INSERT of one row and gives its id.
func (tx *Tx) insertID(query string, args ...any) (rental.ID, error) {
	var id rental.ID
	err := tx.get(&id, query+" RETURNING id", args...)
	return id, err
}

// among tests the column before it against argument n, which comes from list or textList.
func (tx *Tx) among(n int) string {
	if tx.postgres {
		return " = ANY($" + strconv.Itoa(n) + ") "
	}
	return " IN (SELECT value FROM json_each($" + strconv.Itoa(n) + ")) "
}

func (tx *Tx) list(ids []rental.ID) any {
	brackets := "[]"
	if tx.postgres {
		brackets = "{}"
	}
	text := append(make([]byte, 0, 2+8*len(ids)), brackets[0])
	for i, id := range ids {
		if i > 0 {
			text = append(text, ',')
		}
		text = strconv.AppendInt(text, int64(id), 10)
	}
	return string(append(text, brackets[1]))
}

func (tx *Tx) textList(texts []string) any {
	if texts == nil {
		texts = []string{}
	}
	if tx.postgres {
		return pq.StringArray(texts)
	}
	encoded, _ := json.Marshal(texts) // strings always encode
	return string(encoded)
}

// forUpdate locks the selected rows until the commit. SQLite's one writer needs no lock.
func (tx *Tx) forUpdate() string {
	if tx.postgres {
		return " FOR NO KEY UPDATE"
	}
	return ""
}

// inTurn is forUpdate for the counters row, which every posting wants. Those who wait for a row race
// each other whenever it changes, so a billing run can starve the counter. An advisory lock has a queue.
func (tx *Tx) inTurn() string {
	if tx.postgres {
		return " WHERE (SELECT pg_advisory_xact_lock('counters'::regclass::bigint)) IS NOT NULL" + tx.forUpdate()
	}
	return ""
}

// isUnique reports a broken unique index. On PostgreSQL the transaction cannot go on after one.
func isUnique(err error) bool {
	if e, ok := errors.AsType[*sqlite.Error](err); ok {
		return e.Code() == sqlite3.SQLITE_CONSTRAINT_UNIQUE || e.Code() == sqlite3.SQLITE_CONSTRAINT_PRIMARYKEY
	}
	e, ok := errors.AsType[*pq.Error](err)
	return ok && e.Code == "23505"
}

func isDeadlock(err error) bool {
	e, ok := errors.AsType[*pq.Error](err)
	return ok && (e.Code == "40P01" || e.Code == "40001")
}
