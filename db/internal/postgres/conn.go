package postgres

import (
	"context"
	"database/sql/driver"
	"errors"
	"io"

	"meterbook/db/internal/prepared"
)

// Conn is a connection of lib/pq's. Each of its calls ends soon after its context, with the context's error.
type Conn struct {
	prepared.DriverConn
	// statements is the same connection, behind the cache of prepared statements if there is one.
	statements prepared.DriverConn
	socket     *socket
	// reading is set while rows are open. A statement sent then would be given those rows as its answer.
	reading bool
}

var errReading = errors.New("a statement cannot run on PostgreSQL while the rows of another are being read")

// ExecContext prepares only statements with arguments. One without may be a script, which cannot be prepared.
func (c *Conn) ExecContext(ctx context.Context, query string, args []driver.NamedValue) (driver.Result, error) {
	if c.reading {
		return nil, errReading
	}
	defer c.socket.watch(ctx)()
	conn := c.statements
	if len(args) == 0 {
		conn = c.DriverConn
	}
	result, err := conn.ExecContext(ctx, query, args)
	return result, causeOf(ctx, err)
}

// QueryContext implements driver.QueryerContext.
func (c *Conn) QueryContext(ctx context.Context, query string, args []driver.NamedValue) (driver.Rows, error) {
	if c.reading {
		return nil, errReading
	}
	stopWatching := c.socket.watch(ctx)
	rows, err := c.statements.QueryContext(ctx, query, args)
	if err != nil {
		stopWatching()
		return nil, causeOf(ctx, err)
	}
	c.reading = true
	return &watchedRows{Rows: rows, ctx: ctx, conn: c, stopWatching: stopWatching}, nil
}

// BeginTx watches the context until the transaction ends.
func (c *Conn) BeginTx(ctx context.Context, options driver.TxOptions) (driver.Tx, error) {
	stopWatching := c.socket.watch(ctx)
	tx, err := c.DriverConn.BeginTx(ctx, options)
	if err != nil {
		stopWatching()
		return nil, causeOf(ctx, err)
	}
	return watchedTx{Tx: tx, stopWatching: stopWatching}, nil
}

// Ping implements driver.Pinger.
func (c *Conn) Ping(ctx context.Context) error {
	defer c.socket.watch(ctx)()
	return causeOf(ctx, c.DriverConn.Ping(ctx))
}

// IsValid keeps an abandoned connection out of the pool.
func (c *Conn) IsValid() bool { return !c.socket.isAbandoned() && c.DriverConn.IsValid() }

// causeOf gives the end of the context in place of whatever failure that led to.
func causeOf(ctx context.Context, err error) error {
	if err != nil && ctx.Err() != nil {
		return ctx.Err()
	}
	return err
}

type watchedRows struct {
	driver.Rows
	ctx          context.Context
	conn         *Conn
	stopWatching func()
}

func (r *watchedRows) Next(values []driver.Value) error {
	err := r.Rows.Next(values)
	if errors.Is(err, io.EOF) {
		return err
	}
	return causeOf(r.ctx, err)
}

func (r *watchedRows) Close() error {
	defer r.stopWatching()
	r.conn.reading = false
	return causeOf(r.ctx, r.Rows.Close())
}

type watchedTx struct {
	driver.Tx
	stopWatching func()
}

func (tx watchedTx) Commit() error {
	defer tx.stopWatching()
	return tx.Tx.Commit()
}

func (tx watchedTx) Rollback() error {
	defer tx.stopWatching()
	return tx.Tx.Rollback()
}
