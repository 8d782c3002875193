package db

import (
	"database/sql/driver"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// copyFrom is the number of rows at which COPY repays its extra round trips.
const copyFrom = 13

// insertRows adds rows by the quickest way that the database has for their number.
func (tx *Tx) insertRows(table string, columns []string, rows [][]any) error {
	if len(rows) == 0 {
		return nil
	}
	into := table + " (" + strings.Join(columns, ", ") + ")"
	switch {
	case !tx.postgres:
		return tx.repeat("INSERT INTO "+into+" VALUES (?"+strings.Repeat(", ?", len(columns)-1)+")", rows)
	case len(rows) >= copyFrom:
		return tx.copyIn(into, rows)
	}
	values := make([]byte, 0, 6*len(rows)*len(columns))
	for i := range len(rows) * len(columns) {
		switch {
		case i == 0:
			values = append(values, "($"...)
		case i%len(columns) == 0:
			values = append(values, "), ($"...)
		default:
			values = append(values, ", $"...)
		}
		values = strconv.AppendInt(values, int64(i+1), 10)
	}
	return tx.exec("INSERT INTO "+into+" VALUES "+string(values)+")", slices.Concat(rows...)...)
}

// updateRows sets the other columns of the rows that the first column finds. A key may come only once.
func (tx *Tx) updateRows(table string, columns []string, rows [][]any) error {
	if len(rows) == 0 {
		return nil
	}
	key, set := columns[0], make([]string, len(columns)-1)
	if !tx.postgres || len(rows) <= 2 {
		for i, column := range columns[1:] {
			set[i] = column + " = $" + strconv.Itoa(i+2)
		}
		return tx.repeat("UPDATE "+table+" SET "+strings.Join(set, ", ")+" WHERE "+key+" = $1", rows)
	}
	for i, column := range columns[1:] {
		set[i] = column + " = v." + column
	}
	records, err := jsonRecords(columns, rows)
	if err != nil {
		return err
	}
	// The table's own row type tells PostgreSQL the type of each value.
	return tx.exec("UPDATE "+table+" t SET "+strings.Join(set, ", ")+
		" FROM json_populate_recordset(NULL::"+table+", $1) v WHERE t."+key+" = v."+key, records)
}

// repeat runs one prepared statement once a row.
func (tx *Tx) repeat(query string, rows [][]any) error {
	if err := tx.next(); err != nil {
		return err
	}
	for _, row := range rows {
		if _, err := tx.tx.ExecContext(tx.running, query, row...); err != nil {
			return err
		}
	}
	return nil
}

func (tx *Tx) copyIn(into string, rows [][]any) error {
	if err := tx.next(); err != nil {
		return err
	}
	stream, err := tx.tx.PrepareContext(tx.running, "COPY "+into+" FROM STDIN")
	if err != nil {
		return err
	}
	for _, row := range rows {
		if _, err := stream.Exec(row...); err != nil {
			return errors.Join(err, stream.Close())
		}
	}
	_, err = stream.ExecContext(tx.running)
	return errors.Join(err, stream.Close())
}

func jsonRecords(columns []string, rows [][]any) (string, error) {
	text := make([]byte, 0, 24*len(rows)*len(columns))
	for _, row := range rows {
		text = append(text, ',', '{')
		for i, cell := range row {
			if i > 0 {
				text = append(text, ',')
			}
			text = append(append(append(text, '"'), strings.Trim(columns[i], `"`)...), '"', ':')
			value, err := driver.DefaultParameterConverter.ConvertValue(cell)
			if err == nil {
				text, err = appendJSON(text, value)
			}
			if err != nil {
				return "", fmt.Errorf("column %s: %w", columns[i], err)
			}
		}
		text = append(text, '}')
	}
	text[0] = '['
	return string(append(text, ']')), nil
}

func appendJSON(text []byte, value driver.Value) ([]byte, error) {
	switch v := value.(type) {
	case int64:
		return strconv.AppendInt(text, v, 10), nil
	case []byte:
		if v != nil {
			value = `\x` + hex.EncodeToString(v)
		}
	}
	encoded, err := json.Marshal(value)
	return append(text, encoded...), err
}
