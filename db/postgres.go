package db

import (
	"database/sql/driver"
	"errors"
	"io"
	"time"

	"meterbook/db/internal/postgres"
	"meterbook/db/internal/prepared"
)

// Most writers would only wait for the ledger, and each new connection has every statement to plan.
// The pools are apart so that a writer can always get a reader.
const (
	postgresTurns   = 4
	postgresWriters = postgresTurns + 2 // and River's
	postgresReaders = 14
)

func connectPostgres(target string) (*DB, error) {
	connector, err := postgres.NewConnector(target)
	if err != nil {
		return nil, err
	}
	d := &DB{
		readers: newPool(connector, "postgres", postgresReaders), writer: newPool(connector, "postgres", postgresWriters),
		postgres: true, turns: make(chan struct{}, postgresTurns),
	}
	d.readers.SetConnMaxLifetime(time.Hour)
	d.writer.SetConnMaxLifetime(time.Hour)
	return d, nil
}

func (tx *Tx) copyIn(table string, columns []string, count int, row func(i int) ([]any, error)) error {
	if err := tx.next(); err != nil {
		return err
	}
	tx.failed = tx.conn.Raw(func(conn any) error { return conn.(*postgres.Conn).Copy(tx.ctx, table, columns, count, row) })
	return tx.failed
}

func (tx *Tx) sendQueue(conn prepared.DriverConn, statements []statement) (err error) {
	args := make([]driver.NamedValue, 0, 32)
	for _, s := range statements {
		args = args[:0]
		for i, arg := range s.args {
			if arg, err = driver.DefaultParameterConverter.ConvertValue(arg); err != nil {
				return err
			}
			args = append(args, driver.NamedValue{Ordinal: i + 1, Value: arg})
		}
		if s.row != nil {
			err = tx.eachRow(conn, s, args)
		} else {
			err = tx.write(conn, s, args)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (tx *Tx) write(conn prepared.DriverConn, s statement, args []driver.NamedValue) error {
	result, err := conn.ExecContext(tx.running, s.sql, args)
	if err == nil && s.changed != nil {
		*s.changed, err = result.RowsAffected()
	}
	return err
}

func (tx *Tx) eachRow(conn prepared.DriverConn, s statement, args []driver.NamedValue) error {
	rows, err := conn.QueryContext(tx.running, s.sql, args)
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
