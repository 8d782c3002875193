package readingfile

import (
	"cmp"
	"slices"
	"strings"

	"meterbook/internal/fileformat/tablefile"
)

func findTables(source *tablefile.File, mapping []Column) ([]tablefile.Table, error) {
	if byPosition(mapping) {
		return tableByPosition(source)
	}
	// A workbook's sheets may differ, so a mapped column need only be on one of them.
	tables, err := source.Tables(tablefile.Headers{
		Is:          func(row tablefile.Row) bool { return isHeader(row, mapping, source.IsWorkbook()) },
		Continues:   func(upper, lower tablefile.Row) bool { return continuesHeader(upper, lower, mapping) },
		CountsWhole: countsWhole,
	})
	for _, c := range mapping {
		if !slices.ContainsFunc(tables, func(t tablefile.Table) bool { return t.Header.Find(c.Header) >= 0 || withGroups(t).Find(c.Header) >= 0 }) {
			return nil, err
		}
	}
	return tables, err
}

func tableByPosition(source *tablefile.File) ([]tablefile.Table, error) {
	rows, err := source.Records()
	table := tablefile.Table{Sheet: source.FirstSheet(), Rows: rows}
	if len(rows) > 0 && !slices.ContainsFunc(rows[0].Read().Cells, hasDigit) {
		table.Header, table.Rows = rows[0].Read(), rows[1:]
	}
	return []tablefile.Table{table}, err
}

func isHeader(row tablefile.Row, mapping []Column, mayLackMapped bool) bool {
	if len(row.Cells) < 2 {
		return false
	}
	headings, missing := readHeader(row, mapping)
	// A line of details such as "Device:,Total" is no header.
	isDetail := strings.HasSuffix(row.Cells[0].Text, ":") && !strings.HasSuffix(row.Cells[1].Text, ":")
	return (missing == nil || mayLackMapped) && !isDetail &&
		slices.ContainsFunc(headings, identifies) && slices.ContainsFunc(headings, mayHoldReadings)
}

func countsWhole(heading string) bool {
	m := nameMeter(nameWords(heading))
	return m.whole || m.key == Total
}

// continuesHeader is true of a row that names no machine, and says more of the columns' meters.
// A row that has only their units stays apart, for takeUnits.
func continuesHeader(upper, lower tablefile.Row, mapping []Column) bool {
	if !slices.ContainsFunc(lower.Cells, func(c tablefile.Cell) bool { return !c.Merged && describesMeter(c.Text) }) {
		return false
	}
	onlyUnits := !slices.ContainsFunc(lower.Cells, func(c tablefile.Cell) bool {
		return c.Text != "" && (unitWords[tablefile.Key(c.Text)] == "" || tablefile.SignIn(c.Text) != 0)
	})
	if onlyUnits && len(lower.Cells) <= len(upper.Cells) && isHeader(upper, mapping, true) {
		return false
	}
	headings, _ := readHeader(upper, mapping)
	identifiers := keep(headings, identifies)
	stacked := tablefile.Stack(upper, lower)
	namesMachine := func(h heading) bool {
		under := lower.Cell(h.index).Text
		return under != "" && under != h.text && !identifies(readHeading(h.index, stacked.Cell(h.index).Text))
	}
	return len(identifiers) > 0 && upper.Filled() > 1 && !slices.ContainsFunc(identifiers, namesMachine)
}

// otherMeasures say that a column beside a meter's name is not its count.
var otherMeasures = wordSet("percent pct money m toner ink level levels remaining supply supplies coverage usage used volume " +
	"charge charges cost costs amount price rate allowance included overage trip daily monthly")

// describesMeter is true of a part of a heading that says which count a column holds, or that it is none.
func describesMeter(text string) bool {
	return len(text) <= 100 && slices.ContainsFunc(nameWords(text), func(word string) bool {
		_, ranked := rankWords[word]
		return ranked || otherMeasures[word] || namesMeter(word) || word == "this" || word == "now"
	})
}

// withGroups puts the names from the row above before the headings that they bear on, so that
// Start and End over Black, Color, Black, Color are understood, and so is Toner over Black.
func withGroups(t tablefile.Table) tablefile.Row {
	if t.Above.Line != t.Header.Line-1 {
		return t.Header
	}
	repeats := map[string]int{}
	for _, cell := range t.Header.Cells {
		repeats[tablefile.HeadingKey(cell.Text)]++
	}
	// A title starts at the left edge, where a group of meters does not.
	mayBeTitle := t.Above.Filled() == 1 && t.Above.Cell(0).Text != ""
	header, group := t.Header, ""
	header.Cells = slices.Clone(header.Cells)
	for i, cell := range header.Cells {
		group = cmp.Or(t.Above.Cell(i).Text, group)
		key := tablefile.HeadingKey(cell.Text)
		if key != "" && (repeats[key] > 1 || !mayBeTitle && bearsOn(group, cell.Text)) {
			header.Cells[i].Text = strings.TrimSpace(group + " " + cell.Text)
		}
	}
	return header
}

// bearsOn reports whether a group's name changes what a column of readings under it means.
func bearsOn(group, heading string) bool {
	own := readHeading(0, heading)
	if own.field != ReadingField || !describesMeter(group) || strings.ContainsAny(group, ":0123456789") {
		return false
	}
	if some(nameWords(group), otherMeasures) {
		return len(nameWords(group)) <= 3 && own.rank == plain
	}
	both := readHeading(0, group+" "+heading)
	return both.field == ReadingField && (both.rank < own.rank || own.meter.key == "")
}

func hasDigit(cell tablefile.Cell) bool { return cell.HasDigit() }

// explainNoHeader says what the row most like a header lacks.
func explainNoHeader(source *tablefile.File, mapping []Column) error {
	problem := &tablefile.Problem{Line: 1, Cause: "No row names an equipment column and a reading column, and this is not a LeasePak or ISO 15143-3 file.",
		Cure: "Add a header such as Serial,Meter,Reading,Date, or name the columns with --map, as in --map 'Geräte-ID=serial'."}
	most := 0
	for _, row := range source.Top() {
		headings, missing := readHeader(row, mapping)
		known := len(slices.DeleteFunc(slices.Clone(headings), func(h heading) bool { return h.field == "" }))
		if known <= most || len(row.Cells) < 2 {
			continue
		}
		most, problem.Line = known, row.Line
		switch {
		case missing != nil:
			problem.Cause, problem.Cure = `The mapping names a column "`+missing.Header+`" that the header does not have.`, "Correct the mapping."
		case !slices.ContainsFunc(headings, identifies):
			problem.Cause, problem.Cure = noEquipmentColumn.Cause, noEquipmentColumn.Cure
		default:
			problem.Cause, problem.Cure = noReadingColumn.Cause, noReadingColumn.Cure
		}
	}
	if tables := source.Unrecognised(nil); problem.Cause == noReadingColumn.Cause && len(tables) > 0 {
		if _, listed := planLayout(tables[0], mapping); listed != nil && listed.Cure == problem.Cure {
			problem.Cause = listed.Cause
		}
	}
	return problem
}

var noReadingColumn = tablefile.Problem{Cause: "No column holds the readings.",
	Cure: "Head one Reading, or with its meter's name, such as Hours or Black, or name it with --map 'HEADING=reading'."}

var noEquipmentColumn = tablefile.Problem{Cause: "No column identifies the equipment.",
	Cure: "Head one Serial or Unit Number, or name it with --map 'HEADING=serial'."}
