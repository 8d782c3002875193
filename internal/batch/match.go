package batch

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"meterbook/internal/fileformat/readingfile"
	"meterbook/internal/fileformat/tablefile"
	"meterbook/internal/rental"
)

// Unmatched reports whether a row still has to find its meter.
func Unmatched(row *rental.BatchRow) bool { return row.MeterID == nil && !row.Unread }

// Keys gives the folded unit numbers and serials that rows name.
func Keys(rows []*rental.BatchRow) (keys []string) {
	for _, row := range rows {
		for _, name := range names(row) {
			if key := rental.Fold(name); key != "" && rental.CheckName("", key) == nil {
				keys = append(keys, key)
			}
		}
	}
	slices.Sort(keys)
	return slices.Compact(keys)
}

func names(row *rental.BatchRow) []string {
	return slices.DeleteFunc(append([]string{row.UnitNumber, row.Serial}, row.Identifiers...), func(name string) bool { return name == "" })
}

// unit is one machine's labels, one a meter.
type unit []rental.MeterLabel

// Matcher finds the meters that rows name. Give it the rows a part at a time, then Finish them all.
type Matcher struct {
	format             rental.ReadingBatchFormat
	byNumber, bySerial map[string][]unit
	keys               map[string]string
	// read marks the meters that some row has found. Spare has, by position, the meter whose being read lets a row be passed over.
	read  map[unitMeter]bool
	spare map[int]unitMeter
}

// unitMeter is a meter of a unit, by the key of its name in the file. An empty key is any of its meters.
type unitMeter struct {
	unit rental.ID
	key  string
}

// NewMatcher starts on one batch.
func NewMatcher(format rental.ReadingBatchFormat) *Matcher {
	return &Matcher{format: format, keys: map[string]string{}, read: map[unitMeter]bool{}, spare: map[int]unitMeter{}}
}

// Match gives each row its meter, or makes it an exception. The labels are those of the rows' Keys.
func (m *Matcher) Match(rows []*rental.BatchRow, labels []rental.MeterLabel) {
	m.byNumber, m.bySerial = make(map[string][]unit, len(rows)), make(map[string][]unit, len(rows))
	for len(labels) > 0 {
		n := 1
		for n < len(labels) && labels[n].EquipmentID == labels[0].EquipmentID {
			n++
		}
		number, serial := rental.Fold(labels[0].UnitNumber), rental.Fold(labels[0].Serial)
		m.byNumber[number], m.bySerial[serial] = []unit{labels[:n]}, append(m.bySerial[serial], labels[:n])
		labels = labels[n:]
	}
	delete(m.bySerial, "")
	for _, row := range rows {
		row.Status, row.RowOutcome = rental.RowUnchecked, rental.RowOutcome{}
		if u := m.unit(row); u != nil {
			m.meter(row, u)
		}
	}
}

// Finish passes over the rows for meters that a unit does not need, if its others are read.
func (m *Matcher) Finish(rows []*rental.BatchRow) {
	for _, row := range rows {
		if other, isSpare := m.spare[row.Position]; isSpare && m.read[other] {
			row.Status = rental.RowPassedOver
			row.RowOutcome = rental.RowOutcome{Cause: "The unit has no such meter, and the file reads its others."}
		}
	}
}

// find looks for a name as what its column says it is, and failing that as the other.
func find(name string, first, second map[string][]unit) []unit {
	key := rental.Fold(name)
	if units := first[key]; len(units) > 0 {
		return units
	}
	return second[key]
}

// unit needs every identifier that finds anything to agree.
func (m *Matcher) unit(row *rental.BatchRow) unit {
	finds := [][]unit{find(row.UnitNumber, m.byNumber, m.bySerial), find(row.Serial, m.bySerial, m.byNumber)}
	if m.format == rental.ReadingBatchFormat(readingfile.LeasePak) {
		finds = [][]unit{m.byNumber[rental.Fold(row.UnitNumber)], m.bySerial[rental.Fold(row.Serial)]}
	}
	for _, name := range row.Identifiers {
		if key := rental.Fold(name); m.format == rental.Keyed {
			finds = append(finds, find(name, m.byNumber, m.bySerial))
		} else {
			finds = append(finds, distinct(slices.Concat(m.bySerial[key], m.byNumber[key])))
		}
	}
	var agreed []unit
	for _, found := range finds {
		if len(found) == 0 {
			continue
		}
		both := slices.DeleteFunc(slices.Clone(found), func(u unit) bool { return agreed != nil && !slices.ContainsFunc(agreed, u.is) })
		if len(both) == 0 {
			hold(row, rental.RowException, rental.UnknownEquipment,
				fmt.Sprintf("The row names two units, %s and %s.", agreed[0][0].UnitNumber, found[0][0].UnitNumber),
				"Correct its unit number or its serial.")
			return nil
		}
		agreed = both
	}
	switch {
	case len(agreed) == 0:
		hold(row, rental.RowException, rental.UnknownEquipment,
			"No unit has the number or serial "+quoted(names(row), " or ")+".", "Correct it, or add the unit and check the batch again.")
		return nil
	case len(agreed) > 1:
		hold(row, rental.RowException, rental.UnknownEquipment,
			fmt.Sprintf("%s fits %d units.", quoted(names(row), " or "), len(agreed)), "Give the unit number.")
		return nil
	}
	// A tag from another system may be one of our unit numbers by chance.
	serialIsUnknown := row.Serial != "" && len(finds[1]) == 0
	if own := agreed[0][0]; serialIsUnknown && own.Serial != "" && !givesSerial(row, own) {
		row.OtherSerial = own.Serial
	}
	return agreed[0]
}

// givesSerial looks at every identifier, since telematics may have the real serial in PIN and its own box's in SerialNumber.
func givesSerial(row *rental.BatchRow, own rental.MeterLabel) bool {
	isSerial := func(name string) bool { return tablefile.Key(name) == tablefile.Key(own.Serial) }
	return isSerial(row.Serial) || !isSerial(own.UnitNumber) && slices.ContainsFunc(row.Identifiers, isSerial)
}

func (u unit) is(other unit) bool { return u[0].EquipmentID == other[0].EquipmentID }

func distinct(units []unit) []unit {
	slices.SortFunc(units, func(a, b unit) int { return cmp.Compare(a[0].EquipmentID, b[0].EquipmentID) })
	return slices.CompactFunc(units, unit.is)
}

func quoted(texts []string, separator string) string {
	parts := make([]string, len(texts))
	for i, text := range texts {
		parts[i] = `"` + tablefile.Shorten(text) + `"`
	}
	return strings.Join(parts, separator)
}

var units = map[rental.MeterKind]readingfile.Unit{
	rental.Hours: readingfile.Hours, rental.Minutes: readingfile.Minutes, rental.Miles: readingfile.Miles,
	rental.Kilometres: readingfile.Kilometres, rental.Uses: readingfile.Uses,
}

// kindsByKey gives the kinds of meter that a file's bare name for a unit of measure can mean.
var kindsByKey = map[string][]rental.MeterKind{
	string(readingfile.Hours): {rental.Hours, rental.Minutes}, string(readingfile.Minutes): {rental.Hours, rental.Minutes},
	string(readingfile.Miles): {rental.Miles, rental.Kilometres}, string(readingfile.Kilometres): {rental.Miles, rental.Kilometres},
	readingfile.Distance: {rental.Miles, rental.Kilometres}, "USES": {rental.Uses},
}

// meter tries the surest test first, and stops at the first that finds anything.
func (m *Matcher) meter(row *rental.BatchRow, u unit) {
	if u[0].MeterID == nil {
		hold(row, rental.RowException, rental.UnknownMeter, u[0].UnitNumber+" has no meter.",
			"Add one to the unit and check the batch again.")
		return
	}
	text, key := rental.Fold(row.MeterText), cmp.Or(row.MeterKey, keyOf(m.keys, row.MeterText))
	var found []rental.MeterLabel
	for _, fits := range []func(rental.MeterLabel) bool{
		func(l rental.MeterLabel) bool { return text != "" && rental.Fold(l.Code) == text },
		func(l rental.MeterLabel) bool { return rental.Fold(l.Name) == text },
		func(l rental.MeterLabel) bool {
			return key != "" && (keyOf(m.keys, l.Name) == key || keyOf(m.keys, l.Code) == key || sameNumber(l.Code, key))
		},
		func(l rental.MeterLabel) bool {
			return slices.Contains(kindsByKey[key], l.Kind) && !sideMeter(keyOf(m.keys, l.Name))
		},
		func(l rental.MeterLabel) bool { return len(u) == 1 && !row.Siblings && m.standsFor(key, l) },
	} {
		for _, l := range u {
			if fits(l) {
				found = append(found, l)
			}
		}
		if len(found) > 0 {
			break
		}
	}
	if len(found) == 1 {
		row.MeterID = found[0].MeterID
		if row.Siblings {
			m.read[unitMeter{u[0].EquipmentID, key}] = true
		}
		m.read[unitMeter{unit: u[0].EquipmentID}] = true
		return
	}
	cause := fmt.Sprintf("%s has no meter that is plainly %s.", u[0].UnitNumber, quoted([]string{row.MeterText}, ""))
	if key == "" {
		cause = u[0].UnitNumber + " has several meters, or several in this file, and the row names none."
	}
	hold(row, rental.RowException, rental.UnknownMeter, cause, "Name one of its meters: "+u.meterNames()+".")
	switch whole := wholeOf(key); {
	case len(found) > 0:
	case m.mayBeSpare(row, key):
		m.spare[row.Position] = unitMeter{unit: u[0].EquipmentID}
	case whole != "" && row.Action == rental.RecordRow:
		m.spare[row.Position] = unitMeter{u[0].EquipmentID, whole}
	}
}

// wholeOf gives BLACK for COPY BLACK, whose pages are counted in it. It is empty for a meter that is no such part.
func wholeOf(key string) string {
	job, whole, _ := strings.Cut(key, " ")
	if job == "COPY" || job == "PRINT" || job == "FAX" {
		return whole
	}
	return ""
}

// mayBeSpare is true of a reading that files often give beside a unit's real meters: a total, a zero, or a telematics extra.
func (m *Matcher) mayBeSpare(row *rental.BatchRow, key string) bool {
	if row.Action != rental.RecordRow || !row.Siblings {
		return false
	}
	isTelematics := m.format == rental.ReadingBatchFormat(readingfile.TelematicsXML) ||
		m.format == rental.ReadingBatchFormat(readingfile.TelematicsJSON)
	return key == readingfile.Total || row.Given.IsZero() || isTelematics
}

// standsFor tells whether the only reading of a unit is for its only meter: one that names no
// meter is, and so is a mono copier's total.
func (m *Matcher) standsFor(key string, only rental.MeterLabel) bool {
	own := keyOf(m.keys, only.Name)
	plain := func(key string) bool { return key == readingfile.Total || key == readingfile.Black || key == "USES" }
	return key == "" || only.Kind == rental.Uses && plain(key) && (own == "" || plain(own))
}

// sideMeter is true of hours that are not the machine's own.
func sideMeter(key string) bool {
	return slices.ContainsFunc(strings.Fields(key), func(word string) bool {
		return word == "IDLE" || word == "PTO" || word == "AUX" || word == "TRIP"
	})
}

// sameNumber lets 1 find the code 0001, whose zeros a spreadsheet drops.
func sameNumber(code, key string) bool {
	return code != "" && strings.Trim(code+key, "0123456789") == "" && strings.TrimLeft(code, "0") == strings.TrimLeft(key, "0")
}

func (u unit) meterNames() string {
	names := make([]string, len(u))
	for i, l := range u {
		names[i] = l.Name
		if l.Code != "" {
			names[i] += " (" + l.Code + ")"
		}
	}
	slices.Sort(names)
	return strings.Join(names, ", ")
}
