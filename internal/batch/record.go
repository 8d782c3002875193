package batch

import (
	"fmt"

	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
	"meterbook/internal/fileformat/readingfile"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// record gives the reading that the row added or, with a repeat, the one that it repeats.
func (p *Pass) record(row *rental.BatchRow, m *rental.Meter, note string) (*rental.Reading, error) {
	value := *row.Given
	if from, to := readingfile.Unit(row.Measure), units[m.Kind]; from != "" && from != to {
		converted, ok := readingfile.Convert(value, from, to, int32(m.Precision))
		if !ok {
			return nil, exception(rental.UnknownMeter, "Name another meter, or correct the unit.",
				"The reading is in %s, but %s counts %s.", rental.MeterKind(from).Word(), m.Name, m.Kind.Word())
		}
		value, row.Converted = converted, &converted
	}
	// A value that a clerk has typed over the tracker's has no measure, and is the dial's already.
	isTracked := p.source() == rental.FromTelematics && row.Measure != ""
	if isTracked && m.TrackerOffset != nil {
		value = withOffset(value, m)
		row.Converted = new(value)
	}
	at, known, err := p.place(row, m, value)
	if row.At == nil {
		row.PlacedAt = &at
	}
	if err != nil {
		return known, err
	}
	previous := m.Opening
	if before := p.book.ReadingAt(m.ID, at); before != nil {
		previous = before.Value
	}
	row.Previous = &previous
	var r *rental.Reading
	if row.Estimated {
		r, err = p.book.Estimate(rental.ReadingEstimateInput{MeterID: m.ID, ReadAt: &at, Value: &value})
	} else {
		r, err = p.book.Record(m.ID, rental.ReadingInput{Value: value, ReadAt: &at, Source: p.source(), Reason: row.Reason,
			MeterOutEnd: row.MeterOutEnd, MeterInStart: row.MeterInStart, Credit: row.Credit, Note: note, Confirm: row.Confirmed})
	}
	switch {
	case refusal.Is(err, refusal.NeedsConfirmation):
		if row.Reason == nil {
			row.Usage = new(value.Sub(previous))
		}
		// One confirmation answers every warning, so all must be shown.
		if own := p.warning(row, at); own != nil {
			err = refusal.New(refusal.NeedsConfirmation, "", "%s %s", own.cause, refusal.From(err).Message)
		}
		return nil, err
	case err != nil:
		return nil, err
	}
	row.Cause, row.Usage = r.Warning, new(r.UsedSince(previous))
	return r, p.warn(row, at)
}

func (p *Pass) source() rental.ReadingSource {
	if p.Batch.FromCustomers {
		return rental.FromCustomer
	}
	switch p.Batch.Format {
	case rental.Keyed:
		return rental.FromCounter
	case rental.ReadingBatchFormat(readingfile.TelematicsXML), rental.ReadingBatchFormat(readingfile.TelematicsJSON):
		return rental.FromTelematics
	default:
		return rental.FromImport
	}
}

// place gives a reading its instant, or the reading that it repeats. A day with no time ends at
// midnight or now, or just before a higher count that was read at a known time of that day.
func (p *Pass) place(row *rental.BatchRow, m *rental.Meter, value decimal.Decimal) (rental.Time, *rental.Reading, error) {
	span := daySpan{p.book.Now, p.book.Now}
	switch {
	case row.At != nil:
		span = daySpan{*row.At, *row.At}
	case row.On != nil:
		span = p.days.of(*row.On, p.zone)
	case row.PlacedAt != nil:
		span = daySpan{*row.PlacedAt, *row.PlacedAt}
	}
	// A sender's clock may be a little ahead.
	const leeway = 60 * 60
	if span.first > p.book.Now+leeway {
		return span.last, nil, exception(rental.FutureDate,
			"Check the date, and the order of its day and month.", "%s is in the future.", p.when(row, span.first))
	}
	at := max(min(span.last, p.book.Now), span.first)
	for r := p.book.ReadingAt(m.ID, span.last); r != nil && r.ReadAt >= span.first; r = p.book.ReadingAt(m.ID, r.ReadAt-1) {
		switch {
		case r.Value.Equal(value) && (row.Credit.IsZero() || row.Credit.Equal(r.Credit)):
			return r.ReadAt, r, repeat("The meter already has this reading.")
		case row.Reason != nil || row.Line == nil && row.On == nil:
		case row.On == nil:
			return at, nil, exception(rental.ConflictingReading, "Drop this row, or correct that reading.",
				"The meter already reads %s at this very time.", calc.Units(r.Value))
		case r.ReadAt == span.last:
			return at, nil, exception(rental.ConflictingReading, "Give the row a time of day, drop it, or correct that reading.",
				"The meter already reads %s for this day.", calc.Units(r.Value))
		case r.Value.GreaterThan(value) && r.ReadAt > span.first && r.Source != rental.FromImport:
			at = r.ReadAt - 1
		}
	}
	if row.Estimated {
		for _, r := range p.book.Readings {
			inSpan := span.first <= r.ReadAt && r.ReadAt <= span.last
			if inSpan && r.MeterID == m.ID && r.Estimated() && r.Value.Equal(value) {
				return r.ReadAt, r, repeat("The meter already has this estimate.")
			}
		}
	}
	return at, nil, nil
}

func (p *Pass) when(row *rental.BatchRow, at rental.Time) string {
	if row.On != nil {
		return row.On.Long()
	}
	return at.In(p.zone).Format("2 Jan 2006 15:04")
}

// warning tells what only a file can get wrong. The book's guards do the rest.
func (p *Pass) warning(row *rental.BatchRow, at rental.Time) *held {
	switch days := int((p.Batch.CreatedAt - at) / rental.Day); {
	case row.OtherSerial != "":
		unit := p.book.Equipment[*p.book.Meters[*row.MeterID].EquipmentID]
		return &held{rental.RowWarning, rental.SerialMismatch,
			fmt.Sprintf("Unit %s has the serial %s, not %s.", unit.UnitNumber, row.OtherSerial, row.Serial),
			"Check that it is the same machine, and confirm it."}
	case p.Batch.StaleAfterDays > 0 && days > p.Batch.StaleAfterDays:
		return &held{rental.RowWarning, rental.StaleDate,
			fmt.Sprintf("%s is %d days ago.", p.when(row, at), days),
			"Check the date and confirm it, or allow older readings with --stale-days."}
	}
	return nil
}

func (p *Pass) warn(row *rental.BatchRow, at rental.Time) error {
	switch h := p.warning(row, at); {
	case h == nil:
	case !row.Confirmed:
		return h
	default:
		p.book.Warnings = append(p.book.Warnings, rental.Warning{Message: h.cause})
	}
	return nil
}
