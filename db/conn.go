package db

import (
	"context"
	"database/sql/driver"
	"errors"
)

// keptStatements bounds a connection's cache. It is well above the number of queries that we have.
const keptStatements = 512

// connector opens connections that prepare each query once. The cache sits under database/sql
// because a sql.Stmt needs a free connection to be prepared on, and SQLite's writer has only one.
type connector struct {
	open   func(context.Context) (driver.Conn, error)
	driver driver.Driver
	setUp  string
}

func (c connector) Driver() driver.Driver { return c.driver }

func (c connector) Connect(ctx context.Context) (driver.Conn, error) {
	opened, err := c.open(ctx)
	if err != nil {
		return nil, err
	}
	base := opened.(driverConn)
	if c.setUp != "" {
		if _, err := base.ExecContext(ctx, c.setUp, nil); err != nil {
			return nil, errors.Join(err, base.Close())
		}
	}
	return &conn{driverConn: base, kept: map[string]*statement{}}, nil
}

// driverConn is what both drivers' connections can do.
type driverConn interface {
	driver.Conn
	driver.ConnBeginTx
	driver.ConnPrepareContext
	driver.ExecerContext
	driver.QueryerContext
	driver.Pinger
	driver.SessionResetter
	driver.Validator
}

type conn struct {
	driverConn
	kept map[string]*statement
}

type statement struct {
	driver.Stmt
	// reading is set while rows are open, when the statement cannot run again.
	reading bool
}

func (c *conn) prepared(ctx context.Context, query string) (*statement, error) {
	if s := c.kept[query]; s != nil {
		return s, nil
	}
	for other, s := range c.kept {
		if len(c.kept) < keptStatements {
			break
		}
		if !s.reading {
			c.forget(other)
		}
	}
	stmt, err := c.PrepareContext(ctx, query)
	if err != nil {
		return nil, err
	}
	c.kept[query] = &statement{Stmt: stmt}
	return c.kept[query], nil
}

// forget also follows any failure, since a migration by another server can outdate a statement.
func (c *conn) forget(query string) {
	_ = c.kept[query].Close() // a broken connection shows itself on its next use
	delete(c.kept, query)
}

func (c *conn) ExecContext(ctx context.Context, query string, args []driver.NamedValue) (driver.Result, error) {
	if len(args) == 0 { // perhaps a script, which cannot be prepared
		return c.driverConn.ExecContext(ctx, query, args)
	}
	s, err := c.prepared(ctx, query)
	if err != nil {
		return nil, err
	}
	if s.reading {
		return c.driverConn.ExecContext(ctx, query, args)
	}
	result, err := s.Stmt.(driver.StmtExecContext).ExecContext(ctx, args)
	if err != nil {
		c.forget(query)
	}
	return result, err
}

func (c *conn) QueryContext(ctx context.Context, query string, args []driver.NamedValue) (driver.Rows, error) {
	s, err := c.prepared(ctx, query)
	if err != nil {
		return nil, err
	}
	if s.reading {
		return c.driverConn.QueryContext(ctx, query, args)
	}
	rows, err := s.Stmt.(driver.StmtQueryContext).QueryContext(ctx, args)
	if err != nil {
		c.forget(query)
		return nil, err
	}
	s.reading = true
	return statementRows{rows, s}, nil
}

func (c *conn) Close() error {
	for query := range c.kept {
		c.forget(query)
	}
	return c.driverConn.Close()
}

type statementRows struct {
	driver.Rows
	of *statement
}

func (r statementRows) Close() error {
	r.of.reading = false
	return r.Rows.Close()
}
