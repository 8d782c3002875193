package tablefile

import (
	"slices"
	"strconv"
	"strings"
)

// Position gives the index, from 0, of a column that a mapping calls "#3". It is negative for a heading.
func Position(name string) int {
	digits, ok := strings.CutPrefix(name, "#")
	if n, err := strconv.Atoi(digits); ok && err == nil && n <= maxColumns {
		return n - 1
	}
	return -1
}

// ColumnKey is the same for two names of one column in a mapping.
func ColumnKey(name string) string {
	if Position(name) >= 0 {
		return name
	}
	// "Customer #" and "Customer" are often side by side.
	return HeadingKey(strings.ReplaceAll(name, "#", " number"))
}

// Find gives the index of the column that a mapping names, or a negative number. Signs count
// only where they tell two headings apart.
func (r Row) Find(name string) int {
	if at := Position(name); at >= 0 {
		return at
	}
	for _, keyOf := range []func(string) string{ColumnKey, Key} {
		key := keyOf(name)
		if at := slices.IndexFunc(r.Cells, func(c Cell) bool { return len(c.Text) < 400 && keyOf(c.Text) == key }); at >= 0 {
			return at
		}
	}
	return -1
}

// Sample is the top of a table, for a user to say what its columns hold.
type Sample struct {
	Sheet   string
	Columns []SampleColumn
}

// SampleColumn is one column of a Sample.
type SampleColumn struct {
	// Heading is as written, and Name is how a mapping must call the column.
	Heading, Name string
	// Values are those of the first rows.
	Values []string
}

// Sample gives the first rows of a table.
func (t Table) Sample() Sample {
	const shownRows, shownColumns = 5, 200
	sample := Sample{Sheet: t.Sheet}
	rows := ReadFirst(t.Rows, shownRows)
	named := map[string]bool{}
	for i := range min(t.Width(), shownColumns) {
		heading := t.Header.Cell(i).Text
		column := SampleColumn{Heading: Shorten(heading), Name: ColumnName(heading, i), Values: []string{}}
		if key := ColumnKey(column.Name); named[key] || key != ColumnKey(heading) {
			column.Name = ColumnName("", i)
		}
		named[ColumnKey(column.Name)] = true
		for _, row := range rows {
			column.Values = append(column.Values, Shorten(row.Cell(i).Text))
		}
		sample.Columns = append(sample.Columns, column)
	}
	return sample
}
