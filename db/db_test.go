package db

import (
	"errors"
	"strings"
	"sync"
	"testing"

	"meterbook/internal/testing/dbtest"
)

func open(t *testing.T, target string) *DB {
	t.Helper()
	d, err := Open(t.Context(), target)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = d.Close() })
	return d
}

func mustWrite(t *testing.T, d *DB, fn func(*Tx) error) {
	t.Helper()
	if err := d.Write(t.Context(), fn); err != nil {
		t.Fatal(err)
	}
}

func TestProgramsThatStartTogetherMigrateOnce(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, target string) {
		var programs sync.WaitGroup
		for range 4 {
			programs.Go(func() {
				d, err := Open(t.Context(), target)
				if err == nil {
					err = errors.Join(d.Ping(t.Context()), d.Close())
				}
				if err != nil {
					t.Error(err)
				}
			})
		}
		programs.Wait()
	})
}

func TestANewerDatabaseIsRefused(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, target string) {
		mustWrite(t, open(t, target), func(tx *Tx) error {
			return tx.sql.Exec(`INSERT INTO goose_db_version (version_id, is_applied) VALUES (9999, TRUE)`)
		})
		if _, err := Open(t.Context(), target); err == nil || !strings.Contains(err.Error(), "newer Meterbook") {
			t.Errorf("got %v", err)
		}
	})
}

func TestClosingSucceedsAfterPostgresHasRestarted(t *testing.T) {
	server := dbtest.StartPostgres(t)
	d, err := Open(t.Context(), server.Database(t))
	if err != nil {
		t.Fatal(err)
	}
	if err := d.Ping(t.Context()); err != nil {
		t.Fatal(err)
	}
	server.Crash(t)
	if err := d.Close(); err != nil {
		t.Errorf("closing gave %v", err)
	}
}
