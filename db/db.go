// Package db keeps the business in SQLite or PostgreSQL. One set of queries serves both.
package db

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync/atomic"
	"time"
	"unicode"

	"github.com/jmoiron/sqlx"
	"github.com/jmoiron/sqlx/reflectx"
	"github.com/lib/pq"
	"github.com/riverqueue/river/riverdriver"
	"github.com/riverqueue/river/riverdriver/riverdatabasesql"
	"github.com/riverqueue/river/riverdriver/riversqlite"
	"modernc.org/sqlite"
)

const postgresConnections = 20

// DB is an open database with its tables up to date.
type DB struct {
	// On PostgreSQL these two are one pool.
	readers, writer *sqlx.DB
	postgres        bool
	// turn lines up SQLite's writers. A channel serves its waiters in order; database/sql's
	// pool does not, and SQLite's own busy wait lets a billing run starve the counter.
	turn       chan struct{}
	statements atomic.Int64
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

func connectPostgres(target string) (*DB, error) {
	// The parser's own error would repeat the URL, password included.
	if _, err := url.Parse(target); err != nil {
		return nil, errors.New("the PostgreSQL URL is malformed: write postgres://USER:PASSWORD@HOST/DATABASE, with special characters percent-encoded")
	}
	base, err := pq.NewConnector(target)
	if err != nil {
		return nil, fmt.Errorf("reading the PostgreSQL URL: %w", err)
	}
	// Compiling a query takes PostgreSQL longer than any of ours runs.
	pool := newPool(connector{open: base.Connect, driver: base.Driver(), setUp: "SET jit = off"}, "postgres", postgresConnections)
	pool.SetConnMaxLifetime(time.Hour)
	return &DB{readers: pool, writer: pool, postgres: true}, nil
}

func connectSQLite(path string) (*DB, error) {
	// Made here so that only its owner can read it. An existing file is never opened:
	// closing it would drop the locks that SQLite holds on it in this process.
	file, err := os.OpenFile(path, os.O_CREATE|os.O_EXCL|os.O_WRONLY, 0o600)
	if err == nil {
		err = file.Close()
	}
	if err != nil && !errors.Is(err, fs.ErrExist) {
		return nil, fmt.Errorf("creating the database: %w", err)
	}
	const shared = "_pragma=busy_timeout(60000)&_pragma=foreign_keys(1)"
	return &DB{
		writer: sqlitePool(path, shared+"&_pragma=journal_mode(WAL)&_pragma=synchronous(FULL)&_pragma=cache_size(-32000)"+
			"&_pragma=journal_size_limit(67108864)&_pragma=wal_autocheckpoint(4000)&_pragma=temp_store(MEMORY)&_txlock=immediate", 1),
		readers: sqlitePool(path, shared+"&_pragma=query_only(1)&_pragma=cache_size(-4000)", max(16, 2*runtime.NumCPU())),
		turn:    make(chan struct{}, 1),
	}, nil
}

func sqlitePool(path, options string, size int) *sqlx.DB {
	escaped := strings.NewReplacer("%", "%25", "?", "%3f", "#", "%23").Replace(filepath.ToSlash(filepath.Clean(path)))
	base := &sqlite.Driver{}
	open := func(context.Context) (driver.Conn, error) { return base.Open("file:" + escaped + "?" + options) }
	return newPool(connector{open: open, driver: base}, "sqlite", size)
}

var columnNames = reflectx.NewMapperFunc("db", snakeCase)

func newPool(c connector, driverName string, size int) *sqlx.DB {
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
