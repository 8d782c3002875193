package fleetfile

import (
	"slices"
	"strings"

	"meterbook/internal/fileformat/readingfile"
	"meterbook/internal/fileformat/tablefile"
	"meterbook/internal/rental"
)

// Unit is the rows of a list of equipment that share a unit number.
type Unit struct {
	Head
	// Input has no class or model yet.
	Input rental.EquipmentInput
	// Class is a product class's code, and Model a model's name.
	Class, Model string
	// MeterOrigins go with the input's meters, one for one.
	MeterOrigins []Origin
}

// dialColumns describe one meter of a unit.
var dialColumns = []string{"Meter", "Meter Code", "Meter Kind", "Digits", "Decimals", "Original Reading", "Current Reading", "Life To Date"}

var unitTemplate = &template{
	noun: "equipment",
	columns: slices.Concat(
		holding(words,
			"Unit Number|Unit|"+unitNouns+" "+numbered+"|Asset Tag|Tag {,Number}|Asset", serials,
			"Description|"+unitNouns+" {Description,Name}|Desc|Make/Model|Make and Model", "Class|Product Class", "Model",
			"Meter|Meter Name", "Meter Code|Meter ID", "Meter Kind|Meter Type", "Status"),
		holding(day, "Acquired|Acquired On|Date {Acquired,Purchased}|{Purchase,Acquisition} Date|Purchased"),
		holding(count, "Digits", "Decimals|Precision", "Original Reading|Original Count",
			"Current Reading|Current Count|Reading|{Current Meter,Meter} {Reading,Count}|Current Meter|{Last,Latest} {Reading,Meter Reading}",
			"Life To Date|LTD|LTD Usage"),
	),
	fits: func(l *layout) bool {
		return l.has("Unit Number") && l.has("Serial", "Meter Kind", "Description", "Class", "Model") || l.has("Serial") && l.has("Description", "Model")
	},
	required: []string{"Unit Number"},
	ofMeter:  readingOfMeter,
	read:     (*Fleet).readUnits,
}

// readingOfMeter takes "B/W Meter" and "Current Hours" for a meter's count. A bare Total or Life could be anything.
func readingOfMeter(rest []string, heading string) string {
	isBare := slices.Contains([]string{"total", "life", "lifetime", "servicehours"}, tablefile.Key(heading))
	if isBare || !slices.Contains([]string{"", "current", "last", "latest", "present"}, strings.Join(rest, " ")) {
		return ""
	}
	return "Current Reading"
}

var meterKinds = map[string]rental.MeterKind{
	"hours|hour|hrs|h": rental.Hours, "minutes|min": rental.Minutes, "miles|mile|mi": rental.Miles,
	"km|kilometres|kilometers": rental.Kilometres, "uses|pages|copies|clicks|cycles": rental.Uses,
}

var kindsByUnit = map[readingfile.Unit]rental.MeterKind{
	readingfile.Hours: rental.Hours, readingfile.Minutes: rental.Minutes, readingfile.Miles: rental.Miles,
	readingfile.Kilometres: rental.Kilometres, readingfile.Uses: rental.Uses,
}

func (f *Fleet) readUnits(rows []*row) {
	for _, group := range grouped(rows, byColumn("Unit Number")) {
		u := &Unit{}
		whole := begin(&u.Head, group, "Unit Number", "Serial", "Description", "Class", "Model", "Acquired", "Status")
		whole.require("Unit Number")
		whole.holdIfStatus("sold disposed scrapped retired stolen lost deleted void", "is no longer in the fleet")
		u.Input = rental.EquipmentInput{
			UnitNumber: u.Number, Serial: whole.identifier("Serial"), Description: whole.optional("Description"), AcquiredAt: whole.time("Acquired"),
		}
		u.Class, u.Model = whole.text("Class"), whole.text("Model")
		for _, r := range group {
			for _, part := range append(r.meterRows(), r) {
				if part.has(dialColumns...) {
					u.readMeter(part)
				}
			}
		}
		holdForUnknownNumbers(group, "a meter's reading", "current-reading:METER", u.cannotBeReading)
		f.Units = append(f.Units, u)
	}
}

func (u *Unit) readMeter(r *row) {
	in := rental.MeterInput{
		Name: r.optional("Meter"), Code: r.optional("Meter Code"), Digits: r.whole("Digits"), Precision: r.whole("Decimals"),
		Original: r.numberOrZero("Original Reading"), Current: r.number("Current Reading"), LTD: r.number("Life To Date"),
		Kind: kindsByUnit[r.meterUnit()],
	}
	switch kind := choice(r, "Meter Kind", meterKinds); {
	case kind != nil:
		in.Kind = *kind
	case in.Kind == "" && r.ofMeter != nil:
		r.fault(r.ofMeter.name, &tablefile.Problem{
			Cause: "The heading does not say what a meter can count: hours, minutes, miles, km or pages.",
			Cure:  "Put that in the heading, or in the meter's name with --map 'HEADING=current-reading:Miles'.",
		})
	case in.Kind == "":
		r.require("Meter Kind")
	}
	u.Input.Meters, u.MeterOrigins = append(u.Input.Meters, in), append(u.MeterOrigins, r.origin)
}

// cannotBeReading is true of a heading for money, size or a label. Once a unit has its counts, only a meter's name is doubted.
func (u *Unit) cannotBeReading(heading string) bool {
	const measures = "cost price value rate amount depreciation weight kg lb lbs ton tons tonnes hp kw capacity " +
		"length width height size speed ppm qty quantity age months years due interval next warranty customer contract"
	if tablefile.SignIn(heading) != 0 || hasAnyWord(heading, measures) || isLabel(heading) {
		return true
	}
	hasCounts := slices.ContainsFunc(u.Input.Meters, func(m rental.MeterInput) bool { return m.Current != nil })
	return hasCounts && readingfile.ReadMeterHeading(heading).Key == "" && !hasAnyWord(heading, "meter counter reading count")
}

// holdIfStatus holds back a record that its list marks with any of some words.
func (r *row) holdIfStatus(words, meaning string) {
	if status := r.text("Status"); hasAnyWord(status, words) {
		r.fault("Status", tablefile.Unreadable(status, "says that it "+meaning+".", "Remove the row, or clear its status to move it in."))
	}
}
