package readingfile

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"meterbook/internal/fileformat/tablefile"
)

// mostRemembered bounds the meter names that are kept worked out, should every row have another.
const mostRemembered = 10_000

// tableReader turns the rows under one header into entries.
type tableReader struct {
	*layout
	file    *File
	zone    *time.Location
	numbers *tablefile.Numbers
	dates   *tablefile.Dates
	names   map[string]meterName
	// countsPages is set when some meter does, which makes a plain "Total" a page count too.
	countsPages bool
	// blank, totals and voided are the lines passed over.
	blank, totals, voided []int
}

func (f *File) readTables(tables []tablefile.Table, opts Options) error {
	const mostLayouts = 1000
	if tables = tablefile.JoinPages(tables); len(tables) > mostLayouts {
		return tablefile.TooLarge(0, "The file has more than 1,000 different headers.")
	}
	for _, t := range tables {
		l, problem := planLayout(t, opts.Mapping)
		if problem != nil && len(tables) == 1 {
			return new(problem.At(t.Sheet, t.Header.Line))
		} else if problem != nil {
			f.refuse(Entry{Sheet: t.Sheet, Line: t.Header.Line}, problem)
			continue
		}
		r := &tableReader{layout: l, file: f, zone: opts.Zone, names: map[string]meterName{},
			numbers: tablefile.NewNumbers(opts.Options), dates: tablefile.NewDates(opts.Options)}
		if err := r.read(t); err != nil {
			return err
		}
	}
	return nil
}

func (r *tableReader) read(t tablefile.Table) error {
	last := len(t.Rows) - 1
	for last > 0 && !r.filled(t.Rows[last].Read()) {
		last--
	}
	rows := t.Rows[:0] // those with readings take the place of the table's own
	for i, stored := range t.Rows {
		row := stored.Read()
		if r.holdsReadings(row, i == 0, i == last && len(rows) > 0) {
			rows = append(rows, stored)
			r.notePageCounts(row)
		}
	}
	r.observe(rows)
	for _, stored := range rows {
		r.readRow(t.Sheet, stored.Read())
		if err := r.file.endRow(); err != nil {
			return err
		}
	}
	r.noteAssumptions(t)
	return nil
}

func (r *tableReader) noteAssumptions(t tablefile.Table) {
	if unused := r.unused(tablefile.ReadFirst(t.Rows, sampleRows)); len(unused) > 0 {
		r.file.note("Columns passed over: %s.", strings.Join(unused, ", "))
	}
	r.file.notePassedOver("above the header", t.DataInTitles())
	r.file.notePassedOver("with no reading", r.blank)
	r.file.notePassedOver("of totals", r.totals)
	r.file.notePassedOver("marked as void", slices.Compact(r.voided))
	for _, c := range r.readings {
		if c.date < 0 {
			r.file.note("The file gives no date for its readings. They count as read at the time of the import, unless a date is given with it.")
		} else if date := r.headings[c.date]; date.weak || date.meter.key == scan {
			r.file.note("The readings are dated by %q.", date.text)
		}
		if c.meter.unit != c.meter.unit.standard() {
			r.file.note("%q is read as %s, and restated in %s.", c.text, strings.ToLower(string(c.meter.unit)), strings.ToLower(string(c.meter.unit.standard())))
		}
	}
}

// holdsReadings is false for a row of units under the header, a row of totals, and a row with no reading.
func (r *tableReader) holdsReadings(row tablefile.Row, first, last bool) bool {
	if row.Fault != nil {
		return true
	}
	dated, named := false, false
	for _, c := range r.readings {
		dated = dated || hasDigit(row.Cell(c.date))
		named = named || !row.Cell(c.meterName).Blank()
	}
	equipment, _ := r.identify(row)
	name := equipment.Name()
	undatedRow := !dated && r.readings[0].date >= 0
	switch {
	case first && name == "" && !slices.ContainsFunc(row.Cells, hasDigit):
		r.takeUnits(row)
	case !r.filled(row):
		r.blank = append(r.blank, row.Line)
		// A lone phrase, such as "No records found", lists no machine.
		r.file.listsMachines = r.file.listsMachines || name != "" && (row.Filled() > 1 || !strings.Contains(name, " "))
	case dated && name == "SUM":
		return true
	case tablefile.IsTotalsLabel(name), undatedRow && totalsWord.MatchString(name),
		name == "" && !dated && (last && undatedRow && !named || r.labelledAsTotals(row)):
		r.totals = append(r.totals, row.Line)
	default:
		return true
	}
	return false
}

func (r *tableReader) filled(row tablefile.Row) bool {
	return slices.ContainsFunc(r.readings, func(c readingColumn) bool { return !row.Cell(c.index).Blank() })
}

var totalsWord = regexp.MustCompile(`(?i)(^|\s)(sub-?)?totals?(:|\s|$)`)

func (r *tableReader) labelledAsTotals(row tablefile.Row) bool {
	for i, cell := range row.Cells {
		isMeter := slices.ContainsFunc(r.readings, func(c readingColumn) bool { return c.meterName == i })
		if (!isMeter || i == 0) && (tablefile.IsTotalsLabel(cell.Text) || totalsWord.MatchString(cell.Text)) {
			return true
		}
	}
	return false
}

func (r *tableReader) takeUnits(row tablefile.Row) {
	for i, c := range r.readings {
		if c.meterName < 0 {
			r.readings[i].meter.unit = cmp.Or(c.meter.unit, unitNamed(row.Cell(c.index).Text))
		}
	}
}

func (r *tableReader) notePageCounts(row tablefile.Row) {
	for _, c := range r.readings {
		r.countsPages = r.countsPages || r.meterOf(row, c).whole
	}
}

func (r *tableReader) observe(rows []tablefile.StoredRow) {
	for _, h := range r.layout.dates {
		r.dates.ObserveHeading(h.index, h.text)
	}
	for _, stored := range rows {
		row := stored.Read()
		if row.Fault != nil {
			continue
		}
		for _, h := range r.layout.numbers {
			m := h.meter
			if at := slices.IndexFunc(r.readings, func(c readingColumn) bool { return c.index == h.index }); at >= 0 {
				m = r.meterOf(row, r.readings[at])
			}
			r.numbers.Observe(h.index, row.Cell(h.index), m.whole || m.key == Total && r.countsPages)
		}
		for _, credit := range []int{r.serviceCredits, r.readingCredit} {
			r.numbers.Observe(credit, row.Cell(credit), false)
		}
		for _, h := range r.layout.dates {
			r.dates.Observe(h.index, row.Cell(h.index))
		}
	}
}

func (r *tableReader) meterOf(row tablefile.Row, c readingColumn) meterName {
	cell := row.Cell(c.meterName)
	if cell.Blank() {
		return c.meter
	}
	m, known := r.names[cell.Text]
	if !known {
		m = nameMeter(nameWords(tablefile.Shorten(cell.Text)))
		// An id such as 0001 or M2 stays as it is.
		if m.key == "" || hasDigit(cell) && !strings.Contains(cell.Text, " ") {
			m.key = strings.ToUpper(cell.Text)
		}
		if len(r.names) < mostRemembered {
			r.names[cell.Text] = m
		}
	}
	if small := c.meter.unit; small != small.standard() {
		m.unit = small
	}
	m.unit = cmp.Or(m.unit, c.meter.unit)
	return m
}

// identify also gives an identifier that a spreadsheet ruined, for the message if there is no other.
func (r *tableReader) identify(row tablefile.Row) (e Equipment, ruined string) {
	take := func(columns []int, into *string) {
		for _, i := range columns {
			switch cell := row.Cell(i); {
			case cell.Blank():
			case cell.Ruined():
				ruined = cell.Text
			case into != nil && *into == "":
				*into = cell.Identifier()
			default:
				e.Others = append(e.Others, cell.Identifier())
			}
		}
	}
	take(r.unitNumbers, &e.UnitNumber)
	take(r.serials, &e.Serial)
	take(r.labels, nil)
	return e, ruined
}

func (r *tableReader) readRow(sheet string, row tablefile.Row) {
	equipment, ruined := r.identify(row)
	base := Entry{Sheet: sheet, Line: row.Line, Equipment: equipment}
	switch {
	case row.Fault != nil:
		r.file.refuse(base, row.Fault)
		return
	case equipment.Name() == "" && ruined != "":
		r.file.refuse(base, tablefile.Unreadable(ruined, "is what a spreadsheet made of an identifier.", "Format the column as text and type the identifier again."))
		return
	case equipment.Name() == "":
		r.file.refuse(base, &tablefile.Problem{Cause: "The row has a reading but no unit number or serial.", Cure: "Fill one in."})
		return
	}
	columns, problem := r.latestSet(row)
	if problem != nil {
		r.file.refuse(base, problem)
		return
	}
	start := len(r.file.Entries)
	for _, c := range columns {
		if row.Cell(c.index).Blank() {
			continue
		}
		r.readCell(base, row, c)
	}
	if len(r.file.Entries) > start+1 {
		r.resolveRepeats(start)
	}
}

func (r *tableReader) readCell(entry Entry, row tablefile.Row, c readingColumn) {
	problem := r.fill(&entry, row, c)
	marked, doubt := r.markOf(row, entry.Meter)
	switch problem = cmp.Or(problem, doubt); {
	case marked == void:
		r.voided = append(r.voided, row.Line)
		r.file.listsMachines = true
	case problem != nil:
		r.file.refuse(entry, problem)
	default:
		entry.Estimated = marked == estimated
		r.file.Entries = append(r.file.Entries, entry)
	}
}

// latestSet chooses between numbered sets of the same meters by their dates.
func (r *tableReader) latestSet(row tablefile.Row) ([]readingColumn, *tablefile.Problem) {
	inSet := func(c readingColumn) bool { return c.date >= 0 && r.headings[c.date].set != "" && c.meterName < 0 }
	if !slices.ContainsFunc(r.readings, inSet) {
		return r.readings, nil
	}
	var latest time.Time
	dates := map[int]time.Time{}
	for _, c := range r.readings {
		if inSet(c) && !row.Cell(c.index).Blank() {
			at, problem := r.readDate(row, c)
			// An unused set is often filled with zeros.
			if problem != nil && (row.Cell(c.index).Text != "0" || !row.Cell(c.date).Blank()) {
				return nil, problem
			}
			if dates[c.index] = at.Time; at.After(latest) {
				latest = at.Time
			}
		}
	}
	return keep(r.readings, func(c readingColumn) bool { return !inSet(c) || dates[c.index].Equal(latest) }), nil
}

// resolveRepeats deals with a row that gives one meter twice: the later reading counts, and two
// different ones of the same time are both refused.
func (r *tableReader) resolveRepeats(start int) {
	entries := slices.Clone(r.file.Entries[start:])
	r.file.Entries = r.file.Entries[:start]
next:
	for i, e := range entries {
		for j, other := range entries {
			sameTime := other.ReadAt.Equal(e.ReadAt.Time)
			switch {
			case i == j || quantityOf(other.Meter) != quantityOf(e.Meter):
			case other.Meter != e.Meter && (!sameTime || sameInTwoUnits(e, other)):
			case sameTime && !other.Value.Decimal.Equal(e.Value.Decimal):
				r.file.refuse(e, &tablefile.Problem{Value: e.Value.Decimal.String(), Ambiguous: true,
					Cause: fmt.Sprintf("%q and %q give different readings for what seems one meter.", e.MeterLabel, other.MeterLabel),
					Cure:  "Name each column's meter with --map 'HEADING=reading:METER', or drop one with --map 'HEADING=ignore'."})
				continue next
			case other.ReadAt.After(e.ReadAt.Time), sameTime && j < i:
				continue next
			}
		}
		if e.ServiceCredits.Valid || e.ReadingCredit.Valid {
			r.file.refuse(e, &tablefile.Problem{Ambiguous: true, Cause: "The row has a credit and several meters.", Cure: "Give the meter with the credit a row of its own."})
			continue
		}
		r.file.Entries = append(r.file.Entries, e)
	}
}

// sameInTwoUnits is true of one count that a row gives in both miles and kilometres, or hours and minutes.
func sameInTwoUnits(a, b Entry) bool {
	near := func(a, b Entry) bool {
		converted, ok := Convert(a.Value.Decimal, a.Unit, b.Unit, 0)
		return ok && a.Unit != b.Unit && converted.Sub(b.Value.Decimal).Abs().LessThanOrEqual(decimal.NewFromInt(1))
	}
	return near(a, b) || near(b, a)
}
