package readingfile

import (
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
	closing: "end ending current curr present new closing final latest in to",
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
	utc      bool
}

var (
	numberWords = wordSet("number no num nr nbr id code nummer numero n")
	unitNouns   = wordSet("unit equipment equip eq asset machine device vehicle fleet tag stock plant truck copier printer gerat gerate maschine")
	labelNouns  = wordSet("equipment machine device vehicle fleet plant truck copier printer gerat maschine")
	serialWords = wordSet("serial serialno serialnumber sn vin pin seriennummer serien serie seriennr")
	makerWords  = wordSet("mfr mfg manufacturer oem product de")
	dateWords   = wordSet("date datetime timestamp dated datum fecha ablesedatum day")
	whenWords   = wordSet("at on as of taken time utc gmt local period collected collection reported report updated update captured entered")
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
	words := nameWords(text)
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
	default:
		h.readDateOrReading(words)
	}
	return h
}

func isSetNumber(word string) bool { return len(word) <= 3 && word[0] >= '0' && word[0] <= '9' }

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
		len(words) == 2 && words[0] == "last" && (ending == "updated" || ending == "reported" || ending == "update"):
		h.field, h.utc = DateField, slices.Contains(words, "utc") || slices.Contains(words, "gmt")
		if some(named, engineWords) && h.meter.unit != Hours {
			h.field = ""
		}
	case timely:
	case len(named) > 0 && !only(named, engineWords, meterQualifiers) && (h.meter.unit == Hours || !some(named, engineWords)):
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
		at := c.find(row)
		if at < 0 {
			return headings, &c
		}
		for len(headings) <= at {
			headings = append(headings, heading{index: len(headings)})
		}
		h := heading{index: at, text: headings[at].text, field: c.Field, rank: mapped, specific: true, meter: nameMeter(nameWords(c.Meter))}
		if c.Meter != "" {
			h.text = c.Meter
		}
		headings[at] = h
	}
	return headings, nil
}

func identifies(h heading) bool { return h.field == UnitNumberField || h.field == SerialField }

// mayHoldReadings includes "Meter", which is the reading in a file that has no other.
func mayHoldReadings(h heading) bool {
	return h.field == ReadingField || h.field == MeterField && !h.specific && some(nameWords(h.text), meterNoise)
}

func findTables(source *tablefile.File, mapping []Column) ([]tablefile.Table, error) {
	if byPosition(mapping) {
		rows, err := source.Records()
		table := tablefile.Table{Rows: rows}
		if len(rows) > 0 && !slices.ContainsFunc(rows[0].Read().Cells, hasDigit) {
			table = tablefile.Table{Header: rows[0].Read(), Rows: rows[1:]}
		}
		return []tablefile.Table{table}, err
	}
	return source.Tables(func(row tablefile.Row) bool {
		if len(row.Cells) < 2 {
			return false
		}
		headings, missing := readHeader(row, mapping)
		// A line of details such as "Device:,Total" is no header.
		return missing == nil && slices.ContainsFunc(headings, identifies) && slices.ContainsFunc(headings, mayHoldReadings) &&
			(!strings.HasSuffix(row.Cells[0].Text, ":") || strings.HasSuffix(row.Cells[1].Text, ":"))
	})
}

func hasDigit(cell tablefile.Cell) bool { return strings.ContainsAny(cell.Text, "0123456789") }

// explainNoHeader says what the row most like a header lacks.
func explainNoHeader(top []tablefile.Row, mapping []Column) error {
	problem := &tablefile.Problem{Line: 1, Cause: "No row names an equipment column and a reading column, and this is not a LeasePak or ISO 15143-3 file.",
		Cure: "Add a header such as Serial,Meter,Reading,Date, or name the columns with --map, as in --map 'Geräte-ID=serial'."}
	most := 0
	for _, row := range top {
		headings, missing := readHeader(row, mapping)
		known := len(slices.DeleteFunc(slices.Clone(headings), func(h heading) bool { return h.field == "" }))
		if known <= most || len(row.Cells) < 2 {
			continue
		}
		most, problem.Line = known, row.Line
		switch {
		case missing != nil:
			problem.Cause, problem.Cure = `The mapping names a column "`+missing.Header+`" that the header does not have.`, "Correct the mapping."
		case !slices.ContainsFunc(headings, identifies):
			problem.Cause, problem.Cure = "No column identifies the equipment.", "Head one Serial or Unit Number, or name it with --map 'HEADING=serial'."
		default:
			problem.Cause, problem.Cure = noReadingColumn.Cause, noReadingColumn.Cure
		}
	}
	return problem
}

var noReadingColumn = tablefile.Problem{Cause: "No column holds the readings.",
	Cure: "Head one Reading, or with its meter's name, such as Hours or Black, or name it with --map 'HEADING=reading'."}
