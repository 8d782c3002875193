package speed_test

import (
	"context"
	"database/sql"
	"fmt"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/stdlib"
	"github.com/jmoiron/sqlx"
)

// rowWrite is some rows for one table, and once it is prepared, all that writing them needs.
type rowWrite struct {
	table
	update  bool
	columns []string
	rows    [][]any
	// The query runs once a row, on SQLite as a statement. With no query the rows stream through a COPY.
	query     string
	statement *sql.Stmt
}

// bareWriter writes rows in the quickest plain way: a prepared statement a row, and
// on PostgreSQL one COPY or one statement for many rows.
type bareWriter struct {
	pool       *sqlx.DB
	postgres   bool
	statements map[string]*sql.Stmt
}

func (bare *bareWriter) prepare(b *testing.B, w rowWrite) rowWrite {
	const many = 12
	each := func(columns []string, format string, first int) string {
		parts := make([]string, len(columns))
		for i, column := range columns {
			parts[i] = strings.NewReplacer("COLUMN", column, "NUMBER", fmt.Sprint(first+i)).Replace(format)
		}
		return strings.Join(parts, ", ")
	}
	keys, values, inBulk := w.columns[:w.keys], w.columns[w.keys:], bare.postgres && len(w.rows) > many
	into, source := w.name+" ("+strings.Join(w.columns, ", ")+")", ""
	if inBulk && (w.update || w.sums) {
		source, w.rows = asArrays(w)
	}
	switch {
	case inBulk && w.update:
		w.query = "UPDATE " + w.name + " t SET " + each(values, "COLUMN = v.COLUMN", 0) + " FROM " + source + " WHERE t.id = v.id"
	case inBulk && w.sums:
		w.query = "INSERT INTO " + into + " SELECT * FROM " + source
	case inBulk:
		return w
	case w.update:
		w.query = "UPDATE " + w.name + " SET " + each(values, "COLUMN = $NUMBER", 2) + " WHERE id = $1"
	case bare.postgres:
		w.query = "INSERT INTO " + into + " VALUES (" + each(w.columns, "$NUMBER", 1) + ")"
	default:
		w.query = "INSERT INTO " + into + " VALUES (" + each(w.columns, "?", 1) + ")"
	}
	if w.sums {
		w.query += " ON CONFLICT (" + strings.Join(keys, ", ") + ") DO UPDATE SET " + each(values, "COLUMN = excluded.COLUMN", 0)
	}
	if bare.postgres { // whose driver prepares by itself
		return w
	}
	if bare.statements == nil {
		bare.statements = map[string]*sql.Stmt{}
	}
	if bare.statements[w.query] == nil {
		bare.statements[w.query] = must(bare.pool.Prepare(w.query))(b)
	}
	w.statement = bare.statements[w.query]
	return w
}

// asArrays turns the rows into one, of an array a column.
func asArrays(w rowWrite) (source string, rows [][]any) {
	arrays, casts := make([]any, len(w.columns)), make([]string, len(w.columns))
	for n := range w.columns {
		values, sqlType := make([]any, len(w.rows)), "BIGINT"
		for i, row := range w.rows {
			switch values[i] = row[n]; values[i].(type) {
			case string:
				sqlType = "TEXT"
			case bool:
				sqlType = "BOOLEAN"
			}
		}
		arrays[n], casts[n] = values, fmt.Sprintf("CAST($%d AS %s[])", n+1, sqlType)
	}
	return "unnest(" + strings.Join(casts, ", ") + ") AS v(" + strings.Join(w.columns, ", ") + ")", [][]any{arrays}
}

// commit writes prepared rows in one transaction.
func (bare *bareWriter) commit(writes []rowWrite) error {
	if bare.postgres {
		return bare.commitToPostgres(context.Background(), writes)
	}
	tx, err := bare.pool.Begin()
	if err != nil {
		return err
	}
	defer func() { _ = tx.Rollback() }()
	for _, w := range writes {
		statement := tx.Stmt(w.statement)
		for _, row := range w.rows {
			if _, err := statement.Exec(row...); err != nil {
				return fmt.Errorf("%s: %w", w.name, err)
			}
		}
	}
	return tx.Commit()
}

func (bare *bareWriter) commitToPostgres(ctx context.Context, writes []rowWrite) error {
	conn, err := bare.pool.Conn(ctx)
	if err != nil {
		return err
	}
	defer func() { _ = conn.Close() }()
	return conn.Raw(func(raw any) error {
		return pgx.BeginFunc(ctx, raw.(*stdlib.Conn).Conn(), func(tx pgx.Tx) (err error) {
			for _, w := range writes {
				if w.query == "" {
					_, err = tx.CopyFrom(ctx, pgx.Identifier{w.name}, w.columns, pgx.CopyFromRows(w.rows))
				}
				for i := 0; i < len(w.rows) && w.query != "" && err == nil; i++ {
					_, err = tx.Exec(ctx, w.query, w.rows[i]...)
				}
				if err != nil {
					return fmt.Errorf("%s: %w", w.name, err)
				}
			}
			return nil
		})
	})
}
