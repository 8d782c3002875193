package sheet

import (
	"bytes"
	"io"
	"math/rand/v2"
	"os"
	"reflect"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/shopspring/decimal"
	"github.com/xuri/excelize/v2"
)

func fill(t *testing.T, w Writer, rows ...[]Cell) {
	t.Helper()
	for _, row := range rows {
		if err := w.Row(row...); err != nil {
			t.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
}

func open(t *testing.T, file io.Reader) *excelize.File {
	t.Helper()
	book, err := excelize.OpenReader(file)
	if err != nil {
		t.Fatal(err)
	}
	return book
}

func TestCSVMakesFormulasInert(t *testing.T) {
	for _, c := range []struct {
		cell Cell
		want string
	}{
		{Text("=1+1"), "'=1+1"},
		{Text("+1"), "'+1"},
		{Text("-1"), "'-1"},
		{Text("@SUM(A1)"), "'@SUM(A1)"},
		{Text("＝1"), "'＝1"},
		{Text(" =1"), `" '=1"`},
		{Text("\t=1"), "\"\t'=1\""},
		{Text(`a;"=1`), `"a;""'=1"`},
		{Text("a\n=1"), "\"a\r\n'=1\""},
		{Text("EX-101, Жуков"), `"EX-101, Жуков"`},
		{Number("-12.50"), "-12.50"},
		{Number("999999999999999.1234"), "999999999999999.1234"},
		{Number("-1+1"), "'-1+1"},
		{Number("-"), "'-"},
		{Date("=TODAY()"), "'=TODAY()"},
	} {
		var file bytes.Buffer
		fill(t, New(&file, CSV, "", []Column{{Name: "A"}}), []Cell{c.cell})
		if want := byteOrderMark + "A\r\n" + c.want + "\r\n"; file.String() != want {
			t.Errorf("got %q, want %q", file.String(), want)
		}
	}
}

func TestXLSXKeepsEveryValue(t *testing.T) {
	const number, text = excelize.CellTypeUnset, excelize.CellTypeInlineString
	cases := []struct {
		cell  Cell
		shown string
		kind  excelize.CellType
	}{
		{Text("=1+1"), "=1+1", text},
		{Text(" <b>&Жуков\n_x0041_"), " <b>&Жуков\n_x0041_", text},
		{Text("0001"), "0001", text},
		{Number("-12.50"), "-12.50", number},
		{Number("0.00000001"), "0.00000001", number},
		{Number("999999999999.99"), "999999999999.99", number},
		{Number("999999999999999.1234"), "999999999999999.1234", text},
		{Int(7), "7", number},
		{Date("2028-02-29"), "2028-02-29", number},
		{Date("1900-01-15"), "1900-01-15", text},
		{Time(time.Date(2026, 3, 8, 23, 59, 58, 0, time.FixedZone("", -7*3600))), "2026-03-08 23:59:58", number},
	}
	const blanks = 24 // so that the columns run past Z
	row := make([]Cell, blanks)
	for _, c := range cases {
		row = append(row, c.cell)
	}
	var file bytes.Buffer
	fill(t, New(&file, XLSX, "In/out: [all]", []Column{{Name: "A"}}), row)
	book := open(t, &file)
	for i, c := range cases {
		at, _ := excelize.CoordinatesToCellName(blanks+i+1, 2)
		shown, err := book.GetCellValue("In out all", at)
		kind, _ := book.GetCellType("In out all", at)
		formula, _ := book.GetCellFormula("In out all", at)
		if err != nil || shown != c.shown || kind != c.kind || formula != "" {
			t.Errorf("%s shows %q as type %d with formula %q (%v), want %q as type %d", at, shown, kind, formula, err, c.shown, c.kind)
		}
	}
}

func TestXLSXRunsOnToAnotherSheet(t *testing.T) {
	var file bytes.Buffer
	w := newWorkbook(&file, "Rows", []Column{{Name: "N"}})
	w.rowsPerSheet = 3
	fill(t, w, []Cell{Int(1)}, []Cell{Int(2)}, []Cell{Int(3)})
	book := open(t, &file)
	for name, want := range map[string][][]string{"Rows": {{"N"}, {"1"}, {"2"}}, "Rows 2": {{"N"}, {"3"}}} {
		if got, err := book.GetRows(name); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("sheet %s has %v (%v), want %v", name, got, err, want)
		}
	}
}

func TestCSVRowsLeaveBeforeTheEnd(t *testing.T) {
	var file bytes.Buffer
	w := New(&file, CSV, "Rows", []Column{{Name: "N"}})
	if file.Len() > 0 {
		t.Error("written before the first row, when a request can still be refused")
	}
	for n := range 50_000 {
		if err := w.Row(Text(strconv.Itoa(n * n))); err != nil {
			t.Fatal(err)
		}
	}
	early := file.Len()
	if fill(t, w); early < file.Len()*9/10 {
		t.Errorf("only %d of %d bytes were written before Close", early, file.Len())
	}
}

func TestALargeWorkbookWaitsOnDiskAndLeavesNoFile(t *testing.T) {
	folder := t.TempDir()
	t.Setenv("TMPDIR", folder)
	files := func() int {
		entries, _ := os.ReadDir(folder)
		return len(entries)
	}
	for name, end := range map[string]func(Writer){"closed": func(w Writer) { fill(t, w) }, "discarded": Writer.Discard} {
		var file bytes.Buffer
		w := New(&file, XLSX, "Rows", []Column{{Name: "N"}})
		for range 1000 {
			if err := w.Row(Text(strings.Repeat("x", 20_000))); err != nil {
				t.Fatal(err)
			}
		}
		if files() != 1 || file.Len() > 0 {
			t.Errorf("%d temporary files, and %d bytes written", files(), file.Len())
		}
		if end(w); files() > 0 {
			t.Errorf("a file is left when it is %s", name)
		}
	}
}

func TestXLSXLosesNoDigit(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var rows [][]Cell
	for range 5000 {
		rows = append(rows, []Cell{Number(decimal.New(random.Int64N(1e15), -random.Int32N(mostDecimals+1)).String())})
	}
	var file bytes.Buffer
	fill(t, New(&file, XLSX, "Rows", []Column{{Name: "N"}}), rows...)
	stored, err := open(t, &file).GetRows("Rows", excelize.Options{RawCellValue: true})
	if err != nil || len(stored) != 1+len(rows) {
		t.Fatalf("%d rows: %v", len(stored), err)
	}
	for i, row := range rows {
		if stored[i+1][0] != row[0].text {
			t.Errorf("%s is stored as %s", row[0].text, stored[i+1][0])
		}
	}
}
