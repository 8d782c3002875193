package readingfile

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"meterbook/internal/fileformat/tablefile"
)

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
		case h.field == ReadingField && (most(hasSign) || l.isTonerLevel(*h, sample)):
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

func hasSign(cell tablefile.Cell) bool { return cell.Sign != 0 || tablefile.SignIn(cell.Text) != 0 }

// isTonerLevel is true of a Black that has a Cyan to match and never passes 100.
func (l *layout) isTonerLevel(h heading, sample []tablefile.Row) bool {
	cyan := strings.Replace(tablefile.Key(h.text), "black", "cyan", 1)
	hasCyan := slices.ContainsFunc(l.headings, func(other heading) bool { return other.field == "" && tablefile.Key(other.text) == cyan })
	return h.meter.key == Black && hasCyan &&
		!slices.ContainsFunc(sample, func(row tablefile.Row) bool { return roughCount(row.Cell(h.index)) > 100 })
}

// mostlyAtLeast reports whether one column's numbers are, in most rows, no lower than another's.
func mostlyAtLeast(sample []tablefile.Row, column, other int) bool {
	balance := 0
	for _, row := range sample {
		switch a, b := roughCount(row.Cell(column)), roughCount(row.Cell(other)); {
		case a < 0 || b < 0 || row.Fault != nil:
		case a >= b:
			balance++
		default:
			balance--
		}
	}
	return balance > 0
}

var fraction = regexp.MustCompile(`[.,]\d{1,2}$`)

// roughCount is enough to compare columns before their decimal mark is known. It is negative for what is no count.
func roughCount(cell tablefile.Cell) int {
	digits := strings.NewReplacer(",", "", ".", "", "'", "", " ", "").Replace(fraction.ReplaceAllString(cell.Text, ""))
	n, err := strconv.Atoi(digits)
	if err != nil || !isCount(cell) {
		return -1
	}
	return n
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
