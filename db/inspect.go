package db

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"meterbook/db/internal/engine"
)

// ErrNoBusiness refuses a database in which Meterbook has stored nothing, such as a backup that was never written.
var ErrNoBusiness = errors.New("the database holds no Meterbook business: it is empty, or another program's. " +
	"Check the name given to --db, and if it is a backup, that it was written to the end")

// Inspect gives fn a business to read, and changes nothing: it writes no byte of the database, and makes no file beside it.
// One with an older format is copied to a temporary SQLite file and upgraded there, which announce is told.
func Inspect(ctx context.Context, target string, announce func(news string), fn func(*DB) error) error {
	return readUntouched(target, func(original *DB) error {
		format, isCurrent, err := original.checkBusiness(ctx)
		if err != nil {
			return err
		}
		if isCurrent {
			return fn(original)
		}
		announce(fmt.Sprintf("The database has format %d, from an older Meterbook. It stays as it is: a temporary copy is upgraded and read.", format))
		return original.readUpgradedCopy(ctx, format, fn)
	})
}

// CheckBusiness fails unless the database holds a business that this version can read. It changes nothing.
func CheckBusiness(ctx context.Context, target string) error {
	return readUntouched(target, func(d *DB) error {
		_, _, err := d.checkBusiness(ctx)
		return err
	})
}

func (d *DB) checkBusiness(ctx context.Context) (format int64, isCurrent bool, err error) {
	provider, err := d.migrations()
	if err != nil {
		return 0, false, fmt.Errorf("reading the migrations: %w", err)
	}
	sources := provider.ListSources()
	known := sources[len(sources)-1].Version

	hasTables := `SELECT count(*) = 2 FROM sqlite_schema WHERE name IN ('goose_db_version', 'counters')`
	if d.Postgres() {
		hasTables = `SELECT to_regclass('goose_db_version') IS NOT NULL AND to_regclass('counters') IS NOT NULL`
	}
	var isOurs, isUsed bool
	if err := d.sql.Get(ctx, &isOurs, hasTables); err != nil {
		return 0, false, fmt.Errorf("opening the database: %w", err)
	}
	if !isOurs {
		return 0, false, ErrNoBusiness
	}
	if err := d.sql.Get(ctx, &format, `SELECT coalesce(max(version_id), 0) FROM goose_db_version`); err != nil {
		return 0, false, fmt.Errorf("reading the database's format: %w", err)
	}
	if format > known {
		return 0, false, newerFormat(format, known)
	}
	err = d.sql.Get(ctx, &isUsed, `SELECT last_row > 0 OR EXISTS (SELECT 1 FROM company_versions)
		OR EXISTS (SELECT 1 FROM customers) OR EXISTS (SELECT 1 FROM audit_entries) FROM counters`)
	if err == nil && !isUsed {
		return 0, false, ErrNoBusiness
	}
	if err == nil && format == known {
		err = d.sql.Get(ctx, &isCurrent, `SELECT NOT EXISTS (SELECT 1 FROM unfinished_upgrades)`)
	}
	if err != nil {
		return 0, false, fmt.Errorf("opening the database: %w", err)
	}
	return format, isCurrent, nil
}

// readUntouched connects without migrating. Even a read-only connection to SQLite makes the files -wal and -shm, so
// the way to read depends on which are there already.
func readUntouched(target string, fn func(*DB) error) error {
	if IsPostgres(target) {
		d, err := connect(target)
		if err != nil {
			return err
		}
		return errors.Join(fn(d), d.Close())
	}
	path, err := filepath.EvalSymlinks(target)
	if err != nil {
		return fmt.Errorf("opening the database: %w", err)
	}
	switch {
	case exists(path+"-wal") && exists(path+"-shm"): // in use, or left by a crash
		return readSQLite(path, "readonly_shm=1", fn)
	case exists(path+"-wal") || exists(path+"-journal"):
		return readRecoveredCopy(path, fn)
	}
	return readIdleSQLite(path, fn)
}

func readSQLite(path, options string, fn func(*DB) error) error {
	d := newDB(engine.OpenSQLiteToRead(path, options))
	return errors.Join(fn(d), d.Close())
}

// readIdleSQLite takes no lock, so it makes sure afterwards that nobody has started on the file and changed it.
func readIdleSQLite(path string, fn func(*DB) error) error {
	before, err := os.Stat(path)
	if err != nil {
		return fmt.Errorf("opening the database: %w", err)
	}
	outcome := readSQLite(path, "immutable=1", fn)
	after, err := os.Stat(path)
	if err != nil || !after.ModTime().Equal(before.ModTime()) || after.Size() != before.Size() {
		return errors.New("another program began to change the database while it was being read. Try again")
	}
	return outcome
}

// readRecoveredCopy is for a file whose log SQLite must replay, which it cannot do without writing.
func readRecoveredCopy(path string, fn func(*DB) error) error {
	return withTemporaryPath(func(copied string) error {
		for _, suffix := range []string{"", "-wal", "-journal"} {
			if err := copyFile(path+suffix, copied+suffix); err != nil && !errors.Is(err, os.ErrNotExist) {
				return fmt.Errorf("copying the database to the temporary folder: %w", err)
			}
		}
		d, err := connect(copied)
		if err != nil {
			return err
		}
		return errors.Join(fn(d), d.Close())
	})
}

func copyFile(from, to string) error {
	source, err := os.Open(from)
	if err != nil {
		return err
	}
	defer func() { _ = source.Close() }() // it was only read
	target, err := os.Create(to)
	if err != nil {
		return err
	}
	_, err = io.Copy(target, source)
	return errors.Join(err, target.Close())
}

// withTemporaryPath gives fn the path for a database in a private folder, which it then removes.
func withTemporaryPath(fn func(path string) error) error {
	folder, err := os.MkdirTemp("", "meterbook-copy-")
	if err != nil {
		return fmt.Errorf("making a temporary folder: %w", err)
	}
	return errors.Join(fn(filepath.Join(folder, "copy.db")), os.RemoveAll(folder))
}
