package speed_test

import (
	"cmp"
	"database/sql"
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/jmoiron/sqlx"
)

// rowWrite is some rows for one table, and once it is prepared, all that writing them needs.
type rowWrite struct {
	table
	update  bool
	columns []string
	rows    [][]any
	// Either the statement runs once a row, or the rows stream through a COPY.
	statement *sql.Stmt
	copy      string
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
	into, source := w.name+" ("+strings.Join(w.columns, ", ")+")", "json_populate_recordset(NULL::"+w.name+", $1) v"
	var query string
	switch {
	case inBulk && w.update:
		query = "UPDATE " + w.name + " t SET " + each(values, "COLUMN = v.COLUMN", 0) + " FROM " + source + " WHERE t.id = v.id"
	case inBulk && w.sums:
		query = "INSERT INTO " + into + " SELECT * FROM " + source
	case inBulk:
		w.copy = "COPY " + into + " FROM STDIN"
		return w
	case w.update:
		query = "UPDATE " + w.name + " SET " + each(values, "COLUMN = $NUMBER", 2) + " WHERE id = $1"
	case bare.postgres:
		query = "INSERT INTO " + into + " VALUES (" + each(w.columns, "$NUMBER", 1) + ")"
	default:
		query = "INSERT INTO " + into + " VALUES (" + each(w.columns, "?", 1) + ")"
	}
	if w.sums {
		query += " ON CONFLICT (" + strings.Join(keys, ", ") + ") DO UPDATE SET " + each(values, "COLUMN = excluded.COLUMN", 0)
	}
	if inBulk {
		w.rows = [][]any{{asRecords(b, w)}}
	}
	if bare.statements == nil {
		bare.statements = map[string]*sql.Stmt{}
	}
	if bare.statements[query] == nil {
		bare.statements[query] = must(bare.pool.Prepare(query))(b)
	}
	w.statement = bare.statements[query]
	return w
}

func asRecords(b *testing.B, w rowWrite) string {
	records := make([]map[string]any, len(w.rows))
	for i, row := range w.rows {
		records[i] = make(map[string]any, len(row))
		for n, column := range w.columns {
			records[i][column] = row[n]
		}
	}
	return string(must(json.Marshal(records))(b))
}

// commit writes prepared rows in one transaction.
func (bare *bareWriter) commit(writes []rowWrite) error {
	tx, err := bare.pool.Begin()
	if err != nil {
		return err
	}
	defer func() { _ = tx.Rollback() }()
	for _, w := range writes {
		if err := w.run(tx); err != nil {
			return fmt.Errorf("%s: %w", w.name, err)
		}
	}
	return tx.Commit()
}

func (w rowWrite) run(tx *sql.Tx) (err error) {
	var statement *sql.Stmt
	if w.copy == "" {
		statement = tx.Stmt(w.statement)
	} else if statement, err = tx.Prepare(w.copy); err != nil {
		return err
	}
	for i := 0; i < len(w.rows) && err == nil; i++ {
		_, err = statement.Exec(w.rows[i]...)
	}
	if w.copy != "" && err == nil {
		_, err = statement.Exec()
	}
	return cmp.Or(err, statement.Close())
}
