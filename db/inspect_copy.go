package db

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/jmoiron/sqlx"

	"meterbook/db/internal/engine"
)

// readUpgradedCopy gives fn a temporary copy of a database that has an older format, upgraded.
func (d *DB) readUpgradedCopy(ctx context.Context, format int64, fn func(*DB) error) error {
	return withTemporaryPath(func(path string) error {
		var err error
		if d.Postgres() {
			err = d.copyToSQLite(ctx, path, format)
		} else {
			_, err = d.sql.WriterPool().ExecContext(ctx, `VACUUM INTO $1`, path)
		}
		if err != nil {
			return fmt.Errorf("copying the database to the temporary folder, which TMPDIR names: %w", err)
		}
		copied, err := openAndMigrate(ctx, path, func(_, _ int64) error { return nil })
		if err != nil {
			return fmt.Errorf("upgrading the temporary copy: %w", err)
		}
		return errors.Join(fn(copied), copied.Close())
	})
}

// copyToSQLite makes a file of the same format, and fills it from one snapshot of PostgreSQL. It knows no table by name.
func (d *DB) copyToSQLite(ctx context.Context, path string, format int64) error {
	tables, err := makeTables(ctx, path, format)
	if err != nil {
		return fmt.Errorf("making the tables: %w", err)
	}
	// Foreign keys are off on this connection, so the tables load in any order.
	file := engine.SQLitePool(path, "_pragma=synchronous(OFF)&_pragma=journal_mode(OFF)", 1)
	defer func() { _ = file.Close() }() // the commit has told of any failure
	to, err := file.BeginTxx(ctx, nil)
	if err != nil {
		return err
	}
	defer func() { _ = to.Rollback() }()
	err = d.Read(ctx, func(from *Tx) error {
		for _, t := range tables {
			if err := from.copyTableTo(to, t.Table); err != nil {
				return fmt.Errorf("copying %s: %w", t.Table, err)
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	return to.Commit()
}

func makeTables(ctx context.Context, path string, format int64) (tables []TableSize, err error) {
	d, err := connect(path)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, d.Close()) }()
	provider, err := d.migrations()
	if err != nil {
		return nil, err
	}
	if _, err := provider.UpTo(ctx, format); err != nil {
		return nil, err
	}
	err = d.Read(ctx, func(tx *Tx) error {
		tables, err = tx.tableSizes()
		return err
	})
	return tables, err
}

func (tx *Tx) copyTableTo(to *sqlx.Tx, table string) error {
	ctx := tx.Context()
	var columns []string
	if err := to.SelectContext(ctx, &columns, `SELECT '"' || name || '"' FROM pragma_table_info($1) ORDER BY cid`, table); err != nil {
		return err
	}
	if _, err := to.ExecContext(ctx, `DELETE FROM `+quoted(table)); err != nil {
		return err
	}
	insert := `INSERT INTO ` + quoted(table) + ` VALUES (?` + strings.Repeat(", ?", len(columns)-1) + `)`
	return tx.sql.Each(`SELECT `+strings.Join(columns, ", ")+` FROM `+quoted(table), nil, func(rows *sqlx.Rows) error {
		row, err := rows.SliceScan()
		if err == nil {
			_, err = to.ExecContext(ctx, insert, row...)
		}
		return err
	})
}
