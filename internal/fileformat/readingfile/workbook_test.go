package readingfile

import (
	"archive/zip"
	"bytes"
	"errors"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"meterbook/internal/fileformat/tablefile"
)

// formatted is a number with a spreadsheet format.
type formatted struct {
	value  float64
	format string
}

func must(tb testing.TB, errs ...error) {
	tb.Helper()
	if err := errors.Join(errs...); err != nil {
		tb.Fatal(err)
	}
}

func fillSheet(tb testing.TB, book *excelize.File, sheet string, rows ...[]any) {
	tb.Helper()
	_, err := book.NewSheet(sheet)
	must(tb, err)
	for r, row := range rows {
		for c, value := range row {
			name, err := excelize.CoordinatesToCellName(c+1, r+1)
			must(tb, err)
			if f, ok := value.(formatted); ok {
				style, err := book.NewStyle(&excelize.Style{CustomNumFmt: &f.format})
				must(tb, err, book.SetCellStyle(sheet, name, name, style))
				value = f.value
			}
			must(tb, book.SetCellValue(sheet, name, value))
		}
	}
}

func workbook(tb testing.TB, change func(*excelize.File), rows ...[]any) string {
	tb.Helper()
	book := excelize.NewFile()
	fillSheet(tb, book, "Sheet1", rows...)
	if change != nil {
		change(book)
	}
	saved, err := book.WriteToBuffer()
	must(tb, err, book.Close())
	return saved.String()
}

// rezip saves a workbook again with its first sheet's XML changed.
func rezip(tb testing.TB, book string, change func(string) string) string {
	tb.Helper()
	archive, err := zip.NewReader(strings.NewReader(book), int64(len(book)))
	must(tb, err)
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for _, part := range archive.File {
		r, err := part.Open()
		must(tb, err)
		content, err := io.ReadAll(r)
		must(tb, err)
		if part.Name == "xl/worksheets/sheet1.xml" {
			content = []byte(change(string(content)))
		}
		to, err := w.CreateHeader(&zip.FileHeader{Name: part.Name})
		must(tb, err)
		_, err = to.Write(content)
		must(tb, err)
	}
	must(tb, w.Close())
	return out.String()
}

func TestWorkbooks(t *testing.T) {
	header := []any{"Serial", "Hours", "Date"}
	march := func(day int) time.Time { return time.Date(2026, 3, day, 0, 0, 0, 0, time.UTC) }
	one := []any{"A", 5, march(15)}
	var bomb bytes.Buffer
	w := zip.NewWriter(&bomb)
	_, err := w.CreateRaw(&zip.FileHeader{Name: "xl/workbook.xml", UncompressedSize64: tablefile.MaxUnpackedBytes + 1})
	must(t, err, w.Close())

	check(t, []scenario{
		{name: "typed cells are never ambiguous", file: workbook(t, nil, []any{"Report"}, nil, header, []any{30417, 1.234, march(4)}, []any{"B", "1.234", march(4)}),
			want: `30417 HOURS 1.234 2026-03-04; 5: "1.234" is ambiguous…`},
		{name: "the value, not what is shown", file: workbook(t, nil, header, []any{"A", formatted{1250.4999999999998, `#,##0 "hrs";[Red]0`}, formatted{46096.75, "d/m/yy"}}),
			want: "A HOURS 1250.5 2026-03-15T18:00:00Z"},
		{name: "hours kept as a time", file: workbook(t, nil, header, []any{"A", formatted{1250.5 / 24, "[h]:mm"}, 46096}), want: "A HOURS 1250.5 2026-03-15"},
		{name: "a reading made a date", file: workbook(t, nil, header, []any{"A", march(5), march(15)}), want: "2: …is a date, not a number…"},
		{name: "identifiers", file: workbook(t, nil, []any{"Tag", "Serial", "Hours"}, []any{formatted{42, "00000"}, "A", 1},
			[]any{formatted{9910000, "0.00E+00"}, "B", 2}, []any{1.234567890123456e17, "C", 3}, []any{march(1), "D", 4}),
			want: "00042 HOURS 1; B HOURS 2; C HOURS 3; D HOURS 4"},
		{name: "1904 dates", file: workbook(t, func(book *excelize.File) {
			must(t, book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: new(true)}))
		}, header, []any{"A", 5, formatted{46096 - 1462, "yyyy-mm-dd"}}), want: "A HOURS 5 2026-03-15"},
		{name: "half-converted dates", file: workbook(t, nil, header, []any{"A", 1, march(4)}, []any{"B", 2, "13/04/2026"}), want: "B HOURS 2 2026-04-13; 2: …swapped…"},
		{name: "every visible sheet", file: workbook(t, func(book *excelize.File) {
			fillSheet(t, book, "North", header, one)
			fillSheet(t, book, "Old", header, []any{"Z", 1, march(1)})
			fillSheet(t, book, "South", header, []any{"B", 6, march(16)})
			must(t, book.SetSheetVisible("Old", false))
		}, []any{"Cover page"}), want: "A HOURS 5 2026-03-15; B HOURS 6 2026-03-16"},
		{name: "formula with no result", file: rezip(t, workbook(t, nil, header, one), strings.NewReplacer("<v>5</v>", "<f>2+3</f>").Replace), want: "2: …not a number…"},
		{name: "inline text", file: rezip(t, workbook(t, nil, header, one), strings.NewReplacer("><v>5</v>", ` t="inlineStr"><is><r><t>7</t></r><r><t>5</t></r></is>`).Replace), want: "A HOURS 75 2026-03-15"},
		{name: "sheet cut short", file: rezip(t, workbook(t, nil, header, one), func(sheet string) string { return sheet[:strings.Index(sheet, "</row>")+6] }), want: "refused: The workbook is damaged…"},
		{name: "an endless cell", file: rezip(t, workbook(t, nil, header, one), strings.NewReplacer("<v>5", "<v>"+strings.Repeat(" ", 2<<20)).Replace), want: "refused: The workbook is damaged…"},
		{name: "file cut short", file: workbook(t, nil, header, one)[:900], want: "refused: The workbook is damaged…"},
		{name: "too large unpacked", file: bomb.String(), want: "refused: The workbook unpacks to more than 500 MB.…"},
	})
}
