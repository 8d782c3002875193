// Package sheet streams a table as CSV or xlsx. Text is never run as a formula, and numbers stay exact.
package sheet

import (
	"io"
	"strconv"
	"time"
)

// Format is a kind of file, named by its extension.
type Format string

// The formats.
const (
	CSV  Format = "csv"
	XLSX Format = "xlsx"
)

// ContentType gives the format's media type.
func (f Format) ContentType() string {
	if f == XLSX {
		return "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
	}
	return "text/csv; charset=utf-8"
}

// Column is a heading. Width, in characters, may be left at 0.
type Column struct {
	Name  string
	Width int
}

type cellKind int

const (
	textCell cellKind = iota
	numberCell
	dateCell
	timeCell
)

// Cell is one value. The zero Cell is empty.
type Cell struct {
	kind cellKind
	text string
}

// Text is shown as it is, whatever it looks like.
func Text(text string) Cell { return Cell{textCell, text} }

// Int is a whole number.
func Int[T ~int | ~int64](n T) Cell { return Cell{numberCell, strconv.FormatInt(int64(n), 10)} }

// Number takes a plain decimal such as -12.50, and keeps its decimals. Anything else becomes text.
func Number(decimal string) Cell {
	if _, _, ok := digitsOf(decimal); !ok {
		return Text(decimal)
	}
	return Cell{numberCell, decimal}
}

// Date takes YYYY-MM-DD. Anything else becomes text.
func Date[T ~string](date T) Cell {
	if _, err := time.Parse(time.DateOnly, string(date)); err != nil {
		return Text(string(date))
	}
	return Cell{dateCell, string(date)}
}

// Time is an instant as its own zone's clock shows it.
func Time(t time.Time) Cell { return Cell{timeCell, t.Format(time.DateTime)} }

// digitsOf counts a plain decimal's significant digits and its decimals.
func digitsOf(decimal string) (significant, decimals int, ok bool) {
	point := -1
	for i, c := range []byte(decimal) {
		switch {
		case c == '-' && i == 0:
		case c == '.' && point < 0 && ok:
			point, ok = i, false
		case c < '0' || c > '9':
			return 0, 0, false
		default:
			ok = true
			if c != '0' || significant > 0 {
				significant++
			}
		}
	}
	if point >= 0 {
		decimals = len(decimal) - point - 1
	}
	return significant, decimals, ok
}

// Writer takes a table row by row, and holds only a bounded part of it in memory.
type Writer interface {
	Row(cells ...Cell) error
	// Close finishes the file. It leaves the underlying writer open.
	Close() error
	// Discard removes the temporary files of a table that will not be finished. After Close it does nothing.
	Discard()
}

// New starts a table. Nothing is written before the first row or Close.
func New(out io.Writer, format Format, title string, columns []Column) Writer {
	if format == XLSX {
		return newWorkbook(out, title, columns)
	}
	return newCSV(out, columns)
}

// NewForImport is New for a file that a program will read. Its CSV has no byte-order mark to spoil the first heading.
func NewForImport(out io.Writer, format Format, title string, columns []Column) Writer {
	if format == XLSX {
		return newWorkbook(out, title, columns)
	}
	return &csvFile{out: out, columns: columns}
}
