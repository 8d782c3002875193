package readingfile

import (
	"bytes"
	"encoding/json"
	"testing"

	"meterbook/internal/refusal"
)

// mustHold checks what is true of any input: it is refused in words for a user, or every entry is one that a meter could store.
func mustHold(t *testing.T, data []byte) {
	t.Helper()
	file, err := Read(data, Options{})
	if err != nil {
		if refusal.From(err) == nil {
			t.Fatalf("an internal error: %v", err)
		}
		return
	}
	for _, e := range file.Entries {
		if e.Name() == "" || e.Line == 0 && file.Format != Workbook || e.Action == Record && !e.Value.Valid || checkQuantity("", e.Value.Decimal) != nil {
			t.Fatalf("a bad entry: %+v", e)
		}
	}
	for _, p := range file.Problems {
		if p.Cause == "" || p.Cure == "" {
			t.Fatalf("an unexplained problem: %+v", p)
		}
	}
	var out bytes.Buffer
	if err := file.WriteJSON(&out); err != nil || !json.Valid(out.Bytes()) {
		t.Fatalf("bad JSON (%v): %s", err, &out)
	}
}

func fuzzFrom(f *testing.F, names ...string) {
	for _, name := range names {
		f.Add([]byte(sample(f, name)))
	}
	f.Fuzz(mustHold)
}

func FuzzTable(f *testing.F) {
	fuzzFrom(f, "plain.csv", "one-column-a-meter.csv", "start-and-end.csv", "title-rows-two-sets.csv")
}

func FuzzLeasePak(f *testing.F) { fuzzFrom(f, "p1_btchcpu.dat") }

func FuzzTelematics(f *testing.F) { fuzzFrom(f, "iso15143.xml", "iso15143.json") }

func FuzzCells(f *testing.F) {
	f.Add("1,250.5 h", "Mar 15, 2026 2:00 pm +05:30")
	f.Add("1.2505E+03", "46096.75")
	f.Fuzz(func(t *testing.T, number, date string) {
		mustHold(t, []byte("Serial\tHours\tDate\nA\t"+number+"\t"+date))
	})
}

// FuzzWorksheet changes the sheet inside the archive, since a changed archive only fails its checksum.
func FuzzWorksheet(f *testing.F) {
	book := workbook(f, nil, []any{"Serial", "Hours", "Date"}, []any{"A", formatted{52.1, "[h]:mm"}, formatted{46096, "d/m/yy"}})
	rezip(f, book, func(sheet string) string {
		f.Add(sheet)
		return sheet
	})
	f.Fuzz(func(t *testing.T, sheet string) {
		mustHold(t, []byte(rezip(t, book, func(string) string { return sheet })))
	})
}
