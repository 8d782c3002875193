package db

import (
	"context"
	"database/sql/driver"
	"encoding/binary"
	"errors"
	"fmt"
	"net/url"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgtype"
	"github.com/jackc/pgx/v5/stdlib"
)

// Most writers would only wait for the ledger, and each new connection has every statement to plan.
// The pools are apart so that a writer can always get a reader.
const (
	postgresTurns   = 4
	postgresWriters = postgresTurns + 2 // and River's
	postgresReaders = 14
)

func connectPostgres(target string) (*DB, error) {
	// The parser's own error would repeat the URL, password included.
	address, err := url.Parse(target)
	if err != nil {
		return nil, errors.New("the PostgreSQL URL is malformed: write postgres://USER:PASSWORD@HOST/DATABASE, with special characters percent-encoded")
	}
	// The driver would fall back on plain text without a word.
	if !address.Query().Has("sslmode") && os.Getenv("PGSSLMODE") == "" {
		if address.RawQuery == "" {
			target = strings.TrimSuffix(target, "?") + "?sslmode=require"
		} else {
			target += "&sslmode=require"
		}
	}
	config, err := pgx.ParseConfig(target)
	if e, ok := errors.AsType[*pgconn.ParseConfigError](err); ok {
		e.ConnString = "the PostgreSQL URL"
	}
	if err != nil {
		return nil, err
	}
	config.RuntimeParams["client_encoding"] = "UTF8"
	connector := stdlib.GetConnector(*config, stdlib.OptionAfterConnect(func(ctx context.Context, c *pgx.Conn) error {
		// Compiling a query takes PostgreSQL longer than any of ours runs.
		_, err := c.Exec(ctx, "SET jit = off")
		return err
	}))
	d := &DB{
		readers: newPool(connector, "pgx", postgresReaders), writer: newPool(connector, "pgx", postgresWriters),
		postgres: true, turns: make(chan struct{}, postgresTurns),
	}
	d.readers.SetConnMaxLifetime(time.Hour)
	d.writer.SetConnMaxLifetime(time.Hour)
	return d, nil
}

// sendToPostgres runs statements in one round trip. Those after a failure are skipped.
func sendToPostgres(ctx context.Context, conn any, statements []statement) error {
	batch := pgx.Batch{QueuedQueries: make([]*pgx.QueuedQuery, 0, len(statements))}
	for _, s := range statements {
		switch queued := batch.Queue(s.sql, s.args...); {
		case s.row != nil:
			queued.Query(func(rows pgx.Rows) error { return readPostgresRows(rows, s.row) })
		case s.sql == "COMMIT":
			// After a failure that someone has ignored, PostgreSQL rolls back and calls it success.
			queued.Exec(func(tag pgconn.CommandTag) error {
				if tag.String() != "COMMIT" {
					return pgx.ErrTxCommitRollback
				}
				return nil
			})
		case s.changed != nil:
			queued.Exec(func(tag pgconn.CommandTag) error {
				*s.changed = tag.RowsAffected()
				return nil
			})
		}
	}
	return conn.(*stdlib.Conn).Conn().SendBatch(ctx, &batch).Close()
}

func readPostgresRows(rows pgx.Rows, each func([]driver.Value) error) error {
	var values []driver.Value
	for rows.Next() {
		fields := rows.FieldDescriptions()
		values = slices.Grow(values[:0], len(fields))
		for i, raw := range rows.RawValues() {
			value, err := postgresValue(fields[i].DataTypeOID, raw)
			if err != nil {
				return err
			}
			values = append(values, value)
		}
		if err := each(values); err != nil {
			return err
		}
	}
	return rows.Err()
}

// postgresValue knows the few types that our tables have. The driver asks for numbers and bytes in binary.
func postgresValue(kind uint32, raw []byte) (driver.Value, error) {
	switch {
	case raw == nil:
		return nil, nil
	case kind == pgtype.TextOID:
		return string(raw), nil
	case kind == pgtype.Int8OID:
		return int64(binary.BigEndian.Uint64(raw)), nil
	case kind == pgtype.Int4OID:
		return int64(int32(binary.BigEndian.Uint32(raw))), nil
	case kind == pgtype.BoolOID:
		return raw[0] == 1, nil
	case kind == pgtype.ByteaOID:
		return raw, nil
	}
	return nil, fmt.Errorf("a column has the unknown type %d", kind)
}

func (tx *Tx) copyIn(table string, columns []string, rows pgx.CopyFromSource) error {
	if err := tx.next(); err != nil {
		return err
	}
	return tx.conn.Raw(func(conn any) error {
		_, err := conn.(*stdlib.Conn).Conn().CopyFrom(tx.ctx, pgx.Identifier{table}, columns, rows)
		return err
	})
}
