package db

import (
	"context"
	"database/sql/driver"

	"modernc.org/sqlite"

	"meterbook/db/internal/prepared"
)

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
