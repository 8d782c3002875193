package sheet

import (
	"encoding/csv"
	"io"
	"strings"
	"unicode"
)

// Without a byte-order mark Excel reads UTF-8 as the local code page.
const byteOrderMark = "\uFEFF"

type csvFile struct {
	out io.Writer
	// mark comes before the headings.
	mark    string
	rows    *csv.Writer
	columns []Column
	record  []string
}

func newCSV(out io.Writer, columns []Column) *csvFile {
	return &csvFile{out: out, mark: byteOrderMark, columns: columns}
}

func (f *csvFile) start() error {
	if f.rows != nil {
		return nil
	}
	f.rows = csv.NewWriter(f.out)
	f.rows.UseCRLF = true
	if _, err := io.WriteString(f.out, f.mark); err != nil {
		return err
	}
	for _, c := range f.columns {
		f.record = append(f.record, inert(c.Name))
	}
	return f.rows.Write(f.record)
}

func (f *csvFile) Row(cells ...Cell) error {
	if err := f.start(); err != nil {
		return err
	}
	f.record = f.record[:0]
	for _, c := range cells {
		if c.kind == textCell {
			c.text = inert(c.text)
		}
		f.record = append(f.record, c.text)
	}
	return f.rows.Write(f.record)
}

func (f *csvFile) Close() error {
	if err := f.start(); err != nil {
		return err
	}
	f.rows.Flush()
	return f.rows.Error()
}

// formulaStarts includes the full-width forms, which East Asian spreadsheets accept.
const formulaStarts = "=+-@＝＋－＠"

// inert puts an apostrophe before a formula's first character wherever a cell could start. That is
// also after a semicolon, tab or line break, because a spreadsheet set to another separator splits there.
func inert(text string) string {
	if !strings.ContainsAny(text, formulaStarts) {
		return text
	}
	var b strings.Builder
	atStart := true
	for _, r := range text {
		if atStart && strings.ContainsRune(formulaStarts, r) {
			b.WriteByte('\'')
		}
		b.WriteRune(r)
		unseen := r == '"' || unicode.IsSpace(r) || !unicode.IsGraphic(r)
		atStart = strings.ContainsRune(";\t\r\n", r) || atStart && unseen
	}
	return b.String()
}

func (f *csvFile) Discard() {}
