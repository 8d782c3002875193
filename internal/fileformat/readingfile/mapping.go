package readingfile

import (
	"slices"
	"strings"

	"meterbook/internal/fileformat/tablefile"
	"meterbook/internal/refusal"
)

// Field is what a column holds.
type Field string

// The fields that a mapping can give a column.
const (
	UnitNumberField     Field = "UNIT_NUMBER"
	SerialField         Field = "SERIAL"
	MeterField          Field = "METER"
	ReadingField        Field = "READING"
	DateField           Field = "DATE"
	TimeField           Field = "TIME"
	MeasureField        Field = "MEASURE"
	EstimatedField      Field = "ESTIMATED"
	ServiceCreditsField Field = "SERVICE_CREDITS"
	ReadingCreditField  Field = "READING_CREDIT"
	IgnoreField         Field = "IGNORE"
)

var fields = []Field{UnitNumberField, SerialField, MeterField, ReadingField, DateField, TimeField, MeasureField,
	EstimatedField, ServiceCreditsField, ReadingCreditField, IgnoreField}

// Column says what one column holds, where its heading is not a usual one.
type Column struct {
	// Header is the heading, or "#3" for the third column.
	Header string `json:"header"`
	Field  Field  `json:"field"`
	// Meter names the meter whose readings a READING column holds.
	Meter string `json:"meter,omitempty"`
}

// ParseColumn reads the command line's form: "Geräte-ID=serial", or "Z1=reading:Black".
func ParseColumn(text string) (Column, error) {
	if at := strings.LastIndexByte(text, '='); at > 0 {
		name, meter, _ := strings.Cut(text[at+1:], ":")
		for _, field := range fields {
			if tablefile.Key(name) == tablefile.Key(string(field)) {
				return Column{Header: strings.TrimSpace(text[:at]), Field: field, Meter: strings.TrimSpace(meter)}, nil
			}
		}
	}
	return Column{}, refusal.Invalid("map", "%.80q is not HEADING=FIELD. The fields are unit-number, serial, meter, reading, "+
		"reading:METER, date, time, measure, estimated, service-credits, reading-credit and ignore.", text)
}

// CheckMapping refuses a mapping that no file could fit.
func CheckMapping(mapping []Column) error {
	const mostColumns, longest = 100, 200
	if len(mapping) > mostColumns {
		return refusal.New(refusal.LimitExceeded, "columns", "A mapping has at most %d columns.", mostColumns)
	}
	for i, c := range mapping {
		var err error
		switch {
		case c.key() == "" || len(c.Header) > longest || len(c.Meter) > longest:
			err = refusal.Invalid("header", "Give the column's heading, in at most %d characters, or its position, such as #3.", longest)
		case !slices.Contains(fields, c.Field):
			err = refusal.Invalid("field", "%.40q is not a field that a column can hold.", c.Field)
		case c.Meter != "" && c.Field != ReadingField:
			err = refusal.Invalid("meter", "Only a reading column names a meter.")
		case slices.ContainsFunc(mapping[:i], func(other Column) bool { return other.key() == c.key() }):
			err = refusal.Invalid("header", "The column %q is mapped twice. Keep one.", c.Header)
		}
		if err != nil {
			return refusal.Within(err, "columns", i)
		}
	}
	return nil
}

func (c Column) key() string { return tablefile.ColumnKey(c.Header) }

// byPosition reports whether a mapping can read a file with no header at all.
func byPosition(mapping []Column) bool {
	has := func(wanted ...Field) bool {
		return slices.ContainsFunc(mapping, func(c Column) bool { return slices.Contains(wanted, c.Field) })
	}
	return has(UnitNumberField, SerialField) && has(ReadingField) && !slices.ContainsFunc(mapping, func(c Column) bool { return tablefile.Position(c.Header) < 0 })
}
