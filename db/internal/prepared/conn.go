// Package prepared makes a database connection prepare each query only once.
//
// The cache sits under database/sql, and not in a sql.Stmt, because a sql.Stmt needs a free
// connection to be prepared on, and SQLite's writer has only the one that is in use.
package prepared

import (
	"context"
	"database/sql/driver"
)

// capacity bounds a connection's cache. It is well above the number of queries that we have.
const capacity = 512

// DriverConn is what the connections of both our drivers can do.
type DriverConn interface {
	driver.Conn
	driver.ConnBeginTx
	driver.ConnPrepareContext
	driver.ExecerContext
	driver.QueryerContext
	driver.Pinger
	driver.SessionResetter
	driver.Validator
}

// Conn is a driver's connection with a cache of statements.
type Conn struct {
	DriverConn
	statements map[string]*statement
}

type statement struct {
	driver.Stmt
	// reading is set while its rows are open, when it cannot run again.
	reading bool
}

// New gives a connection an empty cache.
func New(conn DriverConn) *Conn {
	return &Conn{DriverConn: conn, statements: map[string]*statement{}}
}

// ExecContext implements driver.ExecerContext.
func (c *Conn) ExecContext(ctx context.Context, query string, args []driver.NamedValue) (driver.Result, error) {
	s, err := c.statement(ctx, query)
	if err != nil {
		return nil, err
	}
	if s.reading {
		return c.DriverConn.ExecContext(ctx, query, args)
	}
	result, err := s.Stmt.(driver.StmtExecContext).ExecContext(ctx, args)
	if err != nil {
		c.forget(query)
	}
	return result, err
}

// QueryContext implements driver.QueryerContext.
func (c *Conn) QueryContext(ctx context.Context, query string, args []driver.NamedValue) (driver.Rows, error) {
	s, err := c.statement(ctx, query)
	if err != nil {
		return nil, err
	}
	if s.reading {
		return c.DriverConn.QueryContext(ctx, query, args)
	}
	rows, err := s.Stmt.(driver.StmtQueryContext).QueryContext(ctx, args)
	if err != nil {
		c.forget(query)
		return nil, err
	}
	s.reading = true
	return openRows{Rows: rows, statement: s}, nil
}

// Close closes the statements first, as SQLite requires.
func (c *Conn) Close() error {
	for query := range c.statements {
		c.forget(query)
	}
	return c.DriverConn.Close()
}

func (c *Conn) statement(ctx context.Context, query string) (*statement, error) {
	if s := c.statements[query]; s != nil {
		return s, nil
	}
	c.makeRoom()
	stmt, err := c.PrepareContext(ctx, query)
	if err != nil {
		return nil, err
	}
	s := &statement{Stmt: stmt}
	c.statements[query] = s
	return s, nil
}

// makeRoom forgets statements at random until the cache has a free place.
func (c *Conn) makeRoom() {
	for query, s := range c.statements {
		if len(c.statements) < capacity {
			return
		}
		if !s.reading {
			c.forget(query)
		}
	}
}

// forget also follows any failure, since a migration by another process can outdate a statement.
func (c *Conn) forget(query string) {
	_ = c.statements[query].Close() // a broken connection shows itself on its next use
	delete(c.statements, query)
}

type openRows struct {
	driver.Rows
	statement *statement
}

func (r openRows) Close() error {
	r.statement.reading = false
	return r.Rows.Close()
}
