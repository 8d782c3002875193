package readingfile

import (
	"cmp"
	"encoding/json"
	"errors"
	"io"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"meterbook/internal/fileformat/tablefile"
	"meterbook/internal/refusal"
	"meterbook/internal/tempfile"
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

// JSONReport gathers a file's content, a part at a time, to write it as JSON with one item a line.
// The zero value is ready to use, and must be closed.
type JSONReport struct {
	readings, assessments, reversals, errors, notes jsonList
}

// Add takes a part's entries and problems.
func (r *JSONReport) Add(part *File) error {
	var readings, assessments, reversals, problems []any
	for _, e := range part.Entries {
		switch {
		case e.Action == Reverse:
			reversals = append(reversals, e.json())
		case e.Value.Valid:
			readings = append(readings, e.json())
		case e.Action == Assess:
			assessments = append(assessments, e.json())
		}
	}
	for _, p := range part.Problems {
		problems = append(problems, problemJSON{p.Sheet, p.Line, p.Equipment, p.Meter, p.Value, p.Message()})
	}
	return cmp.Or(r.readings.add(readings), r.assessments.add(assessments), r.reversals.add(reversals), r.errors.add(problems))
}

// Finish writes the report, with the file's format and notes.
func (r *JSONReport) Finish(w io.Writer, file *File) error {
	for _, note := range file.Notes {
		if err := r.notes.add([]any{note}); err != nil {
			return err
		}
	}
	text := strings.NewReader
	_, err := io.Copy(w, io.MultiReader(
		text(`{"format":"`+string(file.Format)+`"`),
		text(",\n\"readings\":["), r.readings.Reader(),
		text("],\n\"assessments\":["), r.assessments.Reader(),
		text("],\n\"reversals\":["), r.reversals.Reader(),
		text("],\n\"errors\":["), r.errors.Reader(),
		text("],\n\"notes\":["), r.notes.Reader(),
		text("]}\n")))
	return err
}

// Close gives back the disk space that a long report took.
func (r *JSONReport) Close() error {
	return errors.Join(r.readings.Close(), r.assessments.Close(), r.reversals.Close(), r.errors.Close(), r.notes.Close())
}

// WriteJSON writes the report of a file that was read whole.
func (f *File) WriteJSON(w io.Writer) error {
	var report JSONReport
	err := report.Add(f)
	if err == nil {
		err = report.Finish(w, f)
	}
	return errors.Join(err, report.Close())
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

// jsonList is the inside of a JSON array.
type jsonList struct{ tempfile.Buffer }

func (l *jsonList) add(items []any) error {
	var text []byte
	for _, item := range items {
		encoded, err := json.Marshal(item)
		if err != nil {
			return err
		}
		if l.Size() > 0 || len(text) > 0 {
			text = append(text, ',')
		}
		text = append(text, "\n  "...)
		text = append(text, encoded...)
	}
	_, err := l.Write(text)
	return err
}
