package readingfile

import (
	"slices"
	"strings"

	"meterbook/internal/fileformat/tablefile"
)

// currentReadings leaves out the columns of previous readings, and of usage.
func (l *layout) currentReadings(sample []tablefile.Row) []heading {
	all := keep(l.numbers, func(h heading) bool { return !l.isTrip(h) && !l.isPart(h, sample) })
	isMapped := func(h heading) bool { return h.rank == mapped }
	unnamed := func(h heading) bool { return h.meter.key == "" && h.rank > opening }
	switch {
	case slices.ContainsFunc(all, func(h heading) bool { return isMapped(h) && unnamed(h) }):
		all = keep(all, isMapped)
	case slices.ContainsFunc(all, isMapped):
		all = keep(all, func(h heading) bool { return !unnamed(h) })
	case l.first(MeterField) >= 0 && slices.ContainsFunc(all, unnamed):
		all = keep(all, unnamed)
	case slices.ContainsFunc(all, func(h heading) bool { return h.meter.key != "" }):
		// Beside named meters, "Value" is what the machine is worth.
		all = keep(all, func(h heading) bool { return h.meter.key != "" || sureReading(h) })
	}
	paired := slices.ContainsFunc(all, func(h heading) bool { return h.rank == closing }) &&
		slices.ContainsFunc(all, func(h heading) bool { return h.rank <= last })
	best := keep(all, func(h heading) bool {
		outranked, hasOpening := false, false
		for _, other := range all {
			if other.meter.key == h.meter.key && (other.set == h.set || other.rank == mapped) {
				// Beside "Meter Reading", a bare "Value" or "Count" is something else.
				outranked = outranked || other.rank > h.rank || other.rank == h.rank && h.meter.key == "" && sureReading(other) && !sureReading(h)
				hasOpening = hasOpening || other.rank <= last
			}
		}
		// Beside Start and End columns, a plain "Total" is the usage between them.
		return h.rank > opening && !outranked && (!paired || h.rank >= closing || h.rank == plain && hasOpening)
	})
	// Without dates of their own, "Total 1" and "Total 2" are two meters.
	for i, h := range best {
		if h.set != "" && !l.datesSet(h) && l.meterColumn(h) < 0 {
			best[i].meter.key = strings.TrimSpace(h.set + " " + h.meter.key)
		}
	}
	return best
}

var (
	odometerWords = wordSet("odometer odo kilometerstand")
	partWords     = wordSet("copies prints printed")
)

// isTrip is true of Miles or Distance beside an Odometer.
func (l *layout) isTrip(h heading) bool {
	isOdometer := func(h heading) bool { return some(nameWords(h.text), odometerWords) }
	return h.rank == plain && quantityOf(h.meter.key) == Distance && !isOdometer(h) &&
		slices.ContainsFunc(l.numbers, func(other heading) bool { return other.rank > opening && isOdometer(other) })
}

// isPart is true of "Color Copies" beside a higher "Color Total", or beside "Color Prints" and a higher "Color".
func (l *layout) isPart(h heading, sample []tablefile.Row) bool {
	namesPart := func(h heading) bool { return some(nameWords(h.text), partWords) }
	if h.rank == mapped || !namesPart(h) {
		return false
	}
	alike := keep(l.numbers, func(other heading) bool {
		return other.meter.key == h.meter.key && other.rank == h.rank && other.set == h.set
	})
	parts := len(keep(alike, namesPart))
	return slices.ContainsFunc(alike, func(whole heading) bool {
		namesTotal := slices.ContainsFunc(nameWords(whole.text), func(word string) bool { return kindWords[word] == Total })
		return !namesPart(whole) && (namesTotal || parts > 1) && mostlyAtLeast(sample, whole.index, h.index)
	})
}

func sureReading(h heading) bool { return h.specific && tablefile.Key(h.text) != "value" }

func (l *layout) datesSet(reading heading) bool {
	return slices.ContainsFunc(l.dates, func(date heading) bool { return date.set == reading.set })
}

// meterColumn finds the column that names a reading column's meter. A column headed with its
// meter's name needs none, unless it is the only one.
func (l *layout) meterColumn(reading heading) int {
	if reading.meter.key != "" && (reading.rank == mapped || slices.ContainsFunc(l.numbers, func(h heading) bool { return h.meter.key != reading.meter.key })) {
		return -1
	}
	for _, i := range l.indexes(MeterField) {
		if l.headings[i].set == reading.set {
			return i
		}
	}
	return -1
}
