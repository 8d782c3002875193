package db

import (
	"context"
	"database/sql/driver"
	"encoding/binary"
	"strconv"
	"strings"
)

// fold makes one PostgreSQL query of several, which may all refer to a table of one row.
// Each row comes back in the binary form of a record, beside the number of its query.
func fold(table string, queries []string) string {
	parts := make([]string, len(queries))
	for i, query := range queries {
		parts[i] = "SELECT " + strconv.Itoa(i) + ", record_send(q) FROM (" + query + ") q"
	}
	return "SELECT part.* FROM " + table + ", LATERAL (" + strings.Join(parts, " UNION ALL ") + ") part"
}

// unfold gives each row of a folded query to the question that it answers.
func unfold(questions []statement) func([]driver.Value) error {
	values := make([]driver.Value, 0, 32)
	return func(row []driver.Value) (err error) {
		if values, err = appendRecord(values[:0], row[1].([]byte)); err != nil {
			return err
		}
		return questions[row[0].(int64)].row(values)
	}
}

// appendRecord reads a count of columns, and then the type, length and bytes of each. A null has the length -1.
func appendRecord(values []driver.Value, record []byte) ([]driver.Value, error) {
	for record = record[4:]; len(record) > 0; {
		kind, length := binary.BigEndian.Uint32(record), int32(binary.BigEndian.Uint32(record[4:]))
		var raw []byte
		if record = record[8:]; length >= 0 {
			raw, record = record[:length], record[length:]
		}
		value, err := postgresValue(kind, raw)
		if err != nil {
			return nil, err
		}
		values = append(values, value)
	}
	return values, nil
}

// readAlone runs one query on PostgreSQL, where that is a snapshot without a transaction.
func (d *DB) readAlone(ctx context.Context, q statement) error {
	conn, err := d.readers.Conn(ctx)
	if err != nil {
		return err
	}
	defer func() { _ = conn.Close() }() // fails only if the connection was dropped
	d.statements.Add(1)
	return conn.Raw(func(c any) error { return sendToPostgres(ctx, c, []statement{q}) })
}
