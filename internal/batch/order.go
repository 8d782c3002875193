package batch

import (
	"cmp"
	"slices"
	"time"

	"meterbook/internal/calc"
	"meterbook/internal/fileformat/readingfile"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// MaxRowsOfMeter bounds the work of the guards, which look through a meter's readings for each new one.
const MaxRowsOfMeter = 10_000

// MeterCounts has the number of a file's rows for each meter.
type MeterCounts map[rental.ID]int

// Add refuses a file with too many rows for one meter.
func (counts MeterCounts) Add(rows []*rental.BatchRow) error {
	for _, row := range rows {
		if row.MeterID == nil {
			continue
		}
		counts[*row.MeterID]++
		if counts[*row.MeterID] > MaxRowsOfMeter {
			return refusal.New(refusal.LimitExceeded, "file",
				"%s has more than 10,000 readings of one meter. Split them over several files.", row.EquipmentText())
		}
	}
	return nil
}

// Place is a stored row's position, and its meter or 0.
type Place struct {
	Position int
	Meter    rental.ID
}

// Portions parts the positions of matched rows into lists that fit in memory, in the order of Chunks.
// A meter's rows stay together. It sorts the places.
func Portions(places []Place) (portions [][]int) {
	const size = RowsInMemory / 3
	slices.SortFunc(places, func(a, b Place) int { return cmp.Compare(a.Meter, b.Meter) })
	for i, place := range places {
		startsPortion := i == 0 || len(portions[len(portions)-1]) >= size && place.Meter != places[i-1].Meter
		if startsPortion {
			portions = append(portions, nil)
		}
		portions[len(portions)-1] = append(portions[len(portions)-1], place.Position)
	}
	return portions
}

// Chunks puts matched rows in the order that they are posted in, and cuts them into parts of about a size.
// A meter's rows stay in one part, oldest first or in LeasePak's own order, and so as a rule do a unit's.
func Chunks(rows []*rental.BatchRow, format rental.ReadingBatchFormat, zone *time.Location, size int) [][]*rental.BatchRow {
	type sortable struct {
		meter rental.ID
		at    rental.Time
		row   *rental.BatchRow
	}
	days, byTime := dayEnds{}, format != rental.ReadingBatchFormat(readingfile.LeasePak)
	sorted := make([]sortable, len(rows))
	for i, row := range rows {
		sorted[i] = sortable{meter: *row.MeterID, row: row}
		if byTime && row.At != nil {
			sorted[i].at = *row.At
		} else if byTime && row.On != nil {
			sorted[i].at = days.of(*row.On, zone).last
		}
	}
	slices.SortFunc(sorted, func(a, b sortable) int {
		return cmp.Or(cmp.Compare(a.meter, b.meter), cmp.Compare(a.at, b.at), a.row.Position-b.row.Position)
	})
	var chunks [][]*rental.BatchRow
	var chunk []*rental.BatchRow
	for i, s := range sorted {
		if len(chunk) >= size && s.meter != sorted[i-1].meter {
			startsAnotherUnit := s.row.EquipmentText() != sorted[i-1].row.EquipmentText()
			if startsAnotherUnit || len(chunk) >= 2*size {
				chunks = append(chunks, chunk)
				chunk = nil
			}
		}
		chunk = append(chunk, s.row)
	}
	if len(chunk) > 0 {
		chunks = append(chunks, chunk)
	}
	if !byTime { // the lines of a pool's meters build on each other
		for _, chunk := range chunks {
			slices.SortFunc(chunk, func(a, b *rental.BatchRow) int { return a.Position - b.Position })
		}
	}
	return chunks
}

// daySpan is a day's first and last second.
type daySpan struct{ first, last rental.Time }

// dayEnds remembers days, since thousands of rows share one.
type dayEnds map[calc.Date]daySpan

func (d dayEnds) of(day calc.Date, zone *time.Location) daySpan {
	span, known := d[day]
	if !known {
		span = daySpan{rental.TimeOf(day.Start(zone)), rental.TimeOf(day.AddDays(1).Start(zone)) - 1}
		d[day] = span
	}
	return span
}

// Needs says what a book must hold for some rows.
func Needs(rows []*rental.BatchRow, zone *time.Location, now rental.Time) (meters []rental.ID, since rental.Time, history bool) {
	days := dayEnds{}
	since = now
	for _, row := range rows {
		if row.MeterID == nil {
			continue
		}
		meters = append(meters, *row.MeterID)
		// An assessment may credit, or share the allowance of the period before, so it looks back too.
		history = history || row.Action == rental.ReverseRow || row.Action == rental.AssessRow
		if row.At != nil {
			since = min(since, *row.At)
		} else if row.On != nil {
			since = min(since, days.of(*row.On, zone).first)
		}
	}
	slices.Sort(meters)
	return slices.Compact(meters), max(since, 1), history
}
