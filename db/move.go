package db

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"
)

const movedAtOnce = 5000

// TableSize is the number of rows in a table.
type TableSize struct {
	Table string
	Rows  int64
}

// MoveTo copies a SQLite business into an empty PostgreSQL database, in one transaction on each.
// It knows no table by name, so it needs no change when one is added. River's jobs stay behind:
// an unfinished billing run goes on from its own tables.
func (d *DB) MoveTo(ctx context.Context, target *DB) (moved []TableSize, err error) {
	empty, err := emptyTables(ctx)
	if err != nil {
		return nil, fmt.Errorf("making an empty database to compare with: %w", err)
	}
	// The source is opened for writing only to keep other writers out.
	err = d.Write(ctx, func(from *Tx) error {
		moved, err = from.tableSizes()
		if err != nil {
			return err
		}
		return target.Write(ctx, func(to *Tx) error { return to.takeOver(from, empty, moved) })
	})
	return moved, err
}

// emptyTables gives the sizes in a new database, where migrations have put a few rows.
func emptyTables(ctx context.Context) (sizes []TableSize, err error) {
	dir, err := os.MkdirTemp("", "meterbook-move-")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	fresh, err := Open(ctx, filepath.Join(dir, "empty.db"))
	if err != nil {
		return nil, err
	}
	err = fresh.Read(ctx, func(tx *Tx) error {
		sizes, err = tx.tableSizes()
		return err
	})
	return sizes, errors.Join(err, fresh.Close())
}

// tableSizes lists SQLite's tables of the business, in the order that they were made.
func (tx *Tx) tableSizes() ([]TableSize, error) {
	var sizes []TableSize
	err := tx.sql.Select(&sizes, `SELECT name AS "table" FROM sqlite_schema
		WHERE type = 'table' AND name NOT GLOB 'sqlite_*' AND name NOT GLOB 'river_*' AND name NOT GLOB '_*'
		AND name <> 'goose_db_version' ORDER BY rowid`)
	for i := 0; i < len(sizes) && err == nil; i++ {
		sizes[i].Rows, err = tx.rowsIn(sizes[i].Table)
	}
	return sizes, err
}

func quoted(table string) string { return pq.QuoteIdentifier(table) }

func (tx *Tx) rowsIn(table string) (rows int64, err error) {
	err = tx.sql.Get(&rows, `SELECT count(*) FROM `+quoted(table))
	return rows, err
}

func (tx *Tx) takeOver(from *Tx, empty, sizes []TableSize) error {
	var links []struct{ Remove, Restore string }
	for _, t := range empty {
		if err := tx.sql.Exec(`LOCK TABLE ` + quoted(t.Table)); err != nil {
			return err
		}
		switch rows, err := tx.rowsIn(t.Table); {
		case err != nil:
			return err
		case rows > t.Rows:
			return fmt.Errorf("the PostgreSQL database is not empty: it has rows in %s. Move into a new database", t.Table)
		}
		// With its foreign keys off a table loads in any order. Restoring them checks every row.
		own := links[:0:0]
		if err := tx.sql.Select(&own, `SELECT format('ALTER TABLE %s DROP CONSTRAINT %I', conrelid::regclass, conname) AS remove,
				format('ALTER TABLE %s ADD CONSTRAINT %I %s', conrelid::regclass, conname, pg_get_constraintdef(oid)) AS restore
			FROM pg_constraint WHERE contype = 'f' AND conrelid = to_regclass($1)`, t.Table); err != nil {
			return err
		}
		links = append(links, own...)
	}
	for _, link := range links {
		if err := tx.sql.Exec(link.Remove); err != nil {
			return err
		}
	}
	for _, t := range sizes {
		if err := tx.copyTable(from, t); err != nil {
			return fmt.Errorf("moving %s: %w", t.Table, err)
		}
	}
	for _, link := range links {
		if err := tx.sql.Exec(link.Restore); err != nil {
			return err
		}
	}
	return nil
}

func (tx *Tx) copyTable(from *Tx, t TableSize) error {
	table := quoted(t.Table)
	if err := tx.sql.Exec(`DELETE FROM ` + table); err != nil {
		return err
	}
	var (
		columns  []string
		booleans []int
		batch    [][]any
	)
	if err := errors.Join(
		from.sql.Select(&columns, `SELECT name FROM pragma_table_info($1) ORDER BY cid`, t.Table),
		from.sql.Select(&booleans, `SELECT cid FROM pragma_table_info($1) WHERE type = 'BOOLEAN'`, t.Table),
	); err != nil {
		return err
	}
	copyBatch := func() error {
		rows := batch
		batch = nil
		return tx.sql.Copy(t.Table, columns, len(rows), func(i int) ([]any, error) { return rows[i], nil })
	}
	if err := from.sql.Each(`SELECT * FROM `+table, nil, func(rows *sqlx.Rows) error {
		row, err := rows.SliceScan()
		if err != nil {
			return err
		}
		for _, i := range booleans {
			if n, given := row[i].(int64); given {
				row[i] = n != 0
			}
		}
		batch = append(batch, row)
		if len(batch) < movedAtOnce {
			return nil
		}
		return copyBatch()
	}); err != nil {
		return err
	}
	if err := copyBatch(); err != nil {
		return err
	}
	switch rows, err := tx.rowsIn(t.Table); {
	case err != nil:
		return err
	case rows != t.Rows:
		return fmt.Errorf("%d rows of %d arrived", rows, t.Rows)
	}
	if err := tx.advanceIdentity(t.Table); err != nil {
		return err
	}
	return tx.sql.Exec(`ANALYZE ` + table)
}

// advanceIdentity makes PostgreSQL's next id follow those that were loaded.
func (tx *Tx) advanceIdentity(table string) error {
	var statements []string
	err := tx.sql.Select(&statements, `SELECT format('SELECT setval(%L, max(%I)) FROM %s HAVING max(%2$I) > 0',
			pg_get_serial_sequence($1, attname), attname, attrelid::regclass)
		FROM pg_attribute WHERE attrelid = to_regclass($1) AND attidentity <> ''`, table)
	if err != nil || len(statements) == 0 {
		return err
	}
	return tx.sql.Exec(statements[0])
}
