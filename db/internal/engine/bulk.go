package engine

import (
	"slices"
	"strconv"
	"strings"

	"github.com/lib/pq"

	"meterbook/db/internal/postgres"
)

// SQLite is quickest with one prepared statement run once a row. PostgreSQL is a round trip away, so it is
// given all the rows at once. These are the numbers of rows from which COPY, and then arrays, repay their setting up.
const (
	copyFrom   = 13
	arraysFrom = 4
)

// InsertRows adds rows, each with a value for each column.
func (tx *Tx) InsertRows(table string, columns []string, rows [][]any) error {
	return tx.InsertEach(table, columns, len(rows), func(i int) ([]any, error) { return rows[i], nil })
}

// InsertEach is InsertRows for more rows than should be in memory at once.
func (tx *Tx) InsertEach(table string, columns []string, count int, row func(i int) ([]any, error)) error {
	if count == 0 {
		return nil
	}
	insert := tx.insertValues
	if tx.db.postgres && count >= copyFrom {
		insert = tx.Copy
	}
	if err := insert(table, columns, count, row); err != nil {
		return err
	}
	return tx.noteGrowth(table, count)
}

func (tx *Tx) insertValues(table string, columns []string, count int, row func(i int) ([]any, error)) error {
	insert := "INSERT INTO " + table + " (" + strings.Join(columns, ", ") + ") VALUES "
	rowsAtOnce := 1000 // which bounds the memory
	for first := 0; first < count; first += rowsAtOnce {
		rows := make([][]any, min(count-first, rowsAtOnce))
		for i := range rows {
			values, err := row(first + i)
			if err != nil {
				return err
			}
			rows[i] = values
		}
		if err := tx.execValues(insert, "", rows); err != nil {
			return err
		}
	}
	return nil
}

// Copy adds rows with PostgreSQL's COPY.
func (tx *Tx) Copy(table string, columns []string, count int, row func(i int) ([]any, error)) error {
	if err := tx.startStatement(); err != nil {
		return err
	}
	err := tx.conn.Raw(func(conn any) error { return conn.(*postgres.Conn).Copy(table, columns, count, row) })
	tx.failedWrite = statementError(tx.ctx, "COPY "+table, err)
	return tx.failedWrite
}

// AddToRows adds to the value columns of the rows that the key columns find, and inserts the rows that are not there.
// Each row has its keys and then its values, and a key may come only once.
func (tx *Tx) AddToRows(table string, keys, values []string, rows [][]any) error {
	if len(rows) == 0 {
		return nil
	}
	additions := make([]string, len(values))
	for i, column := range values {
		additions[i] = column + " = t." + column + " + excluded." + column
	}
	insert := "INSERT INTO " + table + " AS t (" + strings.Join(slices.Concat(keys, values), ", ") + ") "
	onConflict := " ON CONFLICT (" + strings.Join(keys, ", ") + ") DO UPDATE SET " + strings.Join(additions, ", ")
	var err error
	if tx.db.postgres && len(rows) > arraysFrom {
		source, args, _ := unnest(rows)
		err = tx.Exec(insert+"SELECT * FROM "+source+onConflict, args...)
	} else {
		err = tx.execValues(insert+"VALUES ", onConflict, rows)
	}
	if err != nil {
		return err
	}
	return tx.noteGrowth(table, len(rows))
}

// execValues runs a statement that has a list of VALUES between its head and its tail.
func (tx *Tx) execValues(head, tail string, rows [][]any) error {
	columns := len(rows[0])
	if !tx.db.postgres {
		return tx.ExecEach(head+"(?"+strings.Repeat(", ?", columns-1)+")"+tail, rows)
	}
	return tx.Exec(head+Placeholders(len(rows), columns)+tail, slices.Concat(rows...)...)
}

// Placeholders gives ($1, $2), ($3, $4) and so on.
func Placeholders(rows, columns int) string {
	text := make([]byte, 0, 6*rows*columns)
	for i := range rows * columns {
		switch {
		case i == 0:
			text = append(text, "($"...)
		case i%columns == 0:
			text = append(text, "), ($"...)
		default:
			text = append(text, ", $"...)
		}
		text = strconv.AppendInt(text, int64(i+1), 10)
	}
	return string(text) + ")"
}

// UpdateRows sets the other columns of the rows that the last column finds. A key may come only once.
// The values are integers, text, booleans or nil.
func (tx *Tx) UpdateRows(table string, columns []string, rows [][]any) error {
	if len(rows) == 0 {
		return nil
	}
	last := len(columns) - 1
	equations := make([]string, len(columns))
	if !tx.db.postgres || len(rows) < arraysFrom {
		for i, column := range columns {
			equations[i] = column + " = ?"
			if tx.db.postgres {
				equations[i] = column + " = $" + strconv.Itoa(i+1)
			}
		}
		return tx.ExecEach("UPDATE "+table+" SET "+strings.Join(equations[:last], ", ")+" WHERE "+equations[last], rows)
	}

	source, args, hasValues := unnest(rows)
	var given []string
	for i, column := range columns {
		equations[i] = column + " = NULL"
		if hasValues[i] {
			equations[i] = column + " = v." + column
			given = append(given, column)
		}
	}
	return tx.Exec("UPDATE "+table+" t SET "+strings.Join(equations[:last], ", ")+
		" FROM "+source+" AS v("+strings.Join(given, ", ")+") WHERE t."+equations[last], args...)
}

// unnest gives rows to PostgreSQL as an array a column. It leaves out a column that has no value to tell its type by.
func unnest(rows [][]any) (source string, args []any, hasValues []bool) {
	var arrays []string
	for column := range rows[0] {
		values := make([]any, len(rows))
		sqlType := ""
		for i, row := range rows {
			values[i] = row[column]
			switch values[i].(type) {
			case nil:
			case string:
				sqlType = "TEXT[]"
			case bool:
				sqlType = "BOOLEAN[]"
			default:
				sqlType = "BIGINT[]"
			}
		}
		hasValues = append(hasValues, sqlType != "")
		if sqlType != "" {
			args = append(args, pq.GenericArray{A: values})
			arrays = append(arrays, "CAST($"+strconv.Itoa(len(args))+" AS "+sqlType+")")
		}
	}
	return "unnest(" + strings.Join(arrays, ", ") + ")", args, hasValues
}
