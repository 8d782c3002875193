package readingfile

import (
	"fmt"
	"slices"

	"meterbook/internal/fileformat/tablefile"
)

// dateColumn finds the one date that belongs to a reading column. Its index is negative if there is none.
func (l *layout) dateColumn(reading heading, sample []tablefile.Row) (heading, *tablefile.Problem) {
	best, tied, top := heading{index: -1}, false, 0
	for _, date := range l.dates {
		// A printer monitor calls its visit a scan, so that word need not mean the scanner's meter.
		if date.meter.key == scan && reading.meter.key != scan {
			date.meter, date.weak = meterName{}, true
		}
		switch score := l.dateScore(date, reading); {
		case score > top:
			best, tied, top = date, false, score
		case score == top && score > 0:
			tied = true
		}
	}
	if best.index >= 0 && !tied {
		return best, nil
	}
	none := heading{index: -1}
	all := keep(l.headings, func(h heading) bool {
		return h.field == DateField || h.field == "" && mostCells(sample, h.index, tablefile.LooksLikeDate)
	})
	switch {
	case tied:
		return none, askForDate("More than one column could be the date of the readings.", all, sample)
	case slices.ContainsFunc(l.dates, func(date heading) bool { return date.set != "" }):
		return none, &tablefile.Problem{
			Cause: fmt.Sprintf("%q has no date column, though another set of readings has.", reading.text),
			Cure:  "Add its date, or name the column with --map 'HEADING=date'.",
		}
	case slices.ContainsFunc(all, func(h heading) bool { return h.field == "" }):
		return none, askForDate("No column is headed as the date of the readings.", all, sample)
	}
	return none, nil
}

// dateScore says how surely a date is a reading's. It is 0 for the date of something else.
func (l *layout) dateScore(date, reading heading) int {
	datesPrevious := date.rank == last && !date.weak && reading.rank != last &&
		slices.ContainsFunc(l.numbers, func(h heading) bool { return h.rank == last })
	ofAnotherSet := date.set != "" && date.set != reading.set
	ofAnotherMeter := date.meter.key != "" && !sameKind(date.meter, reading.meter)
	if date.rank == opening || datesPrevious || ofAnotherSet || ofAnotherMeter {
		return 0
	}
	score := 1
	// Each test outweighs all those after it.
	for _, passed := range []bool{
		date.rank == mapped,
		!date.weak,
		date.set != "",
		date.meter.key != "",
		date.rank != last || reading.rank == last,
		date.specific,
		date.rank == reading.rank,
	} {
		if score *= 2; passed {
			score++
		}
	}
	return score
}

// askForDate lists every column of dates, and favours none: the first is often the day the machine was installed.
func askForDate(doubt string, dates []heading, sample []tablefile.Row) *tablefile.Problem {
	name := "HEADING"
	if len(dates) == 1 {
		name = tablefile.ColumnName(dates[0].text, dates[0].index)
	}
	return &tablefile.Problem{
		Ambiguous: true,
		Cause:     fmt.Sprintf("%s These hold dates: %s.", doubt, listColumns(dates, sample)),
		Cure:      fmt.Sprintf("Give --map '%s=date' for the day the meters were read, or --map '%[1]s=ignore' for any other day.", name),
	}
}

// sameKind lets "Odometer Date" go with "Odometer (km)".
func sameKind(a, b meterName) bool {
	return a.key == b.key || a.key == Distance && quantityOf(b.key) == Distance
}
