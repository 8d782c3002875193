package readingfile

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"meterbook/internal/fileformat/tablefile"
	"meterbook/internal/refusal"
)

// summary writes a file's entries as "equipment meter value date", then its problems as "line: message".
func summary(data []byte, opts Options) string {
	opts.Now = time.Date(2026, 6, 1, 0, 0, 0, 0, time.UTC)
	file, err := Read(data, opts)
	if err != nil {
		return "refused: " + err.Error()
	}
	var parts []string
	for _, e := range file.Entries {
		words := []string{map[Action]string{Assess: "assess", Reverse: "reverse"}[e.Action], e.Name(), e.Meter}
		if e.Value.Valid {
			words = append(words, e.Value.Decimal.String())
		}
		if e.Unit != "" && string(e.Unit) != e.Meter && !strings.HasSuffix(e.Meter, " "+string(e.Unit)) {
			words = append(words, "in", string(e.Unit))
		}
		if e.ReadAt.DateOnly {
			words = append(words, e.ReadAt.Format(time.DateOnly))
		} else if !e.ReadAt.IsZero() {
			words = append(words, e.ReadAt.UTC().Format(time.RFC3339))
		}
		if e.ServiceCredits.Valid {
			words = append(words, "credits", e.ServiceCredits.Decimal.String())
		}
		if e.ReadingCredit.Valid {
			words = append(words, "less", e.ReadingCredit.Decimal.String())
		}
		if e.Estimated {
			words = append(words, "estimated")
		}
		parts = append(parts, strings.Join(strings.Fields(strings.Join(words, " ")), " "))
	}
	for _, p := range file.Problems {
		parts = append(parts, fmt.Sprintf("%d: %s", p.Line, p.Message()))
	}
	return strings.Join(parts, "; ")
}

// scenario's want may use … for any run of text inside one message.
type scenario struct {
	name, file, want string
	opts             Options
}

func check(t *testing.T, scenarios []scenario) {
	t.Helper()
	for _, s := range scenarios {
		t.Run(s.name, func(t *testing.T) {
			if got := summary([]byte(s.file), s.opts); !fits(got, s.want) {
				t.Errorf("\n got %s\nwant %s", got, s.want)
			}
		})
	}
}

func fits(got, want string) bool {
	head, tail, wild := strings.Cut(want, "…")
	rest, ok := strings.CutPrefix(got, head)
	if !ok || !wild {
		return ok && rest == ""
	}
	for i := 0; i <= len(rest) && !strings.Contains(rest[:i], "; "); i++ {
		if fits(rest[i:], tail) {
			return true
		}
	}
	return false
}

var samples = map[string]string{
	"plain.csv": "EX-1001 HOURS 1250.5 2026-03-15; EX-1002 HOURS 80 2026-03-16; TR-0077 MILES 48211 2026-03-17",
	"one-column-a-meter.csv": "QX7001 BLACK 120400 2026-03-15; QX7001 COLOR 8310 2026-03-15; QX7001 TOTAL 128710 2026-03-15; " +
		"QX7002 TOTAL 55020 2026-03-16",
	"start-and-end.csv":       "QX7003 TOTAL 10500 2026-03-15; QX7003 BLACK 9200 2026-03-15; QX7003 COLOR 1300 2026-03-15",
	"title-rows-two-sets.csv": "QX7004 TOTAL 7400 2026-03-18; QX7004 BLACK 7000 2026-03-18; QX7004 COLOR 400 2026-03-18",
	"p1_btchcpu.dat":          "assess 30417 0001 18250 2026-03-15; assess SN#88-4471 0002 612000 credits 1500; reverse SN#88-4471 0002",
	"iso15143.xml":            "EX-1001 HOURS 1262.25 2026-03-20T02:10:00Z; TR-0078 KM 9120.4 2026-03-19T17:00:00Z",
	"iso15143.json":           "EX-1002 HOURS 93.5 2026-03-20T01:00:00Z",
}

func sample(tb testing.TB, name string) string {
	tb.Helper()
	data, err := os.ReadFile(filepath.Join("testdata", name))
	if err != nil {
		tb.Fatal(err)
	}
	return string(data)
}

func TestSamplesHoweverTheyAreSaved(t *testing.T) {
	utf16 := func(order unicode.Endianness, bom unicode.BOMPolicy) func(string) string {
		return func(text string) string {
			encoded, _ := unicode.UTF16(order, bom).NewEncoder().String(text)
			return encoded
		}
	}
	for how, save := range map[string]func(string) string{
		"as it is":       func(text string) string { return text },
		"UTF-8 mark":     func(text string) string { return "\ufeff" + text },
		"UTF-16LE":       utf16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16BE":       utf16(unicode.BigEndian, unicode.UseBOM),
		"UTF-16 no mark": utf16(unicode.LittleEndian, unicode.IgnoreBOM),
		"CRLF":           strings.NewReplacer("\r\n", "\r\n", "\n", "\r\n").Replace,
		"CR":             strings.NewReplacer("\r\n", "\r", "\n", "\r").Replace,
		"no last end":    strings.TrimSpace,
		"DOS end":        func(text string) string { return text + "\n\n\x1a" },
	} {
		for name, want := range samples {
			text := sample(t, name)
			if got := summary([]byte(save(text)), Options{}); got != want {
				t.Errorf("%s, %s:\n got %s\nwant %s", name, how, got, want)
				continue
			}
			first, _ := Read([]byte(text), Options{})
			if again, _ := Read([]byte(save(text)), Options{}); again.Hash != first.Hash {
				t.Errorf("%s, %s: the file is no longer known by its hash", name, how)
			}
		}
	}
}

func TestEncodings(t *testing.T) {
	const header = "Serial,Hours\n"
	western, _ := charmap.Windows1252.NewEncoder().String(header + "Größe-é,5")
	cyrillic, _ := charmap.Windows1251.NewEncoder().String(header + "Каток,5")
	check(t, []scenario{
		{name: "Windows-1252", file: western, want: "Größe-é HOURS 5"},
		{name: "one stray byte", file: header + "Zoë,5\nRen\xe9,6", want: "Zoë HOURS 5; René HOURS 6"},
		{name: "decomposed accent", file: header + "Zoe\u0308,5", want: "Zoë HOURS 5"},
		{name: "another code page", file: cyrillic, want: "refused: Line 2: …--encoding…"},
		{name: "named code page", file: cyrillic, opts: Options{Options: tablefile.Options{Encoding: "windows-1251"}}, want: "Каток HOURS 5"},
		{name: "unknown name", file: cyrillic, opts: Options{Options: tablefile.Options{Encoding: "klingon"}}, want: "refused: encoding: …"},
		{name: "empty", file: " \r\n", want: "refused: Line 1: The file is empty.…"},
		{name: "old workbook", file: "\xd0\xcf\x11\xe0\xa1\xb1", want: "refused: This is an old .xls…"},
	})
}

func TestLimits(t *testing.T) {
	for name, data := range map[string][]byte{
		"bytes":   make([]byte, tablefile.MaxBytes+1),
		"rows":    []byte("Serial,Hours\n" + strings.Repeat("A,1\n", tablefile.MaxRows)),
		"columns": []byte("Serial,Hours\n" + strings.Repeat("1,", 5000)),
	} {
		if _, err := Read(data, Options{}); !refusal.Is(err, refusal.LimitExceeded) {
			t.Errorf("too many %s: got %v", name, err)
		}
	}
}

func TestJSON(t *testing.T) {
	file, err := Read([]byte(sample(t, "p1_btchcpu.dat")+"A,U7,M01,C5\nX,U7,M01\n"), Options{})
	if err != nil {
		t.Fatal(err)
	}
	var written, got bytes.Buffer
	if err := file.WriteJSON(&written); err != nil {
		t.Fatal(err)
	}
	if err := json.Compact(&got, written.Bytes()); err != nil {
		t.Fatal(err)
	}
	want := `{"format":"LEASEPAK","readings":[` +
		`{"line":1,"equipment":"30417","unitNumber":"30417","meter":"0001","value":"18250","dateOnly":true,"assess":true,"readAt":"2026-03-15T00:00:00Z"},` +
		`{"line":2,"equipment":"SN#88-4471","serial":"SN#88-4471","meter":"0002","value":"612000","assess":true,"credits":"1500","readAt":null}],` +
		`"assessments":[{"line":4,"equipment":"7","unitNumber":"7","meter":"01","assess":true,"credits":"5","readAt":null}],` +
		`"reversals":[{"line":3,"equipment":"SN#88-4471","serial":"SN#88-4471","meter":"0002"}],` +
		`"errors":[{"line":5,"value":"X","message":"\"X\" is not an action. Start the line with A to assess or R to reverse."}],"notes":[]}`
	if got.String() != want {
		t.Errorf("\n got %s\nwant %s", &got, want)
	}
}

func BenchmarkRead(b *testing.B) {
	data := []byte("Serial,Meter,Reading,Date\n")
	for i := range 100_000 {
		data = fmt.Appendf(data, "EX-%06d,HOURS,%d.5,3/%d/2026\n", i, i, 1+i%28)
	}
	for b.Loop() {
		if file, err := Read(data, Options{}); err != nil || len(file.Entries) != 100_000 {
			b.Fatal(err)
		}
	}
}
