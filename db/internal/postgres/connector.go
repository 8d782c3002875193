// Package postgres connects to PostgreSQL through lib/pq. It adds what the driver lacks: all of
// the usual settings, statements that are prepared once, and calls that end when their context does.
package postgres

import (
	"context"
	"database/sql/driver"
	"errors"
	"fmt"
	"sync/atomic"

	"github.com/lib/pq"

	"meterbook/db/internal/prepared"
)

type connector struct {
	attempts []attempt
	// unprepared is set if the settings ask for it, or once a pooler has been found.
	unprepared atomic.Bool
}

// NewConnector reads a postgres:// URL and the PG variables of the environment. It does not connect.
func NewConnector(address string) (driver.Connector, error) {
	s, err := readSettings(address)
	if err != nil {
		return nil, err
	}
	c := &connector{}
	c.unprepared.Store(!s.keepsStatements())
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
	unprepared := c.unprepared.Load()
	way.BinaryParameters = unprepared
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
	pooled, err := conn.startSession(ctx)
	if err != nil {
		_ = conn.Close()
		return nil, err
	}
	switch {
	case unprepared:
	case pooled:
		c.unprepared.Store(true)
		_ = conn.Close() // lib/pq cannot change how an open connection sends statements
		return c.try(ctx, way)
	default:
		conn.statements = prepared.New(conn.DriverConn)
	}
	return conn, nil
}
