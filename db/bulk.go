package db

import (
	"slices"
	"strconv"
	"strings"

	"github.com/lib/pq"
)

// The numbers of rows at which COPY repays its round trips, and arrays their unpacking.
const (
	copyFrom   = 13
	arraysFrom = 4
)

// insertRows adds rows by the quickest way that the database has for their number. They may wait in the queue.
func (tx *Tx) insertRows(table string, columns []string, rows [][]any) error {
	return tx.insertEach(table, columns, len(rows), func(i int) ([]any, error) { return rows[i], nil })
}

// insertEach is insertRows for more rows than should be in memory at once.
func (tx *Tx) insertEach(table string, columns []string, count int, row func(i int) ([]any, error)) (err error) {
	if tx.postgres && count >= copyFrom {
		return tx.copyIn(table, columns, count, row)
	}
	for first := 0; first < count && err == nil; first += longestQueue {
		rows := make([][]any, min(count-first, longestQueue))
		for i := range rows {
			if rows[i], err = row(first + i); err != nil {
				return err
			}
		}
		into := "INSERT INTO " + table + " (" + strings.Join(columns, ", ") + ") VALUES "
		if tx.postgres {
			tx.later(into+placeholders(len(rows), len(columns)), slices.Concat(rows...)...)
		} else {
			err = tx.repeat(into+"(?"+strings.Repeat(", ?", len(columns)-1)+")", rows)
		}
	}
	return err
}

// placeholders gives ($1, $2), ($3, $4) and so on.
func placeholders(rows, columns int) string {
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
	return string(append(text, ')'))
}

// updateRows sets the other columns of the rows that the last column finds. A key may come only once.
// The values are integers, text, booleans or nil. They may wait in the queue.
func (tx *Tx) updateRows(table string, columns []string, rows [][]any) error {
	if len(rows) == 0 {
		return nil
	}
	last := len(columns) - 1
	key, set := columns[last], make([]string, len(columns))
	switch {
	case !tx.postgres:
		return tx.repeat("UPDATE "+table+" SET "+strings.Join(columns[:last], " = ?, ")+" = ? WHERE "+key+" = ?", rows)
	case len(rows) < arraysFrom:
		for i, column := range columns {
			set[i] = column + " = $" + strconv.Itoa(i+1)
		}
		return tx.repeat("UPDATE "+table+" SET "+strings.Join(set[:last], ", ")+" WHERE "+set[last], rows)
	}
	source, args, has := unnest(rows)
	var given []string
	for i, column := range columns {
		if set[i] = column + " = NULL"; has[i] {
			set[i], given = column+" = v."+column, append(given, column)
		}
	}
	tx.later("UPDATE "+table+" t SET "+strings.Join(set[:last], ", ")+
		" FROM "+source+" AS v("+strings.Join(given, ", ")+") WHERE t."+set[last], args...)
	return nil
}

// unnest gives rows to PostgreSQL as an array a column. It leaves out a column that has no value to tell its type by.
func unnest(rows [][]any) (source string, args []any, has []bool) {
	var arrays []string
	for column := range rows[0] {
		values, sqlType := make([]any, len(rows)), ""
		for i, row := range rows {
			switch values[i] = row[column]; values[i].(type) {
			case nil:
			case string:
				sqlType = "TEXT[]"
			case bool:
				sqlType = "BOOLEAN[]"
			default:
				sqlType = "BIGINT[]"
			}
		}
		if has = append(has, sqlType != ""); has[column] {
			args = append(args, pq.GenericArray{A: values})
			arrays = append(arrays, "CAST($"+strconv.Itoa(len(args))+" AS "+sqlType+")")
		}
	}
	return "unnest(" + strings.Join(arrays, ", ") + ")", args, has
}
