package fleetfile

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	"meterbook/internal/calc"
	"meterbook/internal/fileformat/readingfile"
	"meterbook/internal/fileformat/tablefile"
	"meterbook/internal/rental"
)

// row reads cells by their column's name. A blank cell or an absent column gives nil or the zero
// value. A bad cell does too, and adds a fault to the record.
type row struct {
	*table
	origin Origin
	source tablefile.Row
	record *Head
	// group is the last row above that held only a name, as reports grouped by customer have.
	group string
	// ofMeter is set where the row stands for one meter's own columns.
	ofMeter *meterLayout
}

// meterRows gives a row for each meter that has something in columns of its own.
func (r *row) meterRows() (rows []*row) {
	for _, m := range r.meters {
		if slices.ContainsFunc(slices.Collect(maps.Values(m.columns)), r.describesMeter) {
			part := *r
			part.ofMeter = m
			rows = append(rows, &part)
		}
	}
	return rows
}

// describesMeter is false of a blank cell, and of the paint that a list of machines may have under Color.
func (r *row) describesMeter(index int) bool {
	cell, heading := r.source.Cell(index), tablefile.Key(r.header.Cell(index).Text)
	isPaint := (heading == "color" || heading == "colour") && !strings.ContainsFunc(cell.Text, unicode.IsDigit)
	return !cell.Blank() && (!isPaint || cell.Ruined())
}

// meterUnit gives what the meter's name says it counts, if anything.
func (r *row) meterUnit() readingfile.Unit {
	if r.ofMeter != nil {
		return r.ofMeter.unit
	}
	if !r.has("Meter") {
		return ""
	}
	return readingfile.ReadMeterHeading(tablefile.Shorten(r.text("Meter"))).Unit
}

// index is negative for a column that the table lacks.
func (r *row) index(column string) int {
	if r.ofMeter != nil {
		if i, ok := r.ofMeter.columns[column]; ok {
			return i
		}
		// Of the columns that all the row's meters share, only the date can be each one's.
		if column != "Last Billed Date" {
			return -1
		}
	}
	if i, ok := r.columns[column]; ok {
		return i
	}
	return -1
}

func (r *row) cell(column string) tablefile.Cell {
	if r.ofMeter != nil && column == "Meter" {
		return tablefile.Cell{Text: r.ofMeter.name}
	}
	cell := r.source.Cell(r.index(column))
	// An amount that is merged over several rows counts once.
	if cell.Blank() || cell.Merged && r.template.column(column).holds >= count {
		return tablefile.Cell{}
	}
	return cell
}

// begin starts a record from its rows. What belongs to the record as a whole may stand on any
// of them, but must not differ between them: the row that it returns holds those columns.
func begin(head *Head, rows []*row, numberColumn string, shared ...string) *row {
	whole := *rows[0]
	whole.record, whole.source.Cells = head, make([]tablefile.Cell, slices.Max(slices.Collect(maps.Keys(whole.claimed)))+1)
	for _, r := range rows {
		if r.record = head; r.source.Fault != nil {
			head.Faults = append(head.Faults, Fault{r.origin, *r.source.Fault})
		}
		for _, column := range append(shared, numberColumn) {
			cell, earlier := r.cell(column), whole.cell(column)
			if cell.Text != "" && earlier.Text == "" {
				cell.Merged = false
				whole.source.Cells[r.index(column)] = cell
			} else if cell.Text != "" && !strings.EqualFold(cell.Text, earlier.Text) {
				r.fault(column, tablefile.Unreadable(cell.Text, fmt.Sprintf("differs from %q on an earlier row of this record.", tablefile.Shorten(earlier.Text)),
					"Make them the same, or leave this one blank."))
			}
		}
	}
	head.Origin, head.Number = whole.origin, whole.identifier(numberColumn)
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
