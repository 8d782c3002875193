package engine

import (
	"context"
	"database/sql/driver"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/jmoiron/sqlx"
	"modernc.org/sqlite"

	"meterbook/db/internal/prepared"
)

const (
	commonOptions = "_pragma=busy_timeout(60000)&_pragma=foreign_keys(1)"
	readerOptions = commonOptions + "&_pragma=query_only(1)&_pragma=cache_size(-4000)"
	// With _txlock=immediate a write waits for other processes when it begins, and so before it reads the clock.
	writerOptions = commonOptions + "&_txlock=immediate&_pragma=journal_mode(WAL)&_pragma=synchronous(FULL)" +
		"&_pragma=cache_size(-16000)&_pragma=temp_store(MEMORY)" +
		"&_pragma=journal_size_limit(67108864)&_pragma=wal_autocheckpoint(4000)"
)

func openSQLite(path string) (*DB, error) {
	// Made here so that only its owner can read it. An existing file is never opened:
	// closing it would drop the locks that SQLite holds on it in this process.
	file, err := os.OpenFile(path, os.O_CREATE|os.O_EXCL|os.O_WRONLY, 0o600)
	if err == nil {
		err = file.Close()
	}
	if err != nil && !errors.Is(err, fs.ErrExist) {
		return nil, fmt.Errorf("creating the database: %w", err)
	}
	return &DB{
		writer:   newPool(writerConnector{sqliteAt(path, writerOptions)}, "sqlite", 1),
		readers:  SQLitePool(path, readerOptions, max(16, 2*runtime.NumCPU())),
		waitFile: waitFile(path + "-wait"),
		turns:    make(chan struct{}, 1),
	}, nil
}

// SQLitePool gives connections to a file. The options are the query of the driver's URL.
func SQLitePool(path, options string, size int) *sqlx.DB {
	return newPool(sqliteAt(path, options), "sqlite", size)
}

func sqliteAt(path, options string) sqliteConnector {
	escaped := strings.NewReplacer("%", "%25", "?", "%3f", "#", "%23").Replace(filepath.ToSlash(filepath.Clean(path)))
	return sqliteConnector("file:" + escaped + "?" + options)
}

// sqliteConnector opens connections that prepare each query once.
type sqliteConnector string

func (sqliteConnector) Driver() driver.Driver { return &sqlite.Driver{} }

func (name sqliteConnector) Connect(context.Context) (driver.Conn, error) {
	opened, err := name.Driver().Open(string(name))
	if err != nil {
		return nil, err
	}
	return prepared.New(opened.(prepared.DriverConn)), nil
}
