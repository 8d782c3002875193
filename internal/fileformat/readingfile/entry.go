package readingfile

import (
	"cmp"
	"fmt"
	"time"

	"github.com/shopspring/decimal"

	"meterbook/internal/fileformat/tablefile"
)

// fill reads one cell of a row into an entry, with its meter, unit, credits and date.
func (r *tableReader) fill(e *Entry, row tablefile.Row, c readingColumn) (problem *tablefile.Problem) {
	m := r.meterOf(row, c)
	e.Meter, e.MeterLabel = m.key, cmp.Or(row.Cell(c.meterName).Text, c.text)
	cell := row.Cell(c.index)
	switch {
	case cell.Sign != 0 && c.rank != mapped:
		return tablefile.Unreadable(cell.Text, "is formatted as a percentage or as money.", "Format it as a plain number if it is the reading.")
	case cell.Merged:
		return tablefile.Unreadable(cell.Text, "is merged with the reading above it.", "Give each row its own reading.")
	}
	number, problem := r.numbers.Read(c.index, cell)
	if problem != nil {
		return problem
	}
	if e.Unit, problem = r.unitOf(row, m, cell, number); problem != nil {
		return problem
	}
	e.Unit, number.Value = e.Unit.standard(), e.Unit.inStandard(number.Value)
	if e.Meter == "" && e.Unit != Uses {
		e.Meter = string(e.Unit)
	}
	if problem = checkQuantity(cell.Text, number.Value); problem != nil {
		return problem
	}
	e.Value = decimal.NewNullDecimal(number.Value)
	if e.ServiceCredits, problem = r.readCredit(row, r.serviceCredits); problem != nil {
		return problem
	}
	if e.ReadingCredit, problem = r.readCredit(row, r.readingCredit); problem != nil || c.date < 0 {
		return problem
	}
	e.ReadAt, problem = r.readDate(row, c)
	return problem
}

// unitOf takes the unit from the value, the row or the meter's name, which must not disagree.
func (r *tableReader) unitOf(row tablefile.Row, m meterName, cell tablefile.Cell, number tablefile.Number) (Unit, *tablefile.Problem) {
	var ofValue, ofRow Unit
	if number.Suffix != "" {
		if ofValue = unitNamed(number.Suffix); ofValue == "" {
			return "", tablefile.Unreadable(cell.Text, "is not a number.", "Write it in digits, such as 1250.5.")
		}
	}
	if measure := row.Cell(r.measure); !measure.Blank() {
		ofRow = unitNamed(measure.Text)
		// In a row of several meters the unit is that of the distance.
		if len(r.readings) > 1 && m.key != Distance {
			ofRow = ""
		} else if ofRow == "" && (m.key == Distance || m.unit != "" || some(nameWords(measure.Text), otherMeasures)) {
			return "", tablefile.Unreadable(measure.Text, "is not a known unit.", "Write hours, minutes, miles or km.")
		}
	}
	unit := cmp.Or(ofValue, ofRow, m.unit)
	// A meter called Miles may be reported in kilometres, but not in hours.
	if _, fits := Convert(decimal.Zero, unit.standard(), cmp.Or(m.unit, unit).standard(), 0); !fits || ofRow != "" && ofRow != unit {
		return "", tablefile.Unreadable(cell.Text, "is given in two different units.", "Correct the unit or the meter's name.")
	}
	if number.Clock && unit != Hours {
		return "", tablefile.Unreadable(cell.Text, "is a time, but the meter is not named as an hour meter.", "Write it in digits, such as 1250.5.")
	}
	return unit, nil
}

func (r *tableReader) readCredit(row tablefile.Row, column int) (decimal.NullDecimal, *tablefile.Problem) {
	cell := row.Cell(column)
	if cell.Blank() || cell.Merged {
		return decimal.NullDecimal{}, nil
	}
	number, problem := r.numbers.Read(column, cell)
	if problem == nil && (number.Clock || number.Suffix != "" && unitNamed(number.Suffix) == "") {
		problem = tablefile.Unreadable(cell.Text, "is not a number of units.", "Write it in digits, such as 500.")
	}
	return decimal.NullDecimal{Decimal: number.Value, Valid: !number.Value.IsZero()}, cmp.Or(problem, checkQuantity(cell.Text, number.Value))
}

func (r *tableReader) readDate(row tablefile.Row, c readingColumn) (tablefile.Moment, *tablefile.Problem) {
	cell := row.Cell(c.date)
	if cell.Blank() {
		return tablefile.Moment{}, &tablefile.Problem{Cause: fmt.Sprintf("The reading has no date in %q.", r.headings[c.date].text), Cure: "Fill it in, as YYYY-MM-DD."}
	}
	zone := r.zone
	if c.utc {
		zone = time.UTC
	}
	return r.dates.ReadIn(zone, c.date, cell, row.Cell(r.timeOfDay))
}
