package engine

import (
	"context"
	"database/sql"

	"github.com/jmoiron/sqlx"

	"meterbook/db/internal/rowmap"
	"meterbook/internal/rental"
)

// startStatement comes before every statement.
func (tx *Tx) startStatement() error {
	tx.db.statements.Add(1)
	return tx.check()
}

// Get scans one row into a struct or a value. With no row the error is sql.ErrNoRows.
func (tx *Tx) Get(dest any, query string, args ...any) error {
	if err := tx.startStatement(); err != nil {
		return err
	}
	return statementError(tx.ctx, query, tx.conn.GetContext(tx.statementCtx, dest, query, args...))
}

// Select scans every row into a slice.
func (tx *Tx) Select(dest any, query string, args ...any) error {
	if err := tx.startStatement(); err != nil {
		return err
	}
	return statementError(tx.ctx, query, tx.conn.SelectContext(tx.statementCtx, dest, query, args...))
}

// SelectRows is Select for the rows of a table, as rowmap reads them. It is the quicker for a page of an answer.
func SelectRows[T any](tx *Tx, query string, args ...any) (found []*T, err error) {
	var read func(*sqlx.Rows) error
	err = tx.Each(query, args, func(rows *sqlx.Rows) error {
		if read == nil {
			columns, err := rows.Columns()
			if err != nil {
				return err
			}
			use, err := rowmap.ReaderOf(columns, func(row *T) { found = append(found, row) })
			if err != nil {
				return err
			}
			read = asValues(len(columns), use)
		}
		return read(rows)
	})
	return found, err
}

// asValues gives a function that hands each row to use as plain values.
func asValues(columns int, use func(values []any) error) func(*sqlx.Rows) error {
	var values, targets []any
	return func(rows *sqlx.Rows) error {
		if values == nil { // made at the first row, because many queries find none
			values, targets = make([]any, columns), make([]any, columns)
			for i := range values {
				targets[i] = &values[i]
			}
		}
		if err := rows.Scan(targets...); err != nil {
			return err
		}
		return use(values)
	}
}

// Each calls fn once a row. On PostgreSQL fn cannot run another query on this transaction.
func (tx *Tx) Each(query string, args []any, fn func(*sqlx.Rows) error) error {
	tx.db.statements.Add(1)
	return tx.each(tx.statementCtx, query, args, fn)
}

func (tx *Tx) each(ctx context.Context, query string, args []any, fn func(*sqlx.Rows) error) error {
	if err := tx.check(); err != nil {
		return err
	}
	rows, err := tx.conn.QueryxContext(ctx, query, args...)
	if err != nil {
		return statementError(tx.ctx, query, err)
	}
	defer func() { _ = rows.Close() }()
	for rows.Next() {
		if err := fn(rows); err != nil {
			return err
		}
	}
	return statementError(tx.ctx, query, rows.Err())
}

// Exec runs a statement that gives no rows. Without arguments it may be a script of several.
func (tx *Tx) Exec(query string, args ...any) error {
	tx.db.statements.Add(1)
	_, err := tx.write(query, args...)
	return err
}

// Affected runs a statement and counts the rows that it changed.
func (tx *Tx) Affected(query string, args ...any) (int64, error) {
	tx.db.statements.Add(1)
	result, err := tx.write(query, args...)
	if err != nil {
		return 0, err
	}
	return result.RowsAffected()
}

// ExecEach runs one statement once for each list of arguments. That counts as one.
func (tx *Tx) ExecEach(query string, rows [][]any) error {
	if len(rows) > 0 {
		tx.db.statements.Add(1)
	}
	for _, row := range rows {
		if _, err := tx.write(query, row...); err != nil {
			return err
		}
	}
	return nil
}

// InsertID runs an INSERT of one row and gives its id.
func (tx *Tx) InsertID(query string, args ...any) (rental.ID, error) {
	var id rental.ID
	err := tx.Get(&id, query+" RETURNING id", args...)
	return id, err
}

// write is not counted as a statement.
func (tx *Tx) write(query string, args ...any) (sql.Result, error) {
	if err := tx.check(); err != nil {
		return nil, err
	}
	result, err := tx.conn.ExecContext(tx.statementCtx, query, args...)
	tx.failedWrite = statementError(tx.ctx, query, err)
	return result, tx.failedWrite
}
