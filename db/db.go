// Package db keeps the business in SQLite or PostgreSQL. One set of queries serves both.
package db

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"unicode"

	"github.com/jmoiron/sqlx"
	"github.com/jmoiron/sqlx/reflectx"
	"github.com/riverqueue/river/riverdriver"
	"github.com/riverqueue/river/riverdriver/riverdatabasesql"
	"github.com/riverqueue/river/riverdriver/riversqlite"

	"meterbook/internal/calc"
)

// DB is an open database with its tables up to date.
type DB struct {
	readers, writer *sqlx.DB
	postgres        bool
	// turns lines up the writers. A channel serves its waiters in order; database/sql's
	// pool does not, and SQLite's own busy wait lets a billing run starve the counter.
	turns chan struct{}
	// writers counts those that have a turn or wait for one.
	writers atomic.Int32
	bell    doorbell
	// previews lines up the loading of their books.
	previews chan struct{}
	// group waits to share a commit on SQLite.
	group   []*member
	groupMu sync.Mutex

	statements atomic.Int64
	currency   atomic.Pointer[calc.Currency]
}

// IsPostgres tells a PostgreSQL URL from the path of a SQLite file.
func IsPostgres(target string) bool {
	return strings.HasPrefix(target, "postgres://") || strings.HasPrefix(target, "postgresql://")
}

// Open connects to a postgres:// URL or a SQLite file, which it creates if need be, and migrates it.
func Open(ctx context.Context, target string) (*DB, error) {
	d, err := connect(target)
	if err != nil {
		return nil, err
	}
	d.previews = make(chan struct{}, max(2, runtime.GOMAXPROCS(0)))
	if err := d.migrate(ctx, target); err != nil {
		return nil, errors.Join(err, d.Close())
	}
	return d, nil
}

func connect(target string) (*DB, error) {
	switch {
	case IsPostgres(target):
		return connectPostgres(target)
	case target == "" || target == ":memory:" || strings.Contains(target, "://"):
		return nil, errors.New("the database must be a file path or a postgres:// URL")
	}
	return connectSQLite(target)
}

var columnNames = reflectx.NewMapperFunc("db", snakeCase)

func newPool(c driver.Connector, driverName string, size int) *sqlx.DB {
	pool := sqlx.NewDb(sql.OpenDB(c), driverName)
	pool.Mapper = columnNames
	pool.SetMaxOpenConns(size)
	pool.SetMaxIdleConns(size)
	return pool
}

// snakeCase gives a field's column: CustomerID is customer_id, PONumber po_number, MeterIDs meter_ids.
func snakeCase(name string) string {
	letters := []rune(strings.ReplaceAll(name, "IDs", "Ids"))
	var column strings.Builder
	for i, letter := range letters {
		if i > 0 && unicode.IsUpper(letter) &&
			(!unicode.IsUpper(letters[i-1]) || i+1 < len(letters) && unicode.IsLower(letters[i+1])) {
			column.WriteByte('_')
		}
		column.WriteRune(unicode.ToLower(letter))
	}
	return column.String()
}

// Close waits for the queries in progress.
func (d *DB) Close() error {
	err := errors.Join(d.readers.Close(), d.writer.Close())
	if d.postgres {
		// Closing only says goodbye, which fails harmlessly on a connection that a restart has already cut.
		return nil
	}
	return err
}

// Postgres is false for SQLite.
func (d *DB) Postgres() bool { return d.postgres }

// Statements counts the SQL statements run in transactions so far. A bulk write counts as one.
func (d *DB) Statements() int64 { return d.statements.Load() }

// River gives the job queue its driver.
func (d *DB) River() riverdriver.Driver[*sql.Tx] {
	if d.postgres {
		return riverdatabasesql.New(d.writer.DB)
	}
	return riversqlite.New(d.writer.DB)
}

// Ping reads a table, so it fails whenever a request would.
func (d *DB) Ping(ctx context.Context) error {
	var version int64
	return d.readers.GetContext(ctx, &version, `SELECT max(version_id) FROM goose_db_version`)
}
