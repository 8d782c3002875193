package db

import (
	"cmp"
	"database/sql/driver"

	"github.com/jmoiron/sqlx"

	"meterbook/db/internal/prepared"
	"meterbook/internal/rental"
)

// A round trip costs more than most of our statements do, so those whose outcome is not needed yet
// wait in a queue. They run in order, before the next that is needed, and at the latest with the commit.

// longestQueue bounds the memory that waiting statements hold.
const longestQueue = 1000

type statement struct {
	sql  string
	args []any
	// row, if set, is given each row. It may keep the values, but not the slice.
	row func([]driver.Value) error
	// changed, if set, is given the number of rows that were changed.
	changed *int64
}

func (tx *Tx) queue(s statement) {
	tx.db.statements.Add(1)
	tx.queued = append(tx.queued, s)
}

// later queues a write. Its failure is that of whatever sends it.
func (tx *Tx) later(query string, args ...any) { tx.queue(statement{sql: query, args: args}) }

// repeat queues one statement once a row, and counts that as one.
func (tx *Tx) repeat(query string, rows [][]any) error {
	if len(rows) > 0 {
		tx.db.statements.Add(1)
	}
	for _, row := range rows {
		if tx.queued = append(tx.queued, statement{sql: query, args: row}); len(tx.queued) >= longestQueue {
			if err := tx.send(); err != nil {
				return err
			}
		}
	}
	return nil
}

// send runs the queue, and stops the transaction if its caller has gone.
func (tx *Tx) send() error {
	if err := cmp.Or(tx.failed, tx.ctx.Err()); err != nil || len(tx.queued) == 0 {
		return err
	}
	queued := tx.queued
	tx.queued, tx.sent = queued[:0], true
	defer clear(queued)
	tx.failed = tx.conn.Raw(func(c any) error { return tx.sendQueue(c.(prepared.DriverConn), queued) })
	return tx.failed
}

// next comes before a statement that does not go through the queue.
func (tx *Tx) next() error {
	tx.db.statements.Add(1)
	return tx.send()
}

// get scans one row into a struct or a value. With no row it gives sql.ErrNoRows.
func (tx *Tx) get(dest any, query string, args ...any) error {
	if err := tx.next(); err != nil {
		return err
	}
	return tx.conn.GetContext(tx.running, dest, query, args...)
}

// all scans every row into a slice.
func (tx *Tx) all(dest any, query string, args ...any) error {
	if err := tx.next(); err != nil {
		return err
	}
	return tx.conn.SelectContext(tx.running, dest, query, args...)
}

// each calls fn once a row. On PostgreSQL fn cannot run another query on this transaction.
func (tx *Tx) each(query string, args []any, fn func(*sqlx.Rows) error) error {
	if err := tx.next(); err != nil {
		return err
	}
	rows, err := tx.conn.QueryxContext(tx.running, query, args...)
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
	tx.later(query, args...)
	return tx.send()
}

// affected runs a statement and counts the rows that it changed.
func (tx *Tx) affected(query string, args ...any) (rows int64, err error) {
	tx.queue(statement{sql: query, args: args, changed: &rows})
	err = tx.send()
	return rows, err
}

// insertID runs an INSERT of one row and gives its id.
func (tx *Tx) insertID(query string, args ...any) (rental.ID, error) {
	var id rental.ID
	err := tx.get(&id, query+" RETURNING id", args...)
	return id, err
}

// Script runs SQL as it is given. Tests damage records with it.
func (tx *Tx) Script(sql string) error {
	if err := tx.next(); err != nil {
		return err
	}
	_, err := tx.conn.ExecContext(tx.running, sql)
	return err
}
