package sheet

import (
	"archive/zip"
	"bufio"
	"compress/flate"
	"encoding/xml"
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"
)

const (
	// sheetRows is all that Excel shows. Further rows go on to another sheet.
	sheetRows = 1 << 20
	// exactDigits is all that a spreadsheet's floating point keeps. A longer number is written as text.
	exactDigits = 15
	// cellBytes keeps text within the 32,767 characters past which Excel calls the file damaged.
	cellBytes = 32_000
)

// workbook writes the file format itself, because excelize holds a sheet back until it is
// complete and takes numbers only as floats.
type workbook struct {
	zip     *zip.Writer
	body    *bufio.Writer
	title   string
	columns []Column

	sheets, rows, rowsPerSheet int
	row                        []byte
}

func newWorkbook(out io.Writer, title string, columns []Column) *workbook {
	archive := zip.NewWriter(out)
	archive.RegisterCompressor(zip.Deflate, func(w io.Writer) (io.WriteCloser, error) { return flate.NewWriter(w, flate.BestSpeed) })
	return &workbook{zip: archive, title: title, columns: columns, rowsPerSheet: sheetRows}
}

func (w *workbook) Row(cells ...Cell) error {
	if w.sheets == 0 || w.rows == w.rowsPerSheet {
		if err := w.nextSheet(); err != nil {
			return err
		}
	}
	w.startRow()
	for i, c := range cells {
		w.cell(i, c)
	}
	return w.endRow()
}

func (w *workbook) Close() error {
	if w.sheets == 0 {
		if err := w.nextSheet(); err != nil {
			return err
		}
	}
	if err := w.endSheet(); err != nil {
		return err
	}
	for _, p := range packageParts(w.title, w.sheets) {
		part, err := w.zip.Create(p.path)
		if err != nil {
			return err
		}
		if _, err := io.WriteString(part, xml.Header+p.xml); err != nil {
			return err
		}
	}
	return w.zip.Close()
}

func (w *workbook) nextSheet() error {
	if w.sheets > 0 {
		if err := w.endSheet(); err != nil {
			return err
		}
	}
	w.sheets, w.rows = w.sheets+1, 0
	part, err := w.zip.Create(fmt.Sprintf("xl/worksheets/sheet%d.xml", w.sheets))
	if err != nil {
		return err
	}
	w.body = bufio.NewWriterSize(part, 32<<10)
	head := []byte(xml.Header + `<worksheet xmlns="` + mainSpace + `"><sheetViews><sheetView workbookViewId="0">` +
		`<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews><cols>`)
	for i, c := range w.columns {
		head = fmt.Appendf(head, `<col min="%d" max="%[1]d" width="%d" customWidth="1"/>`, i+1, max(c.Width, len(c.Name), 11)+2)
	}
	if _, err := w.body.Write(append(head, "</cols><sheetData>"...)); err != nil {
		return err
	}
	w.startRow()
	for i, c := range w.columns {
		w.text(i, headingStyle, c.Name)
	}
	return w.endRow()
}

func (w *workbook) endSheet() error {
	if _, err := w.body.WriteString("</sheetData></worksheet>"); err != nil {
		return err
	}
	return w.body.Flush()
}

func (w *workbook) startRow() {
	w.rows++
	w.row = append(strconv.AppendInt(append(w.row[:0], `<row r="`...), int64(w.rows), 10), `">`...)
}

func (w *workbook) endRow() error {
	w.row = append(w.row, "</row>"...)
	_, err := w.body.Write(w.row)
	return err
}

func (w *workbook) cell(column int, c Cell) {
	switch c.kind {
	case numberCell:
		if significant, decimals, _ := digitsOf(c.text); significant <= exactDigits && decimals <= mostDecimals {
			w.value(column, numberStyles+decimals, c.text)
			return
		}
	case dateCell:
		if days, ok := serial(time.DateOnly, c.text); ok {
			w.value(column, dateStyle, days)
			return
		}
	case timeCell:
		if days, ok := serial(time.DateTime, c.text); ok {
			w.value(column, timeStyle, days)
			return
		}
	case textCell:
	}
	if c.text != "" {
		w.text(column, textStyle, c.text)
	}
}

// serial gives a spreadsheet's count of days, which is wrong before March 1900.
func serial(layout, text string) (string, bool) {
	const daysTo1970, firstSound = 25569, 61
	t, err := time.Parse(layout, text)
	days := float64(t.Unix())/(24*60*60) + daysTo1970
	return strconv.FormatFloat(days, 'f', -1, 64), err == nil && days >= firstSound
}

func (w *workbook) open(column, style int) {
	w.row = appendColumn(append(w.row, `<c r="`...), column)
	w.row = strconv.AppendInt(w.row, int64(w.rows), 10)
	w.row = strconv.AppendInt(append(w.row, `" s="`...), int64(style), 10)
}

func (w *workbook) value(column, style int, number string) {
	w.open(column, style)
	w.row = append(append(append(w.row, `"><v>`...), number...), "</v></c>"...)
}

func (w *workbook) text(column, style int, text string) {
	if len(text) > cellBytes {
		text = strings.ToValidUTF8(text[:cellBytes], "") + "…"
	}
	w.open(column, style)
	// A reader takes _x0041_ for an escaped letter, unless its underscore is escaped too.
	text = escaped(strings.ReplaceAll(text, "_x", "_x005F_x"))
	w.row = append(append(append(w.row, `" t="inlineStr"><is><t xml:space="preserve">`...), text...), "</t></is></c>"...)
}

func appendColumn(name []byte, column int) []byte {
	if column >= 26 {
		name = appendColumn(name, column/26-1)
	}
	return append(name, byte('A'+column%26))
}

func escaped(text string) string {
	var b strings.Builder
	_ = xml.EscapeText(&b, []byte(text)) // a Builder does not fail
	return b.String()
}
