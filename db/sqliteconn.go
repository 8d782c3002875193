package db

import (
	"context"
	"database/sql/driver"
	"errors"
	"io"

	"modernc.org/sqlite"
)

// keptStatements bounds a connection's cache. It is well above the number of queries that we have.
const keptStatements = 512

// sqliteConnector opens connections that prepare each query once. The cache sits under database/sql
// because a sql.Stmt needs a free connection to be prepared on, and SQLite's writer has only one.
type sqliteConnector string

func (sqliteConnector) Driver() driver.Driver { return &sqlite.Driver{} }

func (name sqliteConnector) Connect(context.Context) (driver.Conn, error) {
	opened, err := name.Driver().Open(string(name))
	if err != nil {
		return nil, err
	}
	return &sqliteConn{driverConn: opened.(driverConn), kept: map[string]*keptStatement{}}, nil
}

// driverConn is what the driver's connections can do.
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

type sqliteConn struct {
	driverConn
	kept map[string]*keptStatement
}

type keptStatement struct {
	driver.Stmt
	// reading is set while rows are open, when the statement cannot run again.
	reading bool
}

// send runs statements without database/sql, which would cost as much again. They are short, so nothing watches a context.
func (c *sqliteConn) send(statements []statement) (err error) {
	args := make([]driver.NamedValue, 0, 32)
	for _, s := range statements {
		args = args[:0]
		for i, arg := range s.args {
			if !driver.IsValue(arg) {
				if arg, err = driver.DefaultParameterConverter.ConvertValue(arg); err != nil {
					return err
				}
			}
			args = append(args, driver.NamedValue{Ordinal: i + 1, Value: arg})
		}
		if s.row != nil {
			err = c.eachRow(s, args)
		} else {
			err = c.write(s, args)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (c *sqliteConn) write(s statement, args []driver.NamedValue) error {
	result, err := c.ExecContext(context.Background(), s.sql, args)
	if err == nil && s.changed != nil {
		*s.changed, err = result.RowsAffected()
	}
	return err
}

func (c *sqliteConn) eachRow(s statement, args []driver.NamedValue) error {
	rows, err := c.QueryContext(context.Background(), s.sql, args)
	if err != nil {
		return err
	}
	for values := make([]driver.Value, len(rows.Columns())); err == nil; {
		if err = rows.Next(values); errors.Is(err, io.EOF) {
			return rows.Close()
		} else if err == nil {
			err = s.row(values)
		}
	}
	return errors.Join(err, rows.Close())
}

func (c *sqliteConn) prepared(ctx context.Context, query string) (*keptStatement, error) {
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
	c.kept[query] = &keptStatement{Stmt: stmt}
	return c.kept[query], nil
}

// forget also follows any failure, since a migration by another process can outdate a statement.
func (c *sqliteConn) forget(query string) {
	_ = c.kept[query].Close() // a broken connection shows itself on its next use
	delete(c.kept, query)
}

func (c *sqliteConn) ExecContext(ctx context.Context, query string, args []driver.NamedValue) (driver.Result, error) {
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

func (c *sqliteConn) QueryContext(ctx context.Context, query string, args []driver.NamedValue) (driver.Rows, error) {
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

func (c *sqliteConn) Close() error {
	for query := range c.kept {
		c.forget(query)
	}
	return c.driverConn.Close()
}

type statementRows struct {
	driver.Rows
	of *keptStatement
}

func (r statementRows) Close() error {
	r.of.reading = false
	return r.Rows.Close()
}
