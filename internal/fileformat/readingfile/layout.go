package readingfile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"meterbook/internal/fileformat/tablefile"
)

// layout is where a table keeps what. An index is negative for a column that the table lacks.
type layout struct {
	headings             []heading
	unitNumbers, serials []int
	// labels such as "Machine" may hold a unit number or a description.
	labels   []int
	readings []readingColumn
	// numbers and dates list every such column, used or not, as evidence of how the file spells.
	numbers, dates []heading

	// flags are the columns that may mark a row as void or estimated.
	flags []flagColumn

	timeOfDay, measure, serviceCredits, readingCredit int
}

// readingColumn is a column of readings, with the columns that give their date and meter.
type readingColumn struct {
	heading
	date, meterName int
	utc             bool
}

// sampleRows is how many rows are looked at to tell what a vaguely named column holds.
const sampleRows = 200

// planLayout gives what it has understood so far, even with a problem.
func planLayout(t tablefile.Table, mapping []Column) (*layout, *tablefile.Problem) {
	headings, _ := readHeader(withGroups(t), mapping)
	for width := t.Width(); len(headings) < width; {
		headings = append(headings, heading{index: len(headings)})
	}
	sample := tablefile.ReadFirst(t.Rows, sampleRows)
	l := &layout{headings: headings}
	l.decideByContent(sample)
	l.findIdentifiers()
	l.timeOfDay, l.measure = l.first(TimeField), l.first(MeasureField)
	l.serviceCredits, l.readingCredit = l.first(ServiceCreditsField), l.first(ReadingCreditField)
	l.numbers, l.dates = l.holding(ReadingField), l.holding(DateField)
	var doubt *tablefile.Problem
	for _, h := range l.currentReadings(sample) {
		date, problem := l.dateColumn(h, sample)
		doubt = cmp.Or(doubt, problem, l.unheadedRival(h, sample))
		l.readings = append(l.readings, readingColumn{heading: h, meterName: l.meterColumn(h), date: date.index, utc: date.utc})
	}
	l.findFlags(sample)
	switch {
	case len(l.unitNumbers)+len(l.serials) == 0:
		return l, &noEquipmentColumn
	case len(l.readings) == 0:
		return l, l.noReadings(sample)
	}
	return l, doubt
}

func (l *layout) findIdentifiers() {
	l.unitNumbers, l.serials = l.indexes(UnitNumberField), l.indexes(SerialField)
	hasBetter := len(l.serials) > 0 || slices.ContainsFunc(l.unitNumbers, func(i int) bool { return !l.headings[i].weak })
	isLabel := func(i int) bool {
		h := l.headings[i]
		return h.weak && hasBetter || len(l.serials) > 0 && !h.specific && only(nameWords(h.text), labelNouns)
	}
	l.labels = keep(l.unitNumbers, isLabel)
	l.unitNumbers = slices.DeleteFunc(l.unitNumbers, isLabel)
}

// noReadings lists every column that might hold them.
func (l *layout) noReadings(sample []tablefile.Row) *tablefile.Problem {
	problem := noReadingColumn
	candidates := keep(l.headings, func(h heading) bool { return !identifies(h) && mostCells(sample, h.index, isCount) })
	if len(candidates) > 0 {
		problem.Cause += " These hold numbers: " + listColumns(candidates, sample) + "."
	}
	return &problem
}

// unheadedRival doubts a column of readings that has higher numbers beside it under no heading.
// That is how a heading looks that was spread over the previous count and the current one.
func (l *layout) unheadedRival(reading heading, sample []tablefile.Row) *tablefile.Problem {
	next := reading.index + 1
	if reading.rank == mapped || next == len(l.headings) || l.headings[next].text != "" || l.headings[next].field != "" {
		return nil
	}
	if !mostlyAtLeast(sample, next, reading.index) {
		return nil
	}
	return &tablefile.Problem{
		Ambiguous: true,
		Cause:     fmt.Sprintf("Either of %s could hold the readings.", listColumns(l.headings[reading.index:next+1], sample)),
		Cure:      fmt.Sprintf("Give the second a heading, or use --map '#%d=reading:METER' or --map '#%[1]d=ignore'.", next+1),
	}
}

// listColumns names columns, each with its first value.
func listColumns(columns []heading, sample []tablefile.Row) string {
	names := make([]string, len(columns))
	for i, h := range columns {
		names[i] = `"` + tablefile.ColumnName(h.text, h.index) + `"`
		if at := slices.IndexFunc(sample, func(row tablefile.Row) bool { return hasDigit(row.Cell(h.index)) }); at >= 0 {
			names[i] += " (" + tablefile.Shorten(sample[at].Cell(h.index).Text) + ")"
		}
	}
	return strings.Join(names, ", ")
}

func (l *layout) hasSet(field Field, set string) bool {
	return slices.ContainsFunc(l.headings, func(h heading) bool { return h.field == field && h.set == set && h.meter.key == "" })
}

func (l *layout) holding(field Field) []heading {
	return keep(l.headings, func(h heading) bool { return h.field == field })
}

// indexes lists a field's columns, the surest first.
func (l *layout) indexes(field Field) (indexes []int) {
	columns := l.holding(field)
	sureness := func(h heading) int {
		if h.specific {
			return int(h.rank) + 1
		}
		return int(h.rank)
	}
	slices.SortStableFunc(columns, func(a, b heading) int { return sureness(b) - sureness(a) })
	for _, h := range columns {
		indexes = append(indexes, h.index)
	}
	return indexes
}

func (l *layout) first(field Field) int { return append(l.indexes(field), -1)[0] }

// used lists the columns that give something, but for the flags.
func (l *layout) used() []int {
	used := slices.Concat(l.unitNumbers, l.serials, l.labels, []int{l.timeOfDay, l.measure, l.serviceCredits, l.readingCredit})
	for _, c := range l.readings {
		used = append(used, c.index, c.date, c.meterName)
	}
	return used
}

// unused names the columns that give nothing. One with no heading counts if it has a value.
func (l *layout) unused(rows []tablefile.Row) (names []string) {
	used := l.used()
	for _, flag := range l.flags {
		if flag.kind != remarkColumn {
			used = append(used, flag.index)
		}
	}
	for _, h := range l.headings {
		if h.field == IgnoreField || slices.Contains(used, h.index) {
			continue
		}
		if h.text != "" || slices.ContainsFunc(rows, func(row tablefile.Row) bool { return !row.Cell(h.index).Blank() }) {
			names = append(names, tablefile.ColumnName(h.text, h.index))
		}
	}
	return names
}

func keep[T any](all []T, test func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(all), func(item T) bool { return !test(item) })
}
