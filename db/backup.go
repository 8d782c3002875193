package db

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"meterbook/db/internal/engine"
)

// Backup copies one snapshot of a SQLite file, which may be in use, to a new file.
// It does not migrate, so a backup taken before an upgrade suits the old version.
func Backup(ctx context.Context, source, destination string) (err error) {
	if IsPostgres(source) {
		return errors.New("backup copies a SQLite file. For PostgreSQL use: pg_dump --format=custom --file=FILE URL")
	}
	if _, err := os.Stat(source); err != nil {
		return fmt.Errorf("there is no database at %s. Name yours with --db or METERBOOK_DB", source)
	}
	// A leftover write-ahead log would be replayed into the copy.
	for _, path := range []string{destination, destination + "-wal"} {
		if exists(path) {
			return fmt.Errorf("%s already exists. Name a new file", path)
		}
	}
	// The copy gets its name only once it is whole, checked and on the disk.
	partial, err := os.CreateTemp(filepath.Dir(destination), filepath.Base(destination)+".partial-")
	if err != nil {
		return fmt.Errorf("creating the backup's file: %w", err)
	}
	defer func() {
		if err != nil {
			_ = partial.Close()
			_ = os.Remove(partial.Name())
		}
	}()
	live := engine.SQLitePool(source, "mode=rw&_pragma=busy_timeout(60000)", 1)
	_, err = live.ExecContext(ctx, `VACUUM INTO $1`, partial.Name())
	if err := errors.Join(err, live.Close()); err != nil {
		return fmt.Errorf("copying %s: %w", source, err)
	}
	if err := errors.Join(checkCopy(ctx, partial.Name()), partial.Sync(), partial.Close()); err != nil {
		return err
	}
	if err := os.Rename(partial.Name(), destination); err != nil {
		return err
	}
	syncFolder(filepath.Dir(destination))
	return nil
}

// syncFolder makes a new name outlast a power cut. Windows and some network disks cannot, and that is no reason to fail.
func syncFolder(path string) {
	if folder, err := os.Open(path); err == nil {
		_ = folder.Sync()
		_ = folder.Close()
	}
}

func checkCopy(ctx context.Context, path string) error {
	copied := engine.SQLitePool(path, "mode=ro", 1)
	var verdict string
	err := copied.GetContext(ctx, &verdict, `SELECT quick_check FROM pragma_quick_check, (SELECT max(id) FROM goose_db_version)`)
	if err == nil && verdict != "ok" {
		err = errors.New(verdict)
	}
	if err != nil {
		err = fmt.Errorf("the copy is not a sound Meterbook database: %w", err)
	}
	return errors.Join(err, copied.Close())
}
