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

	timeOfDay, measure, estimated, serviceCredits, readingCredit int
}

// readingColumn is a column of readings, with the columns that give their date and meter.
type readingColumn struct {
	heading
	date, meterName int
	utc             bool
}

// sampleRows is how many rows are looked at to tell what a vaguely named column holds.
const sampleRows = 200

func planLayout(t tablefile.Table, mapping []Column) (*layout, *tablefile.Problem) {
	headings, _ := readHeader(withGroups(t), mapping)
	sample := tablefile.ReadFirst(t.Rows, sampleRows)
	l := &layout{headings: headings}
	l.decideByContent(sample)
	l.unitNumbers, l.serials = l.indexes(UnitNumberField), l.indexes(SerialField)
	if len(l.serials) > 0 {
		isLabel := func(i int) bool { return !headings[i].specific && only(nameWords(headings[i].text), labelNouns) }
		l.labels = keep(l.unitNumbers, isLabel)
		l.unitNumbers = slices.DeleteFunc(l.unitNumbers, isLabel)
	}
	l.timeOfDay, l.measure, l.estimated = l.first(TimeField), l.first(MeasureField), l.first(EstimatedField)
	l.serviceCredits, l.readingCredit = l.first(ServiceCreditsField), l.first(ReadingCreditField)
	l.numbers, l.dates = l.holding(ReadingField), l.holding(DateField)
	if len(l.unitNumbers)+len(l.serials) == 0 {
		return nil, &tablefile.Problem{Cause: "No column identifies the equipment.", Cure: "Head one Serial or Unit Number, or name it with --map 'HEADING=serial'."}
	}
	for _, h := range l.currentReadings() {
		column := readingColumn{heading: h, meterName: l.meterColumn(h)}
		date, problem := l.dateColumn(h, sample)
		if problem != nil {
			return nil, problem
		}
		column.date, column.utc = date.index, date.utc
		l.readings = append(l.readings, column)
	}
	if len(l.readings) == 0 {
		return nil, &noReadingColumn
	}
	return l, nil
}

// withGroups puts the names from the row above before headings that repeat, so that Start and
// End over Black, Color, Black, Color are understood.
func withGroups(t tablefile.Table) tablefile.Row {
	if t.Above.Line != t.Header.Line-1 {
		return t.Header
	}
	repeats := map[string]int{}
	for _, cell := range t.Header.Cells {
		repeats[tablefile.Key(cell.Text)]++
	}
	header, group := t.Header, ""
	header.Cells = slices.Clone(header.Cells)
	for i, cell := range header.Cells {
		group = cmp.Or(t.Above.Cell(i).Text, group)
		if key := tablefile.Key(cell.Text); key != "" && repeats[key] > 1 {
			header.Cells[i].Text = strings.TrimSpace(group + " " + cell.Text)
		}
	}
	return header
}

// decideByContent decides the headings that can mean two things.
func (l *layout) decideByContent(sample []tablefile.Row) {
	hasReadings := len(l.holding(ReadingField)) > 0
	for i := range l.headings {
		h := &l.headings[i]
		if h.rank == mapped {
			continue
		}
		most := func(test func(tablefile.Cell) bool) bool { return mostCells(sample, i, test) }
		isUnit := func(c tablefile.Cell) bool { return unitNamed(c.Text) != "" }
		switch key := tablefile.Key(h.text); {
		case key == "unit" && most(isUnit):
			h.field = MeasureField
		case key == "units" && !most(isUnit):
			h.field = ""
		case key == "id" && slices.ContainsFunc(l.headings, func(other heading) bool { return other.index != i && identifies(other) }):
			h.field = ""
		case (key == "type" || key == "kind" || h.field == EstimatedField) && most(func(c tablefile.Cell) bool { return isMeterKind(c.Text) }):
			h.field = MeterField
		case key == "type" || key == "kind":
			h.field = ""
		case h.field == MeterField && mayHoldReadings(*h) && most(isCount) && (h.set != "" && !l.hasSet(ReadingField, h.set) || !hasReadings && !l.hasUnknownCounts(sample)):
			h.field, h.specific = ReadingField, true
		case h.field == MeterField && key == "counter" && most(isCount) && slices.ContainsFunc(l.holding(MeterField), func(other heading) bool { return other.index != i }):
			h.field = ReadingField
		case (h.field == TimeField || h.field == ReadingField) && most(tablefile.LooksLikeDate) && (h.meter.key == "" && h.rank != plain || h.field == TimeField || key == "read"):
			h.field = DateField
		case h.field == ReadingField && (key == "color" || key == "colour") && most(isPaintOrFlag):
			h.field = ""
		}
	}
}

// mostCells looks at a column's cells that are not blank.
func mostCells(sample []tablefile.Row, column int, test func(tablefile.Cell) bool) bool {
	balance := 0
	for _, row := range sample {
		if cell := row.Cell(column); !cell.Blank() && test(cell) {
			balance++
		} else if !cell.Blank() {
			balance--
		}
	}
	return balance > 0
}

// isCount is false for an id such as 0001.
func isCount(cell tablefile.Cell) bool {
	text := cell.Text
	return hasDigit(cell) && strings.Trim(text, "0123456789.,' ") == "" && (len(text) == 1 || text[0] != '0' || text[1] < '0') && !tablefile.LooksLikeDate(cell)
}

func isPaintOrFlag(cell tablefile.Cell) bool { return !hasDigit(cell) && cell.Text[0] != '#' }

func isMeterKind(text string) bool {
	words := nameWords(text)
	return slices.ContainsFunc(words, func(word string) bool { return kindWords[word] != "" || unitWords[word] != "" }) &&
		!slices.ContainsFunc(words, func(word string) bool { return !namesMeter(word) })
}

func (l *layout) hasUnknownCounts(sample []tablefile.Row) bool {
	return slices.ContainsFunc(l.headings, func(h heading) bool { return h.field == "" && mostCells(sample, h.index, isCount) })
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

// currentReadings leaves out the columns of previous readings, and of usage.
func (l *layout) currentReadings() []heading {
	all := l.numbers
	isMapped := func(h heading) bool { return h.rank == mapped }
	unnamed := func(h heading) bool { return h.meter.key == "" && h.rank > opening }
	switch {
	case slices.ContainsFunc(all, func(h heading) bool { return isMapped(h) && unnamed(h) }):
		all = keep(all, isMapped)
	case slices.ContainsFunc(all, isMapped):
		all = keep(all, func(h heading) bool { return !unnamed(h) })
	case l.first(MeterField) >= 0 && slices.ContainsFunc(all, unnamed):
		all = keep(all, unnamed)
	case slices.ContainsFunc(all, func(h heading) bool { return h.meter.key != "" }):
		// Beside named meters, "Value" is what the machine is worth.
		all = keep(all, func(h heading) bool { return h.meter.key != "" || sureReading(h) })
	}
	paired := slices.ContainsFunc(all, func(h heading) bool { return h.rank == closing }) &&
		slices.ContainsFunc(all, func(h heading) bool { return h.rank <= last })
	best := keep(all, func(h heading) bool {
		outranked, hasOpening := false, false
		for _, other := range all {
			if other.meter.key == h.meter.key && (other.set == h.set || other.rank == mapped) {
				// Beside "Meter Reading", a bare "Value" or "Count" is something else.
				outranked = outranked || other.rank > h.rank || other.rank == h.rank && h.meter.key == "" && sureReading(other) && !sureReading(h)
				hasOpening = hasOpening || other.rank <= last
			}
		}
		// Beside Start and End columns, a plain "Total" is the usage between them.
		return h.rank > opening && !outranked && (!paired || h.rank >= closing || h.rank == plain && hasOpening)
	})
	// Without dates of their own, "Total 1" and "Total 2" are two meters.
	for i, h := range best {
		if h.set != "" && !l.datesSet(h) && l.meterColumn(h) < 0 {
			best[i].meter.key = strings.TrimSpace(h.set + " " + h.meter.key)
		}
	}
	return best
}

func sureReading(h heading) bool { return h.specific && tablefile.Key(h.text) != "value" }

func (l *layout) datesSet(reading heading) bool {
	return slices.ContainsFunc(l.dates, func(date heading) bool { return date.set == reading.set })
}

// meterColumn finds the column that names a reading column's meter. A column headed with its
// meter's name needs none, unless it is the only one.
func (l *layout) meterColumn(reading heading) int {
	if reading.meter.key != "" && (reading.rank == mapped || slices.ContainsFunc(l.numbers, func(h heading) bool { return h.meter.key != reading.meter.key })) {
		return -1
	}
	for _, i := range l.indexes(MeterField) {
		if l.headings[i].set == reading.set {
			return i
		}
	}
	return -1
}

// dateColumn finds the one date that belongs to a reading column.
func (l *layout) dateColumn(reading heading, sample []tablefile.Row) (heading, *tablefile.Problem) {
	hasLast := slices.ContainsFunc(l.numbers, func(h heading) bool { return h.rank == last })
	best, rival, top := heading{index: -1}, -1, 0
	for _, date := range l.dates {
		if date.rank == opening || date.rank == last && reading.rank != last && hasLast ||
			date.set != "" && date.set != reading.set || date.meter.key != "" && !sameKind(date.meter, reading.meter) {
			continue
		}
		score := 1
		for _, points := range []struct {
			earned bool
			worth  int
		}{{date.rank == mapped, 64}, {date.set != "", 32}, {date.meter.key != "", 16}, {date.rank != last || reading.rank == last, 8},
			{date.specific, 4}, {date.rank == reading.rank, 2}} {
			if points.earned {
				score += points.worth
			}
		}
		if score > top {
			best, rival, top = date, -1, score
		} else if score == top {
			rival = date.index
		}
	}
	if rival >= 0 {
		return best, &tablefile.Problem{Ambiguous: true, Cause: fmt.Sprintf("Both %q and %q could be the date of the readings.", best.text, l.headings[rival].text),
			Cure: "Name the right one with --map 'HEADING=date'."}
	}
	if best.index >= 0 {
		return best, nil
	}
	if slices.ContainsFunc(l.dates, func(date heading) bool { return date.set != "" }) {
		return best, &tablefile.Problem{Cause: fmt.Sprintf("%q has no date column, though another set of readings has.", reading.text),
			Cure: "Add its date, or name the column with --map 'HEADING=date'."}
	}
	for _, h := range l.headings {
		if h.field == "" && mostCells(sample, h.index, tablefile.LooksLikeDate) {
			name := cmp.Or(tablefile.Shorten(h.text), fmt.Sprint("#", h.index+1))
			return best, &tablefile.Problem{Ambiguous: true, Cause: fmt.Sprintf("No column is headed as the date of the readings, but %q holds dates.", name),
				Cure: fmt.Sprintf("Give --map '%s=date' if they are the readings' dates, or --map '%[1]s=ignore' if not.", name)}
		}
	}
	return best, nil
}

// sameKind lets "Odometer Date" go with "Odometer (km)".
func sameKind(a, b meterName) bool {
	return a.key == b.key || a.key == Distance && (b.unit == Miles || b.unit == Kilometres)
}

// unused lists the headings of the columns that give nothing.
func (l *layout) unused() (names []string) {
	used := slices.Concat(l.unitNumbers, l.serials, l.labels, []int{l.timeOfDay, l.measure, l.estimated, l.serviceCredits, l.readingCredit})
	for _, c := range l.readings {
		used = append(used, c.index, c.date, c.meterName)
	}
	for _, h := range l.headings {
		if h.text != "" && h.field != IgnoreField && !slices.Contains(used, h.index) {
			names = append(names, tablefile.Shorten(h.text))
		}
	}
	return names
}

func keep[T any](all []T, test func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(all), func(item T) bool { return !test(item) })
}
