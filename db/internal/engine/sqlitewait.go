package engine

import (
	"context"
	"database/sql/driver"
	"errors"
	"fmt"
	"time"

	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"

	"meterbook/db/internal/prepared"
)

// While SQLite waits for another process's write, nothing can interrupt it. So the writer lets it wait only
// for a moment, and tries again for as long as its context allows.

const (
	sqliteMoment = 50 * time.Millisecond
	// sqlitePatience limits the wait of work that has no time limit, such as a command's.
	sqlitePatience = time.Minute
)

type writerConnector struct{ sqliteConnector }

func (c writerConnector) Connect(ctx context.Context) (driver.Conn, error) {
	opened, err := c.sqliteConnector.Connect(ctx)
	if err != nil {
		return nil, err
	}
	conn := opened.(prepared.DriverConn)
	if _, err := conn.ExecContext(ctx, fmt.Sprint("PRAGMA busy_timeout = ", sqliteMoment.Milliseconds()), nil); err != nil {
		return nil, errors.Join(err, conn.Close())
	}
	return waitingConn{conn}, nil
}

// waitingConn repeats what found the file locked. That can only be a BEGIN, or one of River's statements
// outside a transaction, and then nothing has been done yet.
type waitingConn struct{ prepared.DriverConn }

// BeginTx implements driver.ConnBeginTx. The context ends only the wait.
func (c waitingConn) BeginTx(ctx context.Context, options driver.TxOptions) (driver.Tx, error) {
	return untilFree(ctx, func() (driver.Tx, error) { return c.DriverConn.BeginTx(context.WithoutCancel(ctx), options) })
}

// ExecContext implements driver.ExecerContext.
func (c waitingConn) ExecContext(ctx context.Context, query string, args []driver.NamedValue) (driver.Result, error) {
	return untilFree(ctx, func() (driver.Result, error) { return c.DriverConn.ExecContext(ctx, query, args) })
}

// QueryContext implements driver.QueryerContext.
func (c waitingConn) QueryContext(ctx context.Context, query string, args []driver.NamedValue) (driver.Rows, error) {
	return untilFree(ctx, func() (driver.Rows, error) { return c.DriverConn.QueryContext(ctx, query, args) })
}

func untilFree[T any](ctx context.Context, try func() (T, error)) (T, error) {
	result, err := try()
	if !isSQLiteBusy(err) {
		return result, err
	}
	for giveUp := time.Now().Add(sqlitePatience); isSQLiteBusy(err) && ctx.Err() == nil && time.Now().Before(giveUp); {
		result, err = try()
	}
	return result, err
}

// isSQLiteBusy leaves out a snapshot that is out of date, which no waiting would mend.
func isSQLiteBusy(err error) bool {
	e, ok := errors.AsType[*sqlite.Error](err)
	return ok && sqliteClass(e) == sqlite3.SQLITE_BUSY && e.Code() != sqlite3.SQLITE_BUSY_SNAPSHOT
}

// sqliteClass takes the detail off an extended code.
func sqliteClass(e *sqlite.Error) int { return e.Code() & 0xff }
