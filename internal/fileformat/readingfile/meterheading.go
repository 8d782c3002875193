package readingfile

import "slices"

// MeterHeading is what a heading such as "B/W Allowance" says of a meter, for tables that are not of readings.
type MeterHeading struct {
	// Key is as MeterKey gives it. It is empty if the heading names no meter.
	Key string
	// Unit is empty for a distance that names none, and for a unit that no meter counts in.
	Unit Unit
	// Rest are the words that say nothing of the meter, such as "allowance".
	Rest []string
}

// ReadMeterHeading parts a heading into the name of a meter and the rest.
func ReadMeterHeading(text string) MeterHeading {
	words := nameWords(text)
	m := nameMeter(keep(words, namesMeter))
	heading := MeterHeading{Key: m.key, Unit: m.unit, Rest: slices.DeleteFunc(words, namesMeter)}
	switch {
	case m.unit != m.unit.standard():
		heading.Unit = ""
	case m.whole || m.key == Total:
		heading.Unit = Uses
	}
	return heading
}
