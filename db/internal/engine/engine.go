// Package engine runs SQL on SQLite and on PostgreSQL: connections, transactions, bulk writes, and the
// few phrases in which the two differ. Queries about the business belong in the packages above it.
package engine

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"os"
	"regexp"
	"strings"
	"sync/atomic"

	"github.com/jmoiron/sqlx"

	"meterbook/db/internal/rowmap"
)

// DB is an open database of either kind.
type DB struct {
	// The pools are apart so that a writer can always get a reader.
	readers, writer *sqlx.DB
	postgres        bool

	// turns lines up the writers. A channel serves its waiters in order; database/sql's
	// pool does not, and SQLite's own busy wait lets a billing run starve the counter.
	turns chan struct{}
	// writers counts those that have a turn or wait for one.
	writers atomic.Int32
	// writes knows how long each of them has waited.
	writes writeWatch

	// These are for SQLite.
	waitFile    waitFile
	commitQueue commitQueue
	// These are for PostgreSQL. The pools of one connection each stay free however many writers wait.
	growth         growth
	aside, signals *sqlx.DB
	// process marks this process's transactions, for the others to see.
	process int32

	statements atomic.Int64
}

// IsPostgres tells a PostgreSQL URL from the path of a SQLite file.
func IsPostgres(target string) bool {
	return strings.HasPrefix(target, "postgres://") || strings.HasPrefix(target, "postgresql://")
}

// connectionString matches libpq's other way to name a database, such as "host=db password=secret".
var connectionString = regexp.MustCompile(`(^|\s)(host|hostaddr|port|dbname|user|password|sslmode|service)\s*=`)

// CheckTarget refuses what is neither a postgres:// URL nor a file's path. Its error never repeats the target, which may hold a password.
func CheckTarget(target string) error {
	switch {
	case IsPostgres(target):
		return nil
	case target == "" || target == ":memory:" || strings.Contains(target, "://"):
		return errors.New("the database must be a file path or a postgres:// URL")
	case connectionString.MatchString(target):
		if _, err := os.Stat(target); err != nil { // a file that has such a name already still opens
			return errors.New("the database looks like a PostgreSQL connection string. " +
				"Write it as a URL, such as postgres://USER@HOST/DATABASE, with the password in PGPASSWORD")
		}
	}
	return nil
}

// Open takes a postgres:// URL, or the path of a SQLite file, which it creates if need be.
func Open(target string) (*DB, error) {
	if err := CheckTarget(target); err != nil {
		return nil, err
	}
	open := openSQLite
	if IsPostgres(target) {
		open = openPostgres
	}
	d, err := open(target)
	if err != nil {
		return nil, err
	}
	d.startWatching()
	return d, nil
}

func newPool(c driver.Connector, driverName string, size int) *sqlx.DB {
	pool := sqlx.NewDb(sql.OpenDB(c), driverName)
	pool.Mapper = rowmap.ColumnNames
	pool.SetMaxOpenConns(size)
	pool.SetMaxIdleConns(size)
	return pool
}

// Close waits for the queries in progress.
func (d *DB) Close() error {
	d.writes.stop()
	err := errors.Join(d.readers.Close(), d.writer.Close())
	if d.postgres {
		_, _ = d.aside.Close(), d.signals.Close()
		// Closing only says goodbye, which fails harmlessly on a connection that a restart has already cut.
		return nil
	}
	return err
}

// Postgres is false for SQLite.
func (d *DB) Postgres() bool { return d.postgres }

// Statements counts the SQL statements run in transactions so far. A bulk write counts as one.
func (d *DB) Statements() int64 { return d.statements.Load() }

// WriterPool is for the libraries that run their own SQL: migrations and the job queue.
func (d *DB) WriterPool() *sql.DB { return d.writer.DB }

// Get reads one row outside a transaction, which on PostgreSQL saves two round trips.
func (d *DB) Get(ctx context.Context, dest any, query string, args ...any) error {
	err := pastDeadConnections(func() error { return d.readers.GetContext(ctx, dest, query, args...) })
	return statementError(ctx, query, err)
}
