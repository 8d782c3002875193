// Package fleetfile reads the templates with which a business moves in: customers, equipment
// with meters, and running contracts with their opening balances. It knows no database.
package fleetfile

import (
	"fmt"
	"slices"
	"strings"

	"meterbook/internal/fileformat/tablefile"
	"meterbook/internal/rental"
)

// MaxRows is the most rows in one move, which is one transaction.
const MaxRows = 100_000

// Origin is where a record, or a part of one, was read.
type Origin struct {
	File, Sheet string
	Line        int
}

// Head is what every record has.
type Head struct {
	Origin
	// Number is the customer's, the unit's or the contract's.
	Number string
	// Faults, if there are any, hold the whole record back.
	Faults []Fault
}

// Fault is a cell that cannot be read.
type Fault struct {
	Origin
	Problem tablefile.Problem
}

// Fleet is all that the templates say.
type Fleet struct {
	Customers []*Customer
	Units     []*Unit
	Contracts []*Contract
	Notes     []string
	rows      int
}

// template is one kind of table. A required entry may offer a choice, as "Serial|Meter Kind".
type template struct {
	required []string
	columns  map[string]string
	read     func(*Fleet, []*row)
}

// templates are tried in this order, since a contract's row names a customer and a unit too.
var templates = []template{contractTemplate, unitTemplate, customerTemplate}

// Read adds one file's records. It fails only when the file as a whole cannot be read.
func (f *Fleet) Read(file rental.ImportFile, opts tablefile.Options) error {
	source, err := tablefile.Open(file.Content, opts)
	if err != nil {
		return err
	}
	tables, err := source.Tables(func(header tablefile.Row) bool { return templateOf(header) != nil })
	if err != nil {
		return err
	}
	if len(tables) == 0 {
		return &tablefile.Problem{Line: 1, Cause: "No row is the header of a template.",
			Cure: "Customers need the columns Customer Number and Name, equipment needs Unit Number and Serial or Meter Kind, " +
				"and contracts need Contract Number, Customer Number and Start Date."}
	}
	for _, table := range tablefile.JoinPages(tables) {
		if f.rows += len(table.Rows); f.rows > MaxRows {
			return tablefile.TooLarge(0, "The files have more than 100,000 rows.")
		}
		t := templateOf(table.Header)
		columns, unknown, twice := t.find(table.Header)
		if twice != "" {
			return &tablefile.Problem{Sheet: table.Sheet, Line: table.Header.Line, Cause: fmt.Sprintf("Two columns hold %q.", twice), Cure: "Remove one."}
		}
		if len(unknown) > 0 {
			f.note("Columns passed over in %s: %s.", file.Name, strings.Join(unknown, ", "))
		}
		t.read(f, f.rowsOf(file.Name, table, columns, opts))
	}
	return nil
}

func (f *Fleet) note(format string, args ...any) {
	const most = 50
	if len(f.Notes) < most {
		f.Notes = append(f.Notes, fmt.Sprintf(format, args...))
	}
}

func templateOf(header tablefile.Row) *template {
	for i, t := range templates {
		columns, _, _ := t.find(header)
		lacks := func(choices string) bool {
			return !slices.ContainsFunc(strings.Split(choices, "|"), func(name string) bool { _, ok := columns[name]; return ok })
		}
		if !slices.ContainsFunc(t.required, lacks) {
			return &templates[i]
		}
	}
	return nil
}

// find gives the index of each of the template's columns that a header has.
func (t template) find(header tablefile.Row) (columns map[string]int, unknown []string, twice string) {
	columns = map[string]int{}
	for i, cell := range header.Cells {
		key := headingKey(tablefile.Shorten(cell.Text))
		name, known := t.columns[key]
		if _, seen := columns[name]; seen {
			twice = name
		}
		if known {
			columns[name] = i
		} else if key != "" {
			unknown = append(unknown, tablefile.Shorten(cell.Text))
		}
	}
	return columns, unknown, twice
}

// headings indexes columns, each given as its heading and then its other names: "Serial|Serial Number".
func headings(columns ...string) map[string]string {
	byKey := map[string]string{}
	for _, column := range columns {
		names := strings.Split(column, "|")
		for _, name := range names {
			byKey[headingKey(name)] = names[0]
		}
	}
	return byKey
}

// headingKey makes "Unit #", "Unit No." and "unit_number" one heading.
func headingKey(heading string) string {
	words := tablefile.Words(strings.ReplaceAll(heading, "#", " number"))
	for i, word := range words {
		if word == "no" || word == "nr" || word == "num" {
			words[i] = "number"
		}
	}
	return strings.Join(words, "")
}

// grouped gathers the rows of each record, in the order first met. A row with no number goes on
// with the record above it.
func grouped(rows []*row, column string) [][]*row {
	var groups [][]*row
	at, last := map[string]int{}, -1
	for _, r := range rows {
		number := rental.Fold(r.cell(column).Identifier())
		if i, seen := at[number]; seen {
			last = i
		} else if number != "" || last < 0 {
			last, groups = len(groups), append(groups, nil)
			if number != "" {
				at[number] = last
			}
		}
		groups[last] = append(groups[last], r)
	}
	return groups
}
