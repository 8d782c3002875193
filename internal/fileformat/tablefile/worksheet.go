package tablefile

import (
	"encoding/xml"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// cellFormat is what a number's format says about its meaning.
type cellFormat struct {
	kind Kind
	// zeros is the width of a format such as 0000, which keeps an identifier's leading zeros.
	zeros int
	sign  Sign
}

// formatDecoration is the part of a format code that is only printed: "text", \x, [Red].
var formatDecoration = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^\]hms][^\]]*\]|\[magenta\]|general`)

func formatOf(id int, code string) cellFormat {
	sign := signOfFormat(id, code)
	code = formatDecoration.ReplaceAllString(strings.ToLower(code), "")
	switch {
	case code == "" && (id == 11 || id == 48), strings.Contains(code, "e+"):
		return cellFormat{kind: Scientific}
	case code == "" && (18 <= id && id <= 21 || 45 <= id && id <= 47):
		return cellFormat{kind: Timed}
	case code == "" && (14 <= id && id <= 22 || 27 <= id && id <= 36 || 50 <= id && id <= 58), strings.ContainsAny(code, "dy"):
		return cellFormat{kind: Dated}
	case strings.ContainsAny(code, "hs"):
		return cellFormat{kind: Timed}
	case sign != 0:
		return cellFormat{kind: Numeric, sign: sign}
	case strings.Trim(code, "0") == "":
		return cellFormat{kind: Numeric, zeros: min(len(code), 30)}
	}
	return cellFormat{kind: Numeric}
}

// formatWithoutCurrency is where a format code holds a currency sign that it does not print:
// the locale [$-409], and the padding _€.
var formatWithoutCurrency = regexp.MustCompile(`\[\$-[^\]]*\]|_.`)

func signOfFormat(id int, code string) Sign {
	switch {
	case code == "" && (id == 9 || id == 10), strings.Contains(formatDecoration.ReplaceAllString(code, ""), "%"):
		return Percent
	case code == "" && (5 <= id && id <= 8 || id == 42 || id == 44),
		strings.ContainsFunc(formatWithoutCurrency.ReplaceAllString(code, ""), isCurrencySign):
		return Currency
	}
	return 0
}

func (w *workbook) readFormats(name string) error {
	if name == "" {
		return nil
	}
	type format struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	}
	var styles struct {
		Custom []format `xml:"numFmts>numFmt"`
		Cells  []format `xml:"cellXfs>xf"`
	}
	if err := w.unmarshal(name, &styles); err != nil {
		return err
	}
	custom := map[int]cellFormat{}
	for _, f := range styles.Custom {
		custom[f.ID] = formatOf(f.ID, f.Code)
	}
	for _, f := range styles.Cells {
		format, ok := custom[f.ID]
		if !ok {
			format = formatOf(f.ID, "")
		}
		w.formats = append(w.formats, format)
	}
	return nil
}

func (w *workbook) readRows(name string) ([]StoredRow, error) {
	source := &rowSource{read: w.packed.readRow}
	var (
		rows            []StoredRow
		rowBytes        int
		row             Row
		column          int
		cellType, style string
		formula         bool
		merges          []mergedArea
	)
	start := func(element xml.StartElement) {
		switch element.Name.Local {
		case "row":
			line, err := strconv.Atoi(attribute(element, "r"))
			if err != nil {
				line = row.Line + 1
			}
			row, column = Row{Line: line, Cells: row.Cells[:0]}, -1
			rowBytes = 0
		case "c":
			column = columnOf(attribute(element, "r"), column+1)
			cellType, style, formula = attribute(element, "t"), attribute(element, "s"), false
		case "f":
			formula = true
		case "mergeCell":
			if area := mergedAreaOf(attribute(element, "ref")); area.last > area.first && len(merges) <= maxMergedAreas {
				merges = append(merges, area)
			}
		}
	}
	end := func(name string, text []byte) error {
		switch {
		case name == "c" && (len(text) > 0 || formula && cellType != "str"):
			cell, err := w.cell(string(text), cellType, style)
			if err != nil || cell.Text == "" {
				return err
			}
			at := min(max(column, 0), maxColumns)
			for len(row.Cells) <= at {
				row.Cells = append(row.Cells, Cell{})
			}
			row.Cells[at] = cell
			rowBytes += len(cell.Text)
			if rowBytes > MaxValueBytes {
				return rowTooLong(row)
			}
		case name == "row" && len(row.Cells) > 0:
			stored, err := w.packed.addRow(row, source)
			if err != nil {
				return err
			}
			rows = append(rows, stored)
			return w.spent.spend(row)
		}
		return nil
	}
	if err := w.walk(name, start, end); err != nil {
		return nil, err
	}
	return rows, w.fillMerged(rows, merges)
}

func attribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// columnOf counts from 0 for the A of "A7". A cell with no reference follows the one before.
func columnOf(reference string, following int) int {
	n := 0
	for i := 0; i < min(len(reference), 3) && 'A' <= reference[i] && reference[i] <= 'Z'; i++ {
		n = n*26 + int(reference[i]-'A') + 1
	}
	if n == 0 {
		return following
	}
	return n - 1
}

func (w *workbook) cell(text, cellType, style string) (Cell, error) {
	switch {
	case text == "":
		// A formula that was saved without its result must not pass for a blank.
		return Cell{Text: "#FORMULA!"}, nil
	case cellType == "s":
		i, err := strconv.Atoi(strings.TrimSpace(text))
		if err != nil || i < 0 || i >= len(w.packed.shared) {
			return Cell{}, errDamagedWorkbook
		}
		if w.packed.sharedText(i) == "" {
			return Cell{}, nil
		}
		return Cell{Kind: sharedString, Text: strconv.Itoa(i)}, nil
	case cellType == "b":
		return Cell{Text: strconv.FormatBool(text == "1")}, nil
	case cellType != "" && cellType != "n":
		return sheetText(text), nil
	}
	format := cellFormat{kind: Numeric}
	if i, _ := strconv.Atoi(style); 0 <= i && i < len(w.formats) {
		format = w.formats[i]
	}
	return w.number(text, format), nil
}

// number gives what the spreadsheet itself would: a stored 1250.4999999999998 is 1250.5,
// because a spreadsheet keeps 15 digits.
func (w *workbook) number(text string, format cellFormat) Cell {
	const lastDay = 2_958_465
	n, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil || math.IsNaN(n) || math.Abs(n) > 1e30 {
		return written(text)
	}
	if (format.kind == Dated || format.kind == Timed) && 0 <= n && n <= lastDay {
		seconds := int64(math.Round(n * daySeconds))
		if format.kind == Timed {
			return Cell{Kind: Timed, Text: fmt.Sprintf("%d:%02d:%02d", seconds/3600, seconds/60%60, seconds%60)}
		}
		if w.from1904 {
			seconds += 1462 * daySeconds
		}
		return Cell{Kind: Dated, Text: strings.TrimSuffix(serialTime(seconds).Format(time.DateTime), " 00:00:00")}
	}
	if !allDigits(text) {
		n, _ = strconv.ParseFloat(strconv.FormatFloat(n, 'e', 14, 64), 64)
		// Sums leave noise even in the 15th digit.
		if near := math.Round(n*1e4) / 1e4; math.Abs(n) < 1e8 && math.Abs(n-near) < 1e-9 {
			n = near
		}
		text = strconv.FormatFloat(n, 'f', -1, 64)
	}
	if format.kind == Scientific {
		return Cell{Kind: Scientific, Text: text}
	}
	if allDigits(text) && len(text) < format.zeros {
		text = strings.Repeat("0", format.zeros-len(text)) + text
	}
	return Cell{Kind: Numeric, Text: text, Sign: format.sign}
}

// A workbook stores a control character as _x000D_.
var escapedControl = regexp.MustCompile(`_x00[01][0-9A-Fa-f]_`)

func sheetText(text string) Cell {
	if strings.Contains(text, "_x00") {
		text = escapedControl.ReplaceAllString(text, "")
	}
	return written(text)
}
