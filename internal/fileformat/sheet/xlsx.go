package sheet

import (
	"archive/zip"
	"cmp"
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"
)

const (
	// exactDigits is all that a spreadsheet's floating point keeps. A longer number is written as text.
	exactDigits  = 15
	mostDecimals = 8
	// cellBytes keeps text within the 32,767 characters past which Excel calls the file damaged.
	cellBytes = 32_000
)

// The number formats of cells that are not numbers.
const (
	textFormat = "@"
	dateFormat = `yyyy\-mm\-dd`
	timeFormat = `yyyy\-mm\-dd\ hh:mm:ss`
)

// workbook writes xlsx. excelize gathers the rows, in a temporary file once they are many, and sends nothing before Close.
type workbook struct {
	out     io.Writer
	title   string
	columns []Column
	// rowsPerSheet is all that Excel shows. Further rows go on to another sheet.
	rowsPerSheet int

	file *excelize.File
	// styles has excelize's number for each number format used so far.
	styles map[string]int
	// sheet is the latest of the sheets, and holds rows.
	sheet        *excelize.StreamWriter
	sheets, rows int
}

func newWorkbook(out io.Writer, title string, columns []Column) *workbook {
	return &workbook{
		out: out, title: title, columns: columns, rowsPerSheet: excelize.TotalRows,
		file: excelize.NewFile(), styles: map[string]int{},
	}
}

func (w *workbook) Row(cells ...Cell) error {
	if w.sheet == nil || w.rows == w.rowsPerSheet {
		if err := w.nextSheet(); err != nil {
			return fmt.Errorf("starting a sheet: %w", err)
		}
	}
	row := make([]any, len(cells))
	for i, c := range cells {
		if c.text == "" {
			continue
		}
		value, format := c.inSpreadsheet()
		style, err := w.style(format)
		if err != nil {
			return fmt.Errorf("adding the cell format %s: %w", format, err)
		}
		row[i] = excelize.Cell{StyleID: style, Value: value}
	}
	return w.addRow(row)
}

func (w *workbook) Close() error {
	defer w.Discard()
	if w.sheet == nil {
		if err := w.nextSheet(); err != nil {
			return fmt.Errorf("starting a sheet: %w", err)
		}
	}
	if err := w.sheet.Flush(); err != nil {
		return fmt.Errorf("ending a sheet: %w", err)
	}
	// Left to itself, excelize would build the whole archive in memory before it wrote any.
	w.file.SetZipWriter(func(io.Writer) excelize.ZipWriter { return zip.NewWriter(w.out) })
	return w.file.Write(io.Discard)
}

func (w *workbook) Discard() {
	_ = w.file.Close() // nothing more can be done about a temporary file that stays
}

func (w *workbook) addRow(row []any) error {
	w.rows++
	return w.sheet.SetRow("A"+strconv.Itoa(w.rows), row)
}

func (w *workbook) nextSheet() (err error) {
	w.sheets++
	w.rows = 0
	name := sheetName(w.title, w.sheets)
	if w.sheet == nil {
		err = w.file.SetSheetName(w.file.GetSheetName(0), name)
	} else {
		_, err = w.file.NewSheet(name)
		err = cmp.Or(err, w.sheet.Flush())
	}
	if err != nil {
		return err
	}
	w.sheet, err = w.file.NewStreamWriter(name)
	if err != nil {
		return err
	}
	return w.addHeadings()
}

func (w *workbook) addHeadings() error {
	bold, err := w.file.NewStyle(&excelize.Style{Font: &excelize.Font{Bold: true, Family: "Calibri", Size: 11}})
	if err != nil {
		return err
	}
	headings := make([]any, len(w.columns))
	for i, c := range w.columns {
		headings[i] = excelize.Cell{StyleID: bold, Value: c.Name}
		width := max(c.Width, len(c.Name), 11) + 2
		if err := w.sheet.SetColWidth(i+1, i+1, float64(width)); err != nil {
			return err
		}
	}
	frozen := &excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}
	if err := w.sheet.SetPanes(frozen); err != nil {
		return err
	}
	return w.addRow(headings)
}

func (w *workbook) style(format string) (style int, err error) {
	if style, known := w.styles[format]; known {
		return style, nil
	}
	wanted := &excelize.Style{CustomNumFmt: &format}
	if format == textFormat {
		wanted = &excelize.Style{NumFmt: 49} // Excel's own Text, which stays text when someone edits the cell
	}
	style, err = w.file.NewStyle(wanted)
	w.styles[format] = style
	return style, err
}

// inSpreadsheet gives a cell's value and number format. What a spreadsheet would alter becomes text.
func (c Cell) inSpreadsheet() (value any, format string) {
	switch c.kind {
	case numberCell:
		// A float64 prints back as the same digits, as long as there are at most 15.
		significant, decimals, _ := digitsOf(c.text)
		number, err := strconv.ParseFloat(c.text, 64)
		if err == nil && significant <= exactDigits && decimals <= mostDecimals {
			return number, strings.TrimSuffix("0."+strings.Repeat("0", decimals), ".")
		}
	case dateCell:
		if days, ok := dayCount(time.DateOnly, c.text); ok {
			return days, dateFormat
		}
	case timeCell:
		if days, ok := dayCount(time.DateTime, c.text); ok {
			return days, timeFormat
		}
	case textCell:
	}
	if len(c.text) > cellBytes {
		return strings.ToValidUTF8(c.text[:cellBytes], "") + "…", textFormat
	}
	return c.text, textFormat
}

// dayCount gives a time as a spreadsheet holds it. That is wrong before March 1900.
func dayCount(layout, text string) (days float64, ok bool) {
	const daysTo1970, firstSound = 25569, 61
	t, err := time.Parse(layout, text)
	days = float64(t.Unix())/(24*60*60) + daysTo1970
	return days, err == nil && days >= firstSound
}

// sheetName keeps to Excel's rules: at most 31 characters, and none of those that references use.
func sheetName(title string, n int) string {
	words := strings.FieldsFunc(title, func(r rune) bool { return strings.ContainsRune(` []:*?/\'`, r) })
	name := []rune(strings.Join(words, " "))
	name = name[:min(len(name), 26)]
	if n == 1 && len(name) > 0 {
		return string(name)
	}
	return strings.TrimSpace(fmt.Sprintf("%s %d", string(name), n))
}
