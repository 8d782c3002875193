package tablefile

import (
	"fmt"
	"slices"
	"strings"
)

// Headers tells the headers of one kind of file from its other rows.
type Headers struct {
	// Is reports whether a row is a header.
	Is func(Row) bool
	// Continues reports whether a row with no numbers is the lower part of the headings over it.
	Continues func(upper, lower Row) bool
	// CountsWhole, if set, reports whether a heading's numbers never have decimals.
	CountsWhole func(heading string) bool
}

// header is a row of headings, and where it stands among a sheet's rows.
type header struct {
	Row
	from, to int
}

// at reads the header that starts on a row, with the rows that continue it.
func (h Headers) at(rows []StoredRow, from int) (header, bool) {
	const tallest = 3
	found := header{rows[from].Read(), from, from + 1}
	for found.to < min(len(rows), from+tallest) {
		if rows[found.to].hasFigure {
			break
		}
		lower := rows[found.to].Read()
		if !h.Continues(found.Row, lower) {
			break
		}
		found.Row = Stack(found.Row, lower)
		found.to++
	}
	return found, h.Is(found.Row)
}

func (h Headers) first(rows []StoredRow) (header, bool) {
	for i := range min(len(rows), maxTitleRows) {
		if found, ok := h.at(rows, i); ok {
			return found, true
		}
	}
	return header{}, false
}

func holdsNumbers(row Row) bool { return slices.ContainsFunc(row.Cells, Cell.startsWithDigit) }

// Stack makes one header of two rows. An upper heading also covers the blanks on its right, so
// "Black" over "Previous" and "Current" gives "Black Previous" and "Black Current".
func Stack(upper, lower Row) Row {
	stacked := Row{Line: upper.Line, width: max(upper.width, lower.width)}
	group := ""
	for i := range max(len(upper.Cells), len(lower.Cells)) {
		over, under := upper.Cell(i).Text, lower.Cell(i).Text
		switch {
		case under == "" || strings.EqualFold(under, over):
			group, under = "", over
		case over != "":
			group = over
		}
		stacked.Cells = append(stacked.Cells, Cell{Text: strings.TrimSpace(group + " " + under)})
	}
	return stacked
}

// sections cuts sheets into tables, one under each header.
func sections(sheets []sheet, headersOf func(sheet string) Headers) (tables []Table, err error) {
	// tableCells is the size of a Table itself, in cells.
	const tableCells = 8
	keptCells := 0
	for _, s := range sheets {
		headers := headersOf(s.name)
		h, found := headers.first(s.rows)
		for isFirst := true; found; isFirst = false {
			t := Table{Sheet: s.name, Header: h.Row, Rows: s.rows[h.to:]}
			if isFirst {
				t.Titles = s.rows[:h.from]
			}
			if !isFirst && slices.Equal(t.Header.Cells, tables[len(tables)-1].Header.Cells) {
				t.Header.Cells = tables[len(tables)-1].Header.Cells // the pages of a report share one copy
			} else if h.from > 0 {
				t.Above = s.rows[h.from-1].Read()
				keptCells += len(t.Header.Cells) + len(t.Above.Cells)
			}
			keptCells += tableCells
			if keptCells > maxHeaderCells {
				return nil, TooLarge(t.Header.Line, "The file has too many headers.")
			}
			start := h.to
			if h, found = headers.next(s.rows, start); found {
				t.Rows = s.rows[start:h.from]
			}
			tables = append(tables, t)
		}
	}
	return tables, nil
}

// next finds a header that comes again. Unlike the first, it can have no numbers.
func (h Headers) next(rows []StoredRow, from int) (header, bool) {
	for i := from; i < len(rows); i++ {
		if rows[i].hasFigure {
			continue
		}
		if found, ok := h.at(rows, i); ok {
			return found, true
		}
	}
	return header{}, false
}

// Unrecognised gives a table for each sheet, or for a text file, in which Tables found none.
// Its header is the row most like one, so that a user can say what the columns hold.
func (f *File) Unrecognised(found []Table) (tables []Table) {
	sheets := f.sheets
	if !f.IsWorkbook() && len(found) == 0 {
		sheets = []sheet{{rows: stored(f.Top())}}
	}
	read := map[string]bool{}
	for _, t := range found {
		read[t.Sheet] = true
	}
	for _, s := range sheets {
		if !read[s.name] && len(s.rows) > 0 {
			tables = append(tables, likelyTable(s))
		}
	}
	return tables
}

// likelyTable takes the fullest row with no numbers for the header, unless the data is twice as wide.
func likelyTable(s sheet) Table {
	table, fullest := Table{Sheet: s.name, Rows: s.rows}, 0
	for i, row := range ReadFirst(s.rows, maxTitleRows) {
		switch filled := row.Filled(); {
		case !holdsNumbers(row) && filled > fullest:
			table.Header, table.Rows, fullest = row, s.rows[i+1:], filled
		case holdsNumbers(row) && filled >= 2*fullest:
			table.Header, table.Rows, fullest = Row{}, s.rows[i:], (filled+1)/2
			if filled > 2 {
				return table
			}
		case holdsNumbers(row) && filled > 1:
			return table
		}
	}
	return table
}

// Filled counts the cells that are not blank.
func (r Row) Filled() (n int) {
	for _, cell := range r.Cells {
		if !cell.Blank() {
			n++
		}
	}
	return n
}

// HiddenSheets names the sheets that are not read because the workbook hides them.
func (f *File) HiddenSheets() []string { return f.hidden }

// DataInTitles gives the lines over the header that look like rows of some other table.
func (t Table) DataInTitles() (lines []int) {
	for _, row := range ReadFirst(t.Titles, maxTitleRows) {
		if holdsNumbers(row) && row.Filled() >= max(t.Header.Filled()-1, 2) {
			lines = append(lines, row.Line)
		}
	}
	return lines
}

// Width counts the columns, with those that have values in the first rows but no heading.
func (t Table) Width() int {
	width := len(t.Header.Cells)
	for _, row := range ReadFirst(t.Rows, maxTitleRows) {
		if row.Fault == nil {
			width = max(width, len(row.Cells))
		}
	}
	return width
}

// ColumnName is what a message or a mapping calls a column: its heading, or else its position.
func ColumnName(heading string, index int) string {
	if Key(heading) == "" {
		return fmt.Sprint("#", index+1)
	}
	return Shorten(heading)
}
