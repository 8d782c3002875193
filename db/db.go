// Package db keeps the business in SQLite or PostgreSQL. It has four jobs:
//
//   - Running SQL on the two databases is in internal/engine, with internal/postgres, internal/prepared and
//     internal/rowmap under it. db.go, tx.go and migrate.go are the way in.
//   - Loading and saving books is in internal/books. book.go and book_pipeline.go are the way in.
//   - Reports are in report*.go. The running sums that they read are kept by internal/sums.
//   - The other files hold the queries of one noun each, such as user.go, or one way of finding any noun, such as lookup.go.
package db

import (
	"context"
	"database/sql"
	"errors"
	"log/slog"
	"runtime"
	"sync/atomic"

	"github.com/riverqueue/river/riverdriver"
	"github.com/riverqueue/river/riverdriver/riverdatabasesql"
	"github.com/riverqueue/river/riverdriver/riversqlite"

	"meterbook/db/internal/engine"
	"meterbook/internal/calc"
)

// DB is an open database with its tables up to date.
type DB struct {
	sql *engine.DB
	// previews has a place for each preview that may load its book at one time.
	previews chan struct{}
	// currency is set once it can no longer change.
	currency atomic.Pointer[calc.Currency]
	room     diskRoom
	// detectsLostChanges is set by tests.
	detectsLostChanges bool
}

// IsPostgres tells a PostgreSQL URL from the path of a SQLite file.
func IsPostgres(target string) bool { return engine.IsPostgres(target) }

// CheckTarget refuses what is neither a postgres:// URL nor a file's path, without repeating it.
func CheckTarget(target string) error { return engine.CheckTarget(target) }

// Open connects to a postgres:// URL or a SQLite file, which it creates if need be, and migrates it.
// It first keeps a copy of a SQLite file that has an older format, and says so in the default log.
func Open(ctx context.Context, target string) (*DB, error) {
	return OpenAnnouncing(ctx, target, func(news string) { slog.InfoContext(ctx, news) })
}

// OpenAnnouncing is Open that gives announce a sentence before it changes an older format.
func OpenAnnouncing(ctx context.Context, target string, announce func(news string)) (*DB, error) {
	return openAndMigrate(ctx, target, func(from, to int64) error { return prepareForUpgrade(ctx, target, from, to, announce) })
}

func openAndMigrate(ctx context.Context, target string, beforeUpgrade func(from, to int64) error) (*DB, error) {
	d, err := connect(target)
	if err != nil {
		return nil, err
	}
	if err := d.migrate(ctx, target, beforeUpgrade); err != nil {
		return nil, errors.Join(err, d.Close())
	}
	return d, nil
}

func connect(target string) (*DB, error) {
	opened, err := engine.Open(target)
	if err != nil {
		return nil, err
	}
	d := newDB(opened)
	if !d.Postgres() {
		d.room.path = target
	}
	return d, nil
}

func newDB(opened *engine.DB) *DB {
	return &DB{sql: opened, previews: make(chan struct{}, max(2, runtime.GOMAXPROCS(0)))}
}

// Close waits for the queries in progress.
func (d *DB) Close() error { return d.sql.Close() }

// Postgres is false for SQLite.
func (d *DB) Postgres() bool { return d.sql.Postgres() }

// Statements counts the SQL statements run in transactions so far. A bulk write counts as one.
func (d *DB) Statements() int64 { return d.sql.Statements() }

// River gives the job queue its driver.
func (d *DB) River() riverdriver.Driver[*sql.Tx] {
	if d.Postgres() {
		return riverdatabasesql.New(d.sql.WriterPool())
	}
	return riversqlite.New(d.sql.WriterPool())
}

// Ping reads a table, so it fails whenever a request would.
func (d *DB) Ping(ctx context.Context) error {
	var version int64
	return d.sql.Get(ctx, &version, `SELECT max(version_id) FROM goose_db_version`)
}
