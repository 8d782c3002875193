package postgres

import (
	"database/sql/driver"
	"strings"

	"github.com/lib/pq"
)

// Copy adds rows to a table with COPY, inside a transaction, whose context it ends with.
// It asks for each row when it is about to send it.
func (c *Conn) Copy(table string, columns []string, count int, row func(i int) ([]any, error)) (err error) {
	if c.reading {
		return errReading
	}
	quoted := make([]string, len(columns))
	for i, column := range columns {
		quoted[i] = pq.QuoteIdentifier(column)
	}
	stream, err := c.Prepare("COPY " + pq.QuoteIdentifier(table) + " (" + strings.Join(quoted, ", ") + ") FROM STDIN")
	if err != nil {
		return err
	}
	// Closing ends the stream, which must happen after a failure too, and gives the server's verdict on the rows.
	defer func() {
		verdict := stream.Close()
		if err == nil {
			err = verdict
		}
	}()

	values := make([]driver.Value, len(columns))
	for i := range count {
		cells, err := row(i)
		if err != nil {
			return err
		}
		for n, cell := range cells {
			values[n], err = driver.DefaultParameterConverter.ConvertValue(cell)
			if err != nil {
				return err
			}
		}
		if _, err := stream.Exec(values); err != nil { //nolint:staticcheck // lib/pq's COPY has no ExecContext
			return err
		}
	}
	return nil
}
