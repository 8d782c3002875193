// Package batch holds the rules of pending readings: it makes rows of a file or a clerk's entries,
// matches them to meters and puts them to a billing book, whose guards judge them. It does no I/O.
package batch

import (
	"cmp"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
	"meterbook/internal/fileformat/readingfile"
	"meterbook/internal/fileformat/tablefile"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// Open lists the statuses of the rows that a check or a posting looks at.
var Open = []rental.BatchRowStatus{rental.RowUnchecked, rental.RowReady, rental.RowWarning, rental.RowException, rental.RowRepeat}

// HeldBack lists the statuses of the exception report, and Accounted those of the audit report.
var (
	HeldBack  = []rental.BatchRowStatus{rental.RowWarning, rental.RowException}
	Accounted = []rental.BatchRowStatus{
		rental.RowUnchecked,
		rental.RowReady,
		rental.RowRepeat,
		rental.RowPassedOver,
		rental.RowPosted,
		rental.RowDropped,
	}
)

var actions = map[readingfile.Action]rental.BatchRowAction{
	readingfile.Record: rental.RecordRow, readingfile.Assess: rental.AssessRow, readingfile.Reverse: rental.ReverseRow,
}

// RowsOf gives the entries and problems of a part of a file as rows, in the file's order, numbered on from
// the rows before. An undated reading is read now.
func RowsOf(file *readingfile.File, before int, now rental.Time, confirmed bool) []*rental.BatchRow {
	rows := make([]*rental.BatchRow, 0, len(file.Entries)+len(file.Problems))
	sheets := map[string]int{}
	keys := map[string]string{}
	for _, e := range file.Entries {
		row := &rental.BatchRow{
			Status:         rental.RowUnchecked,
			Sheet:          label(e.Sheet),
			Line:           new(e.Line),
			Action:         actions[e.Action],
			UnitNumber:     label(e.UnitNumber),
			Serial:         label(e.Serial),
			MeterText:      label(cmp.Or(e.MeterLabel, e.Meter)),
			Measure:        string(e.Unit),
			Estimated:      e.Estimated,
			Credit:         e.ReadingCredit.Decimal,
			ServiceCredits: e.ServiceCredits.Decimal,
			Confirmed:      confirmed,
		}
		for _, other := range e.Others {
			row.Identifiers = append(row.Identifiers, label(other))
		}
		if keyOf(keys, row.MeterText) != e.Meter {
			row.MeterKey = label(e.Meter)
		}
		if e.Value.Valid {
			row.Given = new(e.Value.Decimal)
		}
		switch {
		case e.ReadAt.DateOnly:
			row.On = new(calc.DateOf(e.ReadAt.Time))
		case !e.ReadAt.IsZero():
			row.At = new(rental.TimeOf(e.ReadAt.Time))
		case e.Action == readingfile.Record:
			row.At = &now
		}
		rows = append(rows, row)
	}
	for _, p := range file.Problems {
		row := &rental.BatchRow{
			Sheet:     label(p.Sheet),
			Line:      new(p.Line),
			Action:    rental.RecordRow,
			MeterText: p.Meter,
			Unread:    true,
			Text:      p.Value,
		}
		if p.Equipment != "" {
			row.Identifiers = []string{p.Equipment}
		}
		if file.Format == readingfile.LeasePak {
			row.Action = rental.AssessRow
		}
		hold(row, rental.RowException, ProblemOf(p.Problem), p.Cause, p.Cure)
		rows = append(rows, row)
	}
	for _, row := range rows {
		if _, seen := sheets[row.Sheet]; !seen {
			sheets[row.Sheet] = len(sheets)
		}
	}
	if len(file.Problems) > 0 {
		slices.SortStableFunc(rows, func(a, b *rental.BatchRow) int { return cmp.Or(sheets[a.Sheet]-sheets[b.Sheet], *a.Line-*b.Line) })
	}
	for i, row := range rows {
		row.Position = before + i + 1
	}
	return rows
}

// mostKeysKept bounds the meter keys that are kept worked out, should every row name another meter.
const mostKeysKept = 10_000

// ProblemOf classes what a file's reader refused.
func ProblemOf(p tablefile.Problem) rental.ImportProblem {
	if p.Ambiguous {
		return rental.Ambiguous
	}
	return rental.Unreadable
}

// label copies a name, so that the row does not keep the whole file in memory, and cuts one that no unit could have.
func label(text string) string {
	if len(text) > 4*rental.MaxName {
		return tablefile.Shorten(text)
	}
	return strings.Clone(text)
}

func keyOf(known map[string]string, name string) string {
	key, ok := known[name]
	if !ok {
		key = readingfile.MeterKey(name)
		if len(known) < mostKeysKept {
			known[name] = key
		}
	}
	return key
}

// NewRow makes a row of a keyed reading.
func NewRow(in rental.BatchRowInput, position int, now rental.Time) (*rental.BatchRow, error) {
	if in.MeterID == nil && in.UnitNumber == nil {
		return nil, refusal.Invalid("meterId", "Name the meter: by meterId, or by unitNumber.")
	}
	row := &rental.BatchRow{Position: position, Action: rental.RecordRow, At: &now}
	err := Change(row, rental.BatchRowChangeInput{MeterID: in.MeterID, UnitNumber: in.UnitNumber, Meter: in.Meter, Value: &in.Value,
		ReadAt: in.ReadAt, ReadOn: in.ReadOn, Reason: in.Reason, MeterOutEnd: in.MeterOutEnd, MeterInStart: in.MeterInStart,
		Credit: &in.Credit, ServiceCredits: &in.ServiceCredits})
	row.Confirmed = in.Confirm
	return row, err
}

// Change edits a row and leaves it unchecked.
func Change(row *rental.BatchRow, in rental.BatchRowChangeInput) error {
	if err := checkChange(row, in); err != nil {
		return err
	}
	if in.MeterID != nil || in.UnitNumber != nil || in.Meter != nil {
		row.MeterID, row.OtherSerial, row.Siblings = in.MeterID, "", false
	}
	if in.UnitNumber != nil {
		row.UnitNumber, row.Serial, row.Identifiers = "", "", []string{strings.TrimSpace(*in.UnitNumber)}
	}
	if in.Meter != nil {
		row.MeterText, row.MeterKey = strings.TrimSpace(*in.Meter), ""
	}
	if in.Value != nil {
		row.Given, row.Measure = in.Value, ""
	}
	if in.ReadAt != nil || in.ReadOn != nil {
		row.At, row.On = in.ReadAt, in.ReadOn
	}
	if in.ClearReason || in.Reason != nil && *in.Reason != rental.NewMeter {
		row.Reason, row.MeterOutEnd, row.MeterInStart = nil, nil, nil
	}
	row.Reason = cmp.Or(in.Reason, row.Reason)
	row.MeterOutEnd = cmp.Or(in.MeterOutEnd, row.MeterOutEnd)
	row.MeterInStart = cmp.Or(in.MeterInStart, row.MeterInStart)
	row.Credit = *cmp.Or(in.Credit, &row.Credit)
	row.ServiceCredits = *cmp.Or(in.ServiceCredits, &row.ServiceCredits)

	// What was found or confirmed of the old values says nothing of the new.
	row.Status, row.RowOutcome = rental.RowUnchecked, rental.RowOutcome{}
	row.Confirmed = false
	row.Unread, row.Text = false, ""
	return nil
}

func checkChange(row *rental.BatchRow, in rental.BatchRowChangeInput) error {
	switch {
	case in.MeterID != nil && (in.UnitNumber != nil || in.Meter != nil):
		return refusal.Invalid("meterId", "The meter is named twice. Give meterId, or unitNumber and meter.")
	case in.ReadAt != nil && in.ReadOn != nil:
		return refusal.Invalid("readOn", "The time is given twice. Give readAt or readOn.")
	case in.Reason != nil && *in.Reason == rental.Correction:
		return refusal.Invalid("reason", "A batch corrects no earlier reading. Correct that one by itself, then check the batch again.")
	case row.Unread && row.Action != rental.RecordRow:
		return refusal.Invalid("position",
			"This LeasePak line could not be read. Drop it, and import the mended line in a file of its own.")
	case row.Unread && (in.Value == nil || in.ReadAt == nil && in.ReadOn == nil):
		return refusal.Invalid("value", "This row could not be read. Give both its value and its date.")
	case row.Action == rental.ReverseRow && (in.Value != nil || in.ServiceCredits != nil):
		return refusal.Invalid("value", "A reversal has no reading and no credits. Change only its meter, or drop it.")
	}
	name := func(field string, text *string) error {
		if text == nil {
			return nil
		}
		return rental.CheckName(field, *text)
	}
	quantity := func(field string, d *decimal.Decimal) error { return calc.IfGiven(calc.CheckQuantity, field, d) }
	return refusal.First(
		name("unitNumber", in.UnitNumber),
		name("meter", in.Meter),
		quantity("value", in.Value),
		quantity("meterOutEnd", in.MeterOutEnd),
		quantity("meterInStart", in.MeterInStart),
		quantity("credit", in.Credit),
		quantity("serviceCredits", in.ServiceCredits),
	)
}

func hold(row *rental.BatchRow, status rental.BatchRowStatus, problem rental.ImportProblem, cause, cure string) {
	row.Status, row.Problem, row.Cause, row.Cure = status, &problem, cause, cure
}

// CauseAndCure parts a refusal's message, whose last sentence is its cure.
func CauseAndCure(message string) (cause, cure string) {
	if at := strings.LastIndex(message, ". "); at >= 0 {
		return message[:at+1], message[at+2:]
	}
	return message, ""
}
