package speed_test

import (
	"database/sql"
	"fmt"
	"strings"
	"testing"

	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"
)

// rowWrite is some rows for one table, and once it is prepared, all that writing them needs.
type rowWrite struct {
	table
	update  bool
	columns []string
	rows    [][]any
	// The query runs once a row, as a prepared statement. With no query the rows stream through a COPY.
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
		arrays[n], casts[n] = pq.GenericArray{A: values}, fmt.Sprintf("CAST($%d AS %s[])", n+1, sqlType)
	}
	return "unnest(" + strings.Join(casts, ", ") + ") AS v(" + strings.Join(w.columns, ", ") + ")", [][]any{arrays}
}

// commit writes prepared rows in one transaction.
func (bare *bareWriter) commit(writes []rowWrite) error {
	tx, err := bare.pool.Begin()
	if err != nil {
		return err
	}
	defer func() { _ = tx.Rollback() }()
	for _, w := range writes {
		if err := w.write(tx); err != nil {
			return fmt.Errorf("%s: %w", w.name, err)
		}
	}
	return tx.Commit()
}

func (w rowWrite) write(tx *sql.Tx) (err error) {
	copying := w.statement == nil
	var statement *sql.Stmt
	if copying {
		statement, err = tx.Prepare("COPY " + w.name + " (" + strings.Join(w.columns, ", ") + ") FROM STDIN")
		if err != nil {
			return err
		}
	} else {
		statement = tx.Stmt(w.statement)
	}
	for _, row := range w.rows {
		if _, err := statement.Exec(row...); err != nil {
			return err
		}
	}
	if copying {
		return statement.Close()
	}
	return nil
}
