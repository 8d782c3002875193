// Package postgres connects to PostgreSQL through lib/pq. It adds what the driver lacks: all of
// the usual settings, statements that are prepared once, and calls that end when their context does.
package postgres

import (
	"context"
	"database/sql/driver"
	"errors"
	"fmt"

	"github.com/lib/pq"

	"meterbook/db/internal/prepared"
)

type connector struct {
	attempts        []attempt
	keepsStatements bool
}

// NewConnector reads a postgres:// URL and the PG variables of the environment. It does not connect.
func NewConnector(address string) (driver.Connector, error) {
	s, err := readSettings(address)
	if err != nil {
		return nil, err
	}
	c := &connector{keepsStatements: s.keepsStatements()}
	c.attempts, err = s.attempts()
	if err != nil {
		return nil, fmt.Errorf("in the PostgreSQL settings: %w", err)
	}
	return c, nil
}

func (*connector) Driver() driver.Driver { return &pq.Driver{} }

func (c *connector) Connect(ctx context.Context) (driver.Conn, error) {
	var failures []error
	for _, way := range c.attempts {
		conn, err := c.try(ctx, way)
		if err == nil {
			return conn, nil
		}
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		failures = append(failures, fmt.Errorf("connecting to PostgreSQL at %s, port %d: %w", way.Host, way.Port, err))
	}
	return nil, errors.Join(failures...)
}

func (c *connector) try(ctx context.Context, way attempt) (*Conn, error) {
	// With this lib/pq sends a statement that is not prepared in one piece, which a pooler cannot split.
	way.BinaryParameters = !c.keepsStatements
	pqConnector, err := pq.NewConnectorConfig(way.Config)
	if err != nil {
		return nil, err
	}
	socket := &socket{attempt: way}
	pqConnector.Dialer(socket)

	stopWatching := socket.watch(ctx)
	opened, err := pqConnector.Connect(ctx)
	stopWatching()
	if err != nil {
		return nil, err
	}
	conn := &Conn{DriverConn: opened.(prepared.DriverConn), socket: socket}
	conn.statements = conn.DriverConn
	if c.keepsStatements {
		conn.statements = prepared.New(conn.DriverConn)
	}
	// Compiling a query takes PostgreSQL longer than any of ours runs.
	if _, err := conn.ExecContext(ctx, "SET jit = off", nil); err != nil {
		_ = conn.Close()
		return nil, err
	}
	return conn, nil
}
