package readingfile

import (
	"bufio"
	"encoding/json"
	"errors"
	"io"
	"time"

	"github.com/shopspring/decimal"

	"meterbook/internal/fileformat/tablefile"
	"meterbook/internal/refusal"
)

type entryJSON struct {
	Sheet         string           `json:"sheet,omitempty"`
	Line          int              `json:"line"`
	Equipment     string           `json:"equipment"`
	UnitNumber    string           `json:"unitNumber,omitempty"`
	Serial        string           `json:"serial,omitempty"`
	Identifiers   []string         `json:"identifiers,omitempty"`
	Meter         string           `json:"meter"`
	Value         *decimal.Decimal `json:"value,omitempty"`
	Unit          Unit             `json:"unit,omitempty"`
	DateOnly      bool             `json:"dateOnly,omitempty"`
	Estimated     bool             `json:"estimated,omitempty"`
	Assess        bool             `json:"assess,omitempty"`
	Credits       *decimal.Decimal `json:"credits,omitempty"`
	ReadingCredit *decimal.Decimal `json:"readingCredit,omitempty"`
}

type datedJSON struct {
	entryJSON
	ReadAt *string `json:"readAt"`
}

type problemJSON struct {
	Sheet     string `json:"sheet,omitempty"`
	Line      int    `json:"line"`
	Equipment string `json:"equipment,omitempty"`
	Meter     string `json:"meter,omitempty"`
	Value     string `json:"value,omitempty"`
	Message   string `json:"message"`
}

// Unread is the result for a file that Read refused as a whole. It gives nil for any other error.
func Unread(err error) *File {
	if problem, ok := errors.AsType[*tablefile.Problem](err); ok {
		return &File{Problems: []Problem{{Problem: *problem}}}
	}
	if refused := refusal.From(err); refused != nil {
		return &File{Problems: []Problem{{Problem: tablefile.Problem{Cause: refused.Message}}}}
	}
	return nil
}

// WriteJSON streams the file's content, one item a line.
func (f *File) WriteJSON(w io.Writer) error {
	out := &jsonLists{out: bufio.NewWriter(w)}
	out.raw(`{"format":`)
	out.value(f.Format)
	for _, list := range []struct {
		name  string
		holds func(Entry) bool
	}{
		{"readings", func(e Entry) bool { return e.Value.Valid }},
		{"assessments", func(e Entry) bool { return e.Action == Assess && !e.Value.Valid }},
		{"reversals", func(e Entry) bool { return e.Action == Reverse }},
	} {
		out.open(list.name)
		for _, e := range f.Entries {
			if list.holds(e) {
				out.item(e.json())
			}
		}
		out.raw("]")
	}
	out.open("errors")
	for _, p := range f.Problems {
		out.item(problemJSON{p.Sheet, p.Line, p.Equipment, p.Meter, p.Value, p.Message()})
	}
	out.raw("]")
	out.open("notes")
	for _, note := range f.Notes {
		out.item(note)
	}
	out.raw("]}\n")
	return errors.Join(out.err, out.out.Flush())
}

func (e Entry) json() any {
	given := func(d decimal.NullDecimal) *decimal.Decimal {
		if d.Valid {
			return &d.Decimal
		}
		return nil
	}
	j := entryJSON{Sheet: e.Sheet, Line: e.Line, Equipment: e.Name(), UnitNumber: e.UnitNumber, Serial: e.Serial, Identifiers: e.Others,
		Meter: e.Meter, Value: given(e.Value), Unit: e.Unit, DateOnly: e.ReadAt.DateOnly, Estimated: e.Estimated, Assess: e.Action == Assess,
		Credits: given(e.ServiceCredits), ReadingCredit: given(e.ReadingCredit)}
	switch {
	case e.Action == Reverse:
		return j
	case e.ReadAt.IsZero():
		return datedJSON{j, nil}
	}
	return datedJSON{j, new(e.ReadAt.Format(time.RFC3339))}
}

// jsonLists keeps the first error, so that a run of writes is checked once.
type jsonLists struct {
	out       *bufio.Writer
	separator string
	err       error
}

func (l *jsonLists) raw(text string) {
	if l.err == nil {
		_, l.err = l.out.WriteString(text)
	}
}

func (l *jsonLists) value(v any) {
	encoded, err := json.Marshal(v)
	l.err = errors.Join(l.err, err)
	l.raw(string(encoded))
}

func (l *jsonLists) open(name string) {
	l.raw(",\n\"" + name + `":[`)
	l.separator = "\n  "
}

func (l *jsonLists) item(v any) {
	l.raw(l.separator)
	l.value(v)
	l.separator = ",\n  "
}
