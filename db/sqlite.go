package db

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/jmoiron/sqlx"
)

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
		writer: sqlitePool(path, shared+"&_pragma=journal_mode(WAL)&_pragma=synchronous(FULL)&_pragma=cache_size(-16000)"+
			"&_pragma=journal_size_limit(67108864)&_pragma=wal_autocheckpoint(4000)&_pragma=temp_store(MEMORY)&_txlock=immediate", 1),
		readers: sqlitePool(path, shared+"&_pragma=query_only(1)&_pragma=cache_size(-4000)", max(16, 2*runtime.NumCPU())),
		bell:    doorbell(path + "-wait"),
		turns:   make(chan struct{}, 1),
	}, nil
}

func sqlitePool(path, options string, size int) *sqlx.DB {
	escaped := strings.NewReplacer("%", "%25", "?", "%3f", "#", "%23").Replace(filepath.ToSlash(filepath.Clean(path)))
	return newPool(sqliteConnector("file:"+escaped+"?"+options), "sqlite", size)
}
