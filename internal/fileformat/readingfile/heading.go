package readingfile

import (
	"cmp"
	"slices"
	"strings"

	"meterbook/internal/fileformat/tablefile"
)

// rank orders columns that give the same thing: an End reading beats a plain one, and a Start
// reading is never the reading.
type rank uint8

const (
	opening rank = iota
	// last is the reading in a report that has no other, and the previous one in a report that has.
	last
	plain
	closing
	mapped
)

var rankWords = wordsBy(map[rank]string{
	opening: "start starting begin beginning opening previous prev prior old out initial from",
	last:    "last",
	closing: "end ending current curr cur present new now closing final latest in to",
})

// heading is what a column's name says.
type heading struct {
	index int
	text  string
	field Field
	rank  rank
	meter meterName
	// set is the number of "Total Meter 2" and "Meter Date 2".
	set string
	// specific marks "Reading Date" against "Date", and "Meter Name" against "Type".
	specific bool
	// weak marks a date or an identifier that counts only where there is no better, as "Last Seen" and "Vehicle Name" do.
	weak bool
	utc  bool
}

var (
	numberWords = wordSet("number no num nr nbr id code nummer numero n")
	unitNouns   = wordSet("unit equipment equip eq asset machine device vehicle fleet tag stock plant truck copier printer gerat gerate maschine")
	labelNouns  = wordSet("equipment machine device vehicle fleet plant truck copier printer gerat maschine")
	serialWords = wordSet("serial serialno serialnumber sn vin pin seriennummer serien serie seriennr")
	makerWords  = wordSet("mfr mfg manufacturer oem product de")
	dateWords   = wordSet("date datetime timestamp dated datum fecha ablesedatum day")
	whenWords   = wordSet("at on as of taken time utc gmt local period collected collection reported report updated update captured entered")
	// nameNouns follow a unit noun in a column that may hold a unit number, or only a description.
	nameNouns  = wordSet("name nickname label ref reference")
	plateWords = wordSet("registration reg rego plate license licence")
	// contactWords tell when a monitoring system last heard from a machine, which is when it read the meters.
	contactWords = wordSet("monitor monitoring monitored poll polled seen sync synced communication communicated audit " +
		"recorded measured snapshot logged entry upload uploaded response")
	// meterQualifiers may stand in a meter column's name. Any other word, as in "Hours used" or
	// "Black toner", makes the column something else.
	meterQualifiers = wordSet("a3 a4 large small ledger letter print copy fax duplex pto idle aux")
)

var namedFields = wordsBy(map[Field]string{
	MeterField: "metername meterid metertype meterkind metercode meternumber meterno meterdescription meterlabel meterdesc " +
		"countername counterid countertype countercode zahlerart zahlertyp",
	MeasureField:        "uom units measure unitofmeasure unitofmeasurement meterunit meterunits readingunit readingunits odometerunits distanceunit einheit",
	TimeField:           "time readtime readingtime timeofday uhrzeit",
	EstimatedField:      "estimated estimate isestimate isestimated readingtype readtype",
	ServiceCreditsField: "servicecredit servicecredits",
	ReadingCreditField:  "readingcredit readingcredits metercredit testcopies spoils spoilage",
})

// vagueFields are names that hold the field unless the content, or a better column, says otherwise.
var vagueFields = wordsBy(map[Field]string{MeterField: "meter counter zahler compteur type kind", UnitNumberField: "id"})

func readHeading(index int, text string) heading {
	h := heading{index: index, text: text, rank: plain}
	if len(text) > 100 {
		return h
	}
	withoutFormat, order := tablefile.CutDateFormat(text)
	words := nameWords(withoutFormat)
	if order != "" && !some(words, dateWords) {
		words = append(words, "date")
	}
	if at := slices.IndexFunc(words, isSetNumber); at >= 0 {
		h.set = strings.TrimLeft(words[at], "0")
		words = slices.Delete(words, at, at+1)
	}
	key := strings.Join(words, "")
	switch {
	case len(words) == 0:
	case namedFields[key] != "":
		h.field, h.specific = namedFields[key], true
	case vagueFields[key] != "":
		h.field = vagueFields[key]
	case only(words, serialWords, numberWords, unitNouns, makerWords) && some(words, serialWords):
		h.field, h.specific = SerialField, true
	case only(words, unitNouns, numberWords) && some(words, unitNouns):
		h.field, h.specific = UnitNumberField, some(words, numberWords) || strings.Contains(text, "#")
	case only(words, unitNouns, numberWords, nameNouns) && some(words, unitNouns),
		only(words, unitNouns, numberWords, plateWords) && some(words, plateWords):
		h.field, h.weak = UnitNumberField, true
	default:
		h.readDateOrReading(words)
	}
	return h
}

// isSetNumber is false for the scale of "Pages (000)" and "Distance (100 km)".
func isSetNumber(word string) bool {
	return len(word) <= 3 && word[0] >= '0' && word[0] <= '9' && !strings.HasSuffix(word, "00")
}

func (h *heading) readDateOrReading(words []string) {
	var named []string
	timely := false
	for i, word := range words {
		r, ranked := rankWords[word]
		switch {
		case word == "in" && i+1 < len(words) && unitWords[words[i+1]] != "":
		case ranked && (h.rank == plain || r < h.rank):
			h.rank = r
		case ranked:
		case dateWords[word] || whenWords[word] && word != "of":
			timely = true
		case contactWords[word], word == "contact" && h.rank == last:
			timely, h.weak = true, true
		case namesMeter(word):
			named = append(named, word)
		default:
			return
		}
	}
	h.meter = nameMeter(named)
	h.specific = some(named, meterNoise)
	dated := some(words, dateWords) && (len(words) == 1 || !slices.Contains(words, "day"))
	// "Read at", "As of" and "Period end" are dates. "Period total" and "Run time" are not.
	switch ending := words[len(words)-1]; {
	case dated, timely && h.meter.key == "" && (ending == "at" || ending == "on" || ending == "utc" || words[0] == "as" || words[0] == "period" && h.rank != plain),
		len(words) == 2 && words[0] == "last" && (ending == "updated" || ending == "reported" || ending == "update" || ending == "collected"),
		h.weak && h.meter.key == "" && (h.rank != plain || ending == "time"):
		h.field, h.utc = DateField, slices.Contains(words, "utc") || slices.Contains(words, "gmt")
		if some(named, engineWords) && h.meter.unit.standard() != Hours {
			h.field = ""
		}
	case timely:
	case len(named) > 0 && !only(named, engineWords, meterQualifiers) && (h.meter.unit.standard() == Hours || !some(named, engineWords)):
		// "Service hours" is when a service is due, though a "service meter" is the hour meter.
		if !slices.Contains(named, "service") || slices.Contains(named, "meter") {
			h.field = ReadingField
		}
	case len(named) == 0 && h.rank != plain && len(words) == 1 && len(words[0]) > 2:
		h.field = ReadingField
	}
}

func namesMeter(word string) bool {
	return unitWords[word] != "" || kindWords[word] != "" || pageWords[word] || meterNoise[word] || engineWords[word] || meterQualifiers[word]
}

func some(words []string, set map[string]bool) bool {
	return slices.ContainsFunc(words, func(word string) bool { return set[word] })
}

func only(words []string, sets ...map[string]bool) bool {
	return !slices.ContainsFunc(words, func(word string) bool {
		return !slices.ContainsFunc(sets, func(set map[string]bool) bool { return set[word] })
	})
}

// readHeader reads every heading and then lays the mapping over them. It gives the first mapped
// column that the row lacks, if any.
func readHeader(row tablefile.Row, mapping []Column) (headings []heading, missing *Column) {
	for i, cell := range row.Cells {
		headings = append(headings, readHeading(i, cell.Text))
	}
	for _, c := range mapping {
		at := row.Find(c.Header)
		if at < 0 {
			missing = cmp.Or(missing, &c)
			continue
		}
		for len(headings) <= at {
			headings = append(headings, heading{index: len(headings)})
		}
		h := heading{index: at, text: headings[at].text, field: c.Field, rank: mapped, specific: true, meter: nameMeter(nameWords(c.Meter))}
		if own := headings[at]; own.field == c.Field {
			// Naming a column does not change the unit or the zone in its heading.
			h.meter.unit, h.utc = cmp.Or(own.meter.unit, h.meter.unit), own.utc
		} else if c.Field == ReadingField {
			h.meter.unit = cmp.Or(smallUnitIn(own.text), h.meter.unit)
		}
		if c.Meter != "" {
			h.text = c.Meter
		}
		headings[at] = h
	}
	return headings, missing
}

// smallUnitIn finds metres or seconds in a heading that is otherwise not understood.
func smallUnitIn(text string) Unit {
	if unit := nameMeter(nameWords(text)).unit; unit != unit.standard() {
		return unit
	}
	return ""
}

func identifies(h heading) bool { return h.field == UnitNumberField || h.field == SerialField }

// mayHoldReadings includes "Meter", which is the reading in a file that has no other.
func mayHoldReadings(h heading) bool {
	return h.field == ReadingField || h.field == MeterField && !h.specific && some(nameWords(h.text), meterNoise)
}
