package tablefile

import (
	"fmt"
	"slices"
	"strings"
)

// shiftFinder finds rows where a separator inside a value, as in an unquoted 1,250, has pushed
// the later cells under the wrong headings.
type shiftFinder struct {
	header      Row
	countsWhole func(heading string) bool
	// usual is the narrowest row that reaches every heading, and so the one least likely to be shifted.
	usual Row
}

// markShifted makes a table's rows tell, when they are read, if they are shifted.
func markShifted(t Table, separator byte, countsWhole func(string) bool) {
	if len(t.Rows) == 0 {
		return
	}
	f := shiftFinder{header: t.Header, countsWhole: countsWhole, usual: Row{width: maxColumns}}
	for _, row := range t.Rows {
		if width := int(row.width); t.Header.width <= width && width < f.usual.width {
			f.usual = row.Read()
		}
	}
	plain := t.Rows[0].source
	checked := &rowSource{read: func(stored StoredRow) Row {
		row := plain.read(stored)
		overflows := len(row.Cells) > t.Header.width
		if row.Fault == nil && (overflows || separator == ',' && f.splitsNumber(row)) {
			row.Fault = &Problem{
				Value: Shorten(row.Cells[len(row.Cells)-1].Text),
				Cause: fmt.Sprintf("The row has %d fields but the header names %d.", row.width, len(t.Header.Cells)),
				Cure:  fmt.Sprintf("Put quotes around any value that contains %q, or give the extra column a heading.", separator),
			}
		}
		return row
	}}
	for i := range t.Rows {
		t.Rows[i].source = checked
	}
}

func (f shiftFinder) splitsNumber(row Row) bool {
	last := len(f.header.Cells) - 1
	if row.width <= f.header.width && len(row.Cells) <= last+1 {
		return false
	}
	for i := 1; i < len(row.Cells); i++ {
		switch {
		case !mayBeHalves(row.Cells[i-1].Text, row.Cells[i].Text):
		case len(row.Cells) > last+1:
			return true
		// If every row is too wide, the only tell is the end of a number under Remarks.
		case i == last && isFreeText(f.header.Cell(last)):
			return true
		case row.width > f.usual.width && f.likelySplitAt(row, i):
			return true
		}
	}
	return false
}

func mayBeHalves(left, right string) bool {
	whole, _, _ := strings.Cut(right, ".")
	return allDigits(strings.ReplaceAll(left, ".", "")) && allDigits(whole) && len(whole) <= 3
}

// likelySplitAt judges a row whose extra fields are empty, so that it may only end in a comma too many.
func (f shiftFinder) likelySplitAt(row Row, at int) bool {
	for i := at; i < len(row.Cells); i++ {
		cell, usual, before := row.Cells[i], f.usual.Cell(i), f.usual.Cell(i-1)
		switch {
		case cell.Blank():
		case !usual.Blank() && cell.startsWithDigit() != usual.startsWithDigit():
			return true // it is unlike its column
		case i > at && !cell.startsWithDigit() && before.startsWithDigit():
			return false // moved back, text would stand among numbers
		}
	}
	left := row.Cells[at-1].Text
	right, _, _ := strings.Cut(row.Cells[at].Text, ".")
	if len(left) <= 3 && left[0] != '0' && len(right) == 3 {
		return true // thousands
	}
	// What is left is a decimal comma.
	if f.countsWhole != nil && f.countsWhole(f.header.Cell(at-1).Text) {
		return false
	}
	usual := f.usual.Cell(at)
	return usual.Blank() || len(usual.Text) > len(right)+1
}

func isFreeText(heading Cell) bool {
	return slices.ContainsFunc(Words(heading.Text), func(word string) bool {
		return slices.Contains([]string{"remark", "note", "comment", "description"}, strings.TrimSuffix(word, "s"))
	})
}
