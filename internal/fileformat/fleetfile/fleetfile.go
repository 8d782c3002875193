// Package fleetfile reads the lists with which a business moves in: customers, equipment with meters,
// running contracts with their opening balances, and open invoices. It knows no database.
package fleetfile

import (
	"fmt"
	"slices"
	"strings"

	"meterbook/internal/fileformat/tablefile"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// MaxRows is the most rows in one move, which is one transaction.
const MaxRows = 100_000

// Origin is where a record, or a part of one, was read.
type Origin struct {
	File  string `json:"-"`
	Sheet string `json:"-"`
	Line  int    `json:"-"`
}

// Head is what every record has.
type Head struct {
	Origin
	// Number is the customer's, the unit's, the contract's or the invoice's.
	Number string
	// Faults, if there are any, hold the whole record back.
	Faults []Fault
}

// Fault is a cell that cannot be read.
type Fault struct {
	Origin
	Problem tablefile.Problem
}

// Fleet is all that the files say.
type Fleet struct {
	Customers []*Customer
	Units     []*Unit
	Contracts []*Contract
	Invoices  []*Invoice
	// Notes tell what was passed over or assumed.
	Notes []string
	// rows and cells count those of all the files so far.
	rows, cells int
}

// Options decide what the files leave open.
type Options struct {
	tablefile.Options
	// Currency is the company's, as a code.
	Currency string
	// Mapping names the columns whose headings are not usual.
	Mapping []rental.FleetColumn
}

// Read gives the records of some files. It fails only when a file as a whole cannot be read.
func Read(files []rental.ImportFile, opts Options) (*Fleet, error) {
	if err := checkMapping(opts.Mapping); err != nil {
		return nil, err
	}
	fleet, found := &Fleet{}, make([]bool, len(opts.Mapping))
	for i, file := range files {
		headers, err := fleet.read(file, opts)
		if err != nil {
			return nil, inFile(err, file, i)
		}
		for n, c := range opts.Mapping {
			found[n] = found[n] || appliesTo(c, file.Name) && slices.ContainsFunc(headers, func(h tablefile.Row) bool { return h.Find(c.Header) >= 0 })
		}
	}
	if n := slices.Index(found, false); n >= 0 {
		err := refusal.Invalid("header", "No file has a column %q. Correct the mapping.", opts.Mapping[n].Header)
		return nil, refusal.Within(err, "columns", n)
	}
	return fleet, nil
}

// inFile puts a file's name before its refusal.
func inFile(err error, file rental.ImportFile, index int) error {
	refused := refusal.From(err)
	if refused == nil {
		return err
	}
	name := file.Name
	if name == "" {
		name = "The file"
	}
	return refusal.New(refused.Code, fmt.Sprint("files.", index), "%s: %s", name, refused.Message)
}

// read adds one file's records, and gives the headers that it found.
func (f *Fleet) read(file rental.ImportFile, opts Options) (headers []tablefile.Row, err error) {
	source, tables, err := findTables(file, opts)
	if err != nil {
		return nil, err
	}
	others := source.Unrecognised(tables)
	if len(tables) == 0 {
		return nil, explainNoHeader(others)
	}
	for _, t := range tables {
		if err := f.checkSize(t); err != nil {
			return nil, err
		}
		l := layoutOf(t.Header, mappingFor(opts.Mapping, file.Name, t.Sheet))
		if problem := l.problem(); problem != nil {
			return nil, new(problem.At(t.Sheet, t.Header.Line))
		}
		place := strings.TrimSuffix(file.Name+", sheet "+t.Sheet, ", sheet ")
		if unused := l.unusedNames(t); len(unused) > 0 {
			f.note("Columns passed over in %s: %s.", place, strings.Join(unused, ", "))
		}
		if lines := t.DataInTitles(); len(lines) > 0 {
			f.note("Rows passed over above the header of %s: %d, the first at line %d.", place, len(lines), lines[0])
		}
		l.template.read(f, f.rowsOf(file.Name, t, l, opts))
		headers = append(headers, t.Header)
	}
	for _, t := range others {
		f.note("The sheet %s of %s is NOT read: its headings are not those of customers, equipment, contracts or invoices.",
			tablefile.Shorten(t.Sheet), file.Name)
	}
	if hidden := source.HiddenSheets(); len(hidden) > 0 {
		f.note("Hidden sheets of %s, which are not read: %s.", file.Name, strings.Join(hidden, ", "))
	}
	return headers, nil
}

func findTables(file rental.ImportFile, opts Options) (*tablefile.File, []tablefile.Table, error) {
	source, err := tablefile.Open(file.Content, opts.Options)
	if err != nil {
		return nil, nil, err
	}
	tables, err := source.TablesBySheet(func(sheet string) tablefile.Headers {
		mapping := mappingFor(opts.Mapping, file.Name, sheet)
		return tablefile.Headers{
			Is:        func(row tablefile.Row) bool { return layoutOf(row, mapping).template != nil },
			Continues: func(upper, lower tablefile.Row) bool { return continuesHeader(upper, lower, mapping) },
		}
	})
	return source, tablefile.JoinPages(tables), err
}

func explainNoHeader(likely []tablefile.Table) error {
	problem := &tablefile.Problem{
		Line:  1,
		Cause: "No row is the header of a list that can be moved in.",
		Cure: "Customers need a Name and one more known column, equipment needs Unit Number and Serial, Description or a meter, " +
			"contracts need Contract Number, Customer Number and Start Date, and invoices need Invoice Number, Date and Open Amount. " +
			"Rename the columns, or name them with --map 'HEADING=FIELD'.",
	}
	if len(likely) > 0 && likely[0].Header.Line > 0 {
		problem.Line = likely[0].Header.Line
	}
	return problem
}

func (f *Fleet) note(format string, args ...any) {
	const most = 200
	switch {
	case len(f.Notes) < most:
		f.Notes = append(f.Notes, fmt.Sprintf(format, args...))
	case len(f.Notes) == most:
		f.Notes = append(f.Notes, "There is more to note of the files than is shown.")
	}
}

// grouped gathers the rows of each record, in the order first met. A row with no number goes on
// with the record above it.
func grouped(rows []*row, numberOf func(*row) string) [][]*row {
	var groups [][]*row
	at, last := map[string]int{}, -1
	for _, r := range rows {
		number := rental.Fold(numberOf(r))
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

func byColumn(column string) func(*row) string {
	return func(r *row) string { return r.cell(column).Identifier() }
}

// maxCells bounds a move's memory, since the cells of a table are all held while its records are made.
const maxCells = 6_000_000

// checkSize counts a table in.
func (f *Fleet) checkSize(t tablefile.Table) error {
	f.rows += len(t.Rows)
	if f.rows > MaxRows {
		return tablefile.TooLarge(0, "The files have more than 100,000 rows.")
	}
	for _, stored := range t.Rows {
		f.cells += len(stored.Read().Cells)
	}
	if f.cells > maxCells {
		return tablefile.TooLarge(0, "The files have more than 6,000,000 cells.")
	}
	return nil
}
