package fleetfile

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
	"meterbook/internal/fileformat/tablefile"
	"meterbook/internal/rental"
)

// table is what the rows under one header share.
type table struct {
	columns map[string]int
	numbers *tablefile.Numbers
	dates   *tablefile.Dates
	zone    *time.Location
}

// row reads cells by their column's name. A blank cell or an absent column gives nil or the zero
// value. A bad cell does too, and adds a fault to the record.
type row struct {
	*table
	origin Origin
	source tablefile.Row
	record *Head
}

var (
	dateColumns   = []string{"Acquired", "Start Date", "End Date", "Due Back", "Billing Anchor", "Billed Through", "Base Billed Through", "Last Billed Date"}
	numberColumns = []string{"Original Reading", "Current Reading", "Life To Date", "Balance", "Quantity", "Base Charge", "Rent Invoiced", "Included", "Rate",
		"Weight", "Meter Out", "Last Billed Reading", "Meter Invoiced", "Used", "Service Credits", "Unders", "Overs", "Damage Waiver Percent"}
)

// rowsOf passes over totals, and footers: no record is one cell.
func (f *Fleet) rowsOf(file string, source tablefile.Table, columns map[string]int, opts tablefile.Options) (rows []*row) {
	kept := slices.Sorted(maps.Values(columns))
	t := &table{columns: map[string]int{}, numbers: tablefile.NewNumbers(opts), dates: tablefile.NewDates(opts), zone: cmp.Or(opts.Zone, time.UTC)}
	for name, column := range columns {
		t.columns[name] = slices.Index(kept, column)
	}
	for _, stored := range source.Rows {
		cells := stored.Read()
		first := slices.IndexFunc(cells.Cells, func(c tablefile.Cell) bool { return !c.Blank() })
		if first < 0 || tablefile.IsTotalsLabel(cells.Cells[first].Text) && !t.holdsNames(slices.Index(kept, first)) {
			continue
		}
		if first == len(cells.Cells)-1 && cells.Fault == nil {
			f.note("Passed over line %d of %s, which holds only %q.", cells.Line, file, tablefile.Shorten(cells.Cells[first].Text))
			continue
		}
		r := &row{table: t, origin: Origin{file, source.Sheet, cells.Line}, source: only(cells, kept)}
		for _, name := range dateColumns {
			t.dates.Observe(t.index(name), r.cell(name))
		}
		for _, name := range numberColumns {
			t.numbers.Observe(t.index(name), r.cell(name), false)
		}
		rows = append(rows, r)
	}
	return rows
}

// only drops the cells of the columns that the template does not know, which may be most of a file.
func only(source tablefile.Row, columns []int) tablefile.Row {
	cells := make([]tablefile.Cell, len(columns))
	for i, column := range columns {
		cells[i] = source.Cell(column)
	}
	source.Cells = cells
	return source
}

// holdsNames is true of the columns in which "Total" may be a name.
func (t *table) holdsNames(index int) bool {
	return index >= 0 && (index == t.index("Meter") || index == t.index("Name"))
}

func (t *table) index(column string) int {
	if i, ok := t.columns[column]; ok {
		return i
	}
	return -1
}

func (r *row) cell(column string) tablefile.Cell {
	if cell := r.source.Cell(r.index(column)); !cell.Blank() {
		return cell
	}
	return tablefile.Cell{}
}

// begin starts a record from its rows. What belongs to the record as a whole may stand on any
// of them, but must not differ between them: the row that it returns holds those columns.
func begin(head *Head, rows []*row, numberColumn string, shared ...string) *row {
	whole := *rows[0]
	whole.record, whole.source.Cells = head, make([]tablefile.Cell, slices.Max(slices.Collect(maps.Values(whole.columns)))+1)
	for _, r := range rows {
		if r.record = head; r.source.Fault != nil {
			head.Faults = append(head.Faults, Fault{r.origin, *r.source.Fault})
		}
		for _, column := range append(shared, numberColumn) {
			cell, earlier := r.cell(column), whole.cell(column)
			if cell.Text != "" && earlier.Text == "" {
				whole.source.Cells[r.index(column)] = cell
			} else if cell.Text != "" && !strings.EqualFold(cell.Text, earlier.Text) {
				r.fault(column, tablefile.Unreadable(cell.Text, fmt.Sprintf("differs from %q on an earlier row of this record.", tablefile.Shorten(earlier.Text)),
					"Make them the same, or leave this one blank."))
			}
		}
	}
	head.Origin, head.Number = whole.origin, whole.identifier(numberColumn)
	whole.require(numberColumn)
	return &whole
}

func (r *row) fault(column string, problem *tablefile.Problem) {
	if problem != nil {
		fault := Fault{r.origin, *problem}
		fault.Problem.Cause = column + ": " + problem.Cause
		r.record.Faults = append(r.record.Faults, fault)
	}
}

func (r *row) require(columns ...string) {
	for _, column := range columns {
		if !r.has(column) {
			r.fault(column, &tablefile.Problem{Cause: "It is blank.", Cure: "Fill it in."})
		}
	}
}

// has reports whether any of the columns is filled in.
func (r *row) has(columns ...string) bool {
	return slices.ContainsFunc(columns, func(column string) bool { return r.cell(column).Text != "" })
}

func (r *row) text(column string) string { return r.cell(column).Text }

func (r *row) optional(column string) *string {
	if !r.has(column) {
		return nil
	}
	return new(r.text(column))
}

func (r *row) identifier(column string) string {
	cell := r.cell(column)
	if cell.Ruined() {
		r.fault(column, tablefile.Unreadable(cell.Text, "is what a spreadsheet made of an identifier.", "Format the column as text and type it again."))
	}
	return cell.Identifier()
}

func (r *row) number(column string) *decimal.Decimal {
	cell := r.cell(column)
	if cell.Text == "" {
		return nil
	}
	number, problem := r.numbers.Read(r.index(column), cell)
	if problem == nil && (number.Suffix != "" || number.Clock) {
		problem = tablefile.Unreadable(cell.Text, "is not a plain number.", "Write it in digits, such as 1250.5.")
	}
	if r.fault(column, problem); problem != nil {
		return nil
	}
	return &number.Value
}

func (r *row) numberOrZero(column string) decimal.Decimal {
	return *cmp.Or(r.number(column), &decimal.Decimal{})
}

func (r *row) whole(column string) *int {
	n := r.number(column)
	if n == nil {
		return nil
	}
	if !n.IsInteger() || n.NumDigits() > 9 {
		r.fault(column, tablefile.Unreadable(r.text(column), "is not a small whole number.", "Write it in digits, such as 30."))
		return nil
	}
	return new(int(n.IntPart()))
}

func (r *row) moment(column string) *tablefile.Moment {
	if !r.has(column) {
		return nil
	}
	at, problem := r.dates.Read(r.index(column), r.cell(column))
	if r.fault(column, problem); problem != nil {
		return nil
	}
	return &at
}

func (r *row) time(column string) *rental.Time {
	if at := r.moment(column); at != nil {
		return new(rental.TimeOf(at.Time))
	}
	return nil
}

// date gives the day, moved on by so many.
func (r *row) date(column string, daysLater int) *calc.Date {
	if at := r.moment(column); at != nil {
		return new(calc.DateOf(at.In(r.zone)).AddDays(daysLater))
	}
	return nil
}

func (r *row) flag(column string) *bool {
	return choice(r, column, map[string]bool{"yes|y|true|1|x": true, "no|n|false|0": false})
}

// choice takes each value under its spellings, the usual one first: "monthly|month".
func choice[T any](r *row, column string, values map[string]T) *T {
	if !r.has(column) {
		return nil
	}
	key := tablefile.Key(tablefile.Shorten(r.text(column)))
	var usual []string
	for spellings, value := range values {
		names := strings.Split(spellings, "|")
		if slices.ContainsFunc(names, func(name string) bool { return strings.ReplaceAll(name, " ", "") == key }) {
			return &value
		}
		usual = append(usual, names[0])
	}
	slices.Sort(usual)
	r.fault(column, tablefile.Unreadable(r.text(column), "is not one of the choices.", "Write one of: "+strings.Join(usual, ", ")+"."))
	return nil
}
