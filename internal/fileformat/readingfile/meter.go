package readingfile

import (
	"regexp"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"meterbook/internal/fileformat/tablefile"
)

// Unit is what a reading is counted in. It is empty when the file does not say.
type Unit string

// The units that a file can name.
const (
	Hours      Unit = "HOURS"
	Minutes    Unit = "MINUTES"
	Miles      Unit = "MILES"
	Kilometres Unit = "KM"
	Uses       Unit = "USES"
)

// No meter counts in these, so their readings are restated as they are read.
const (
	metres  Unit = "METRES"
	seconds Unit = "SECONDS"
)

// standard gives the unit in which an entry has the reading.
func (u Unit) standard() Unit {
	switch u {
	case metres:
		return Kilometres
	case seconds:
		return Hours
	default:
		return u
	}
}

// inStandard restates a value in the standard unit.
func (u Unit) inStandard(value decimal.Decimal) decimal.Decimal {
	const places = 4
	switch u {
	case metres:
		return value.DivRound(decimal.NewFromInt(1000), places)
	case seconds:
		return value.DivRound(decimal.NewFromInt(3600), places)
	default:
		return value
	}
}

// The keys of the kinds of meter that go by many names.
const (
	Black    = "BLACK"
	Color    = "COLOR"
	Total    = "TOTAL"
	Distance = "DISTANCE"
	scan     = "SCAN"
)

// wordsBy indexes lists of words, each filed under what the words mean.
func wordsBy[T comparable](lists map[T]string) map[string]T {
	index := map[string]T{}
	for meaning, list := range lists {
		for word := range strings.FieldsSeq(list) {
			index[word] = meaning
		}
	}
	return index
}

func wordSet(list string) map[string]bool { return wordsBy(map[bool]string{true: list}) }

var unitWords = wordsBy(map[Unit]string{
	Hours:      "h hr hrs hour hours hourmeter smu smr hobbs std stunden betriebsstunden heures horas horometro uren",
	Minutes:    "min mins minute minutes",
	seconds:    "sec secs seconds",
	metres:     "metres",
	Miles:      "mi mile miles",
	Kilometres: "km kms kilometre kilometres kilometer kilometers kilometerstand kilometrage kilometraje",
	Uses:       "use uses page pages pgs copies clicks impressions prints sheets cycles seiten",
})

var kindWords = wordsBy(map[string]string{
	Black:    "bw mono monochrome black blk bk sw schwarz noir negro",
	Color:    "color colour clr col cmyk farbe couleur",
	Total:    "total life lifetime overall gesamt",
	Distance: "odometer odo distance mileage",
	scan:     "scan scans scanned",
})

// pageWords tell that a meter counts whole things, and otherwise add nothing to its name.
var pageWords = wordSet("count counts page pages pgs copies clicks impressions prints printed sheets seiten")

// meterNoise adds nothing to a meter's name.
var meterNoise = wordSet("meter meters mtr counter reading readings read rdg value cumulative obd ecu the of zahler zahlerstand stand compteur releve lectura")

// engineWords add nothing to an hour meter's name: these are the machine's main hours.
var engineWords = wordSet("engine eng operating operation machine run running runtime service")

// joined makes one word of a name that is written in several.
var joined = strings.NewReplacer(" b w ", " bw ", " b and w ", " bw ", " s w ", " bw ", " black white ", " bw ", " black and white ", " bw ",
	" blackwhite ", " bw ", " full color ", " color ", " full colour ", " color ", " fullcolor ", " color ", " s n ", " serial ",
	" a 3 ", " a3 ", " a 4 ", " a4 ", " date time ", " datetime ", " time stamp ", " timestamp ")

// inMetres finds the length, which American spelling does not tell from the dial.
var inMetres = regexp.MustCompile(`(?i)[(\[]\s*(in )?met(er|re)s?\s*[)\]]|\bin met(er|re)s\b|((odo|odometer|distance|mileage)[\W_]*)(meters|mtrs)`)

// nameWords spells out a sign as a word, which keeps "Black %" from being taken for the meter Black.
func nameWords(name string) []string {
	name = inMetres.ReplaceAllString(name, "${4} metres ")
	words := strings.Fields(joined.Replace(" " + strings.Join(tablefile.Words(name), " ") + " "))
	switch tablefile.SignIn(name) {
	case tablefile.Percent:
		return append(words, "percent")
	case tablefile.Currency:
		return append(words, "money")
	default:
		return words
	}
}

// meterName is what a name says about a meter.
type meterName struct {
	key  string
	unit Unit
	// whole is set for a meter that counts pages.
	whole bool
}

// MeterKey reduces a meter's name to what tells it from others, so that "B\W", "Mono count"
// and "black" are one meter, while "A3 black" and "Idle hours" are not BLACK and HOURS.
func MeterKey(name string) string { return nameMeter(nameWords(name)).key }

func nameMeter(words []string) (m meterName) {
	var kinds, rest []string
	for _, word := range words {
		unit, kind := unitWords[word], kindWords[word]
		switch {
		case pageWords[word]:
			m.whole = true
		case unit != "" && unit != Uses:
			m.unit = unit
		case kind != "":
			kinds = append(kinds, kind)
		case !meterNoise[word]:
			rest = append(rest, strings.ToUpper(word))
		}
	}
	slices.Sort(kinds)
	if kinds = slices.Compact(kinds); len(kinds) > 1 || m.unit != "" {
		kinds = slices.DeleteFunc(kinds, func(kind string) bool { return kind == Total || kind == Distance && m.unit != "" })
	}
	if m.unit.standard() == Hours {
		rest = slices.DeleteFunc(rest, func(word string) bool { return engineWords[strings.ToLower(word)] })
	}
	if m.unit != "" {
		kinds = append(kinds, string(m.unit.standard()))
	}
	m.whole = m.unit == "" && !slices.Contains(kinds, Distance) &&
		(m.whole || slices.ContainsFunc(kinds, func(kind string) bool { return kind != Total }))
	if m.key = strings.Join(append(rest, kinds...), " "); m.key == "" && slices.ContainsFunc(words, func(w string) bool { return unitWords[w] == Uses }) {
		m.key = Total
	}
	return m
}

// unitNamed reads a unit of measure such as "hrs" or "kilometres".
func unitNamed(text string) Unit {
	if unit, ok := unitWords[text]; ok {
		return unit
	}
	switch key := tablefile.Key(text); key {
	case "meter", "meters", "metre":
		return metres
	default:
		return unitWords[key]
	}
}

// quantityOf gives one key to all the names of a machine's distance, and one to those of its running time.
func quantityOf(key string) string {
	switch Unit(key) {
	case Miles, Kilometres:
		return Distance
	case Minutes:
		return string(Hours)
	default:
		return key
	}
}

var (
	kilometresInMile = decimal.RequireFromString("1.609344")
	minutesInHour    = decimal.NewFromInt(60)
)

// Convert restates a value in another unit, rounded to so many places. It reports false when
// the units measure different things.
func Convert(value decimal.Decimal, from, to Unit, places int32) (decimal.Decimal, bool) {
	switch {
	case from == to:
		return value, true
	case from == Miles && to == Kilometres:
		return value.Mul(kilometresInMile).Round(places), true
	case from == Kilometres && to == Miles:
		return value.DivRound(kilometresInMile, places), true
	case from == Hours && to == Minutes:
		return value.Mul(minutesInHour).Round(places), true
	case from == Minutes && to == Hours:
		return value.DivRound(minutesInHour, places), true
	}
	return value, false
}
