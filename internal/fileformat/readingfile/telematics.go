package readingfile

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"meterbook/internal/fileformat/tablefile"
)

// telematicsReader reads ISO 15143-3 and AEMP 1.2 snapshots. Names are matched in any letter
// case and any namespace, since vendors differ in both.
type telematicsReader struct {
	file    *File
	numbers *tablefile.Numbers
	dates   *tablefile.Dates
	// counters wait for the end of the document, because JSON may give the snapshot's time last.
	counters []*counter
	isFleet  bool
	idle     int
	// loose holds the counters that no machine has claimed, as in a time series.
	loose []*node
}

// counter is kept small, because all of a document's are in memory at once.
type counter struct {
	machine    *machine
	line       int
	value      string
	unit, time string
}

type machine struct {
	identifiers []string
	// serial is the one of them that claims to be the serial, if any does.
	serial string
	// within is the element around it, which may give the snapshot's time.
	within *node
}

func (c counter) entry() Entry {
	return Entry{Line: c.line, Equipment: Equipment{Serial: c.machine.serial, Others: c.machine.identifiers}}
}

func (f *File) readTelematics(text string, walk func(string, *tree) error, opts Options) error {
	// The standard fixes the decimal mark, but some vendors send numbers as local text.
	r := &telematicsReader{file: f, numbers: tablefile.NewNumbers(tablefile.Options{DecimalMark: opts.DecimalMark}), dates: tablefile.NewDates(opts.Options)}
	if err := walk(text, &tree{closed: r.take}); err != nil {
		return err
	}
	if len(r.loose) > 0 {
		problem := &tablefile.Problem{Line: r.loose[0].line, Cause: "The document has hours or distances that name no machine, as a time series does.",
			Cure: "Import the fleet snapshot, in which each Equipment has its EquipmentHeader."}
		if len(r.counters) == 0 {
			return problem
		}
		f.refuse(Entry{Line: problem.Line}, problem)
	}
	if !r.isFleet {
		return &tablefile.Problem{Line: 1, Cause: "The document is not an ISO 15143-3 (AEMP) snapshot: it has no Equipment with an EquipmentHeader.",
			Cure: "Import a fleet snapshot, or save the readings as CSV or xlsx."}
	}
	if len(r.counters) > tablefile.MaxRows {
		return tablefile.ErrTooManyRows
	}
	for _, c := range r.counters {
		if c.value == "" {
			continue
		}
		c.time = cmp.Or(c.time, snapshotTime(c.machine.within))
		r.dates.Observe(0, tablefile.Cell{Text: c.time})
		r.numbers.Observe(0, tablefile.Cell{Text: c.value}, false)
	}
	for i, c := range r.counters {
		r.counters[i] = nil
		entry := c.entry()
		if problem := r.fill(&entry, c); problem != nil {
			f.refuse(entry, problem)
		} else {
			f.Entries = append(f.Entries, entry)
		}
		if err := f.endRow(); err != nil {
			return err
		}
	}
	if r.idle > 0 {
		f.listsMachines = true
		f.note("Machines passed over because they give no hours or distance: %d.", r.idle)
	}
	return nil
}

func (r *telematicsReader) take(n *node) bool {
	if n.name == "links" && strings.EqualFold(n.value("rel"), "next") && n.value("href") != "" {
		r.file.HasNextPage = true
		r.file.note("The snapshot links to a next page. Import that too.")
	}
	header := n.child("equipmentheader")
	if header == nil && n.name != "equipment" {
		r.passOver(n)
		return false
	}
	if header == nil {
		header = cmp.Or(n.child("header"), n)
	}
	// The real serial may be in any of these, so all are kept for matching.
	var equipment Equipment
	for _, name := range []string{"serialnumber", "pin", "vin", "equipmentid"} {
		if id := header.value(name); id != "" && !slices.Contains(equipment.Others, id) {
			equipment.Others = append(equipment.Others, id)
		}
	}
	own := &machine{identifiers: equipment.Others, serial: header.value("serialnumber", "pin", "vin"), within: n.parent}
	read := 0
	for _, c := range n.children {
		found := counter{machine: own, line: c.line}
		switch c.name {
		case "cumulativeoperatinghours":
			found.value, found.unit = cmp.Or(c.value("hour", "hours"), c.text), string(Hours)
		case "distance":
			found.value, found.unit = cmp.Or(c.value("odometer"), c.text), c.value("odometerunits", "odometerunit")
		}
		if found.value != "" {
			found.time = cmp.Or(c.value("datetime"), n.value("snapshottime"))
			r.keep(found)
			read++
		} else if found.unit != "" && c.child("hour") == nil && c.child("odometer") == nil && slices.ContainsFunc(c.children, holdsStrayNumber) {
			r.keep(found) // with no value, to be refused in its turn
		}
	}
	if header == n && read == 0 && equipment.Name() == "" {
		r.isFleet = r.isFleet || len(n.children) == 0
		return false
	}
	for len(r.loose) > 0 && r.loose[len(r.loose)-1].within(n) {
		r.loose = r.loose[:len(r.loose)-1]
	}
	if r.file.Machines == 0 {
		r.file.FirstMachine = strings.Join(own.identifiers, " ")
	}
	r.file.Machines++
	if r.isFleet = true; read == 0 {
		r.idle++
	}
	return true
}

// keep stops once there are enough counters for the document to be refused.
func (r *telematicsReader) keep(c counter) {
	if len(r.counters) <= tablefile.MaxRows {
		r.counters = append(r.counters, &c)
	}
}

// passOver keeps what a node that is no machine says of the document.
func (r *telematicsReader) passOver(n *node) {
	switch n.name {
	case "fleet", "snapshottime", "links":
		r.isFleet = true
	case "cumulativeoperatinghours", "distance":
		if n.value("hour", "hours", "odometer") != "" {
			r.loose = append(r.loose, n)
		}
	}
	// A series of something else, such as fuel or places, is no empty fleet either.
	r.file.listsMachines = r.file.listsMachines || n.name == "datetime"
}

func holdsStrayNumber(n *node) bool { return plainNumber.MatchString(n.text) || len(n.children) > 0 }

func snapshotTime(n *node) string {
	for ; n != nil; n = n.parent {
		if at := n.value("snapshottime"); at != "" {
			return at
		}
	}
	return ""
}

func (r *telematicsReader) fill(e *Entry, c *counter) (problem *tablefile.Problem) {
	if c.value == "" {
		return &tablefile.Problem{Cause: "The counter has no Hour or Odometer.", Cure: "Ask the vendor for a snapshot that follows ISO 15143-3."}
	}
	given := unitNamed(c.unit)
	e.Unit = given.standard()
	e.Meter = string(e.Unit)
	isHours := c.unit == string(Hours)
	switch {
	case e.Name() == "":
		return &tablefile.Problem{Value: tablefile.Shorten(c.value), Cause: "The machine has no SerialNumber, PIN or EquipmentID.", Cure: "Ask the vendor to send one."}
	case !isHours && e.Unit != Miles && e.Unit != Kilometres:
		e.Meter = Distance
		return tablefile.Unreadable(c.unit, "is not a known unit of distance.", "OdometerUnits must be kilometre or mile.")
	case c.time == "":
		return &tablefile.Problem{Value: tablefile.Shorten(c.value), Cause: "The counter has no datetime, and the snapshot no snapshotTime.", Cure: "Ask the vendor to send one."}
	}
	value, problem := r.number(c.value, isHours)
	if problem != nil {
		return problem
	}
	value = given.inStandard(value)
	// Vendors send the full digits of a float; a ten-thousandth of an hour is a third of a second.
	if rounded := value.Round(4); !rounded.Equal(value) {
		r.file.note("Values with more than 4 decimals were rounded to 4.")
		value = rounded
	}
	if problem = checkQuantity(c.value, value); problem != nil {
		return problem
	}
	e.Value = decimal.NewNullDecimal(value)
	e.ReadAt, problem = r.dates.Read(0, tablefile.Cell{Text: c.time})
	return problem
}

var (
	standardNumber = regexp.MustCompile(`^[+-]?\d{1,30}(\.\d{1,30})?([eE][+-]?\d{1,2})?$`)
	// Years and months have no fixed length, so they must be zero.
	duration = regexp.MustCompile(`(?i)^P(?:0+Y)?(?:0+M)?(?:(\d{1,9})W)?(?:(\d{1,9}(?:\.\d{1,20})?)D)?` +
		`(?:T(?:(\d{1,12}(?:\.\d{1,20})?)H)?(?:(\d{1,12}(?:\.\d{1,20})?)M)?(?:(\d{1,15}(?:\.\d{1,20})?)S)?)?$`)
)

func (r *telematicsReader) number(text string, isHours bool) (decimal.Decimal, *tablefile.Problem) {
	if standardNumber.MatchString(text) {
		return decimal.RequireFromString(text), nil
	}
	if isHours && (text[0] == 'P' || text[0] == 'p') {
		parts := duration.FindStringSubmatch(text)
		if parts == nil || !strings.ContainsAny(text, "0123456789") {
			return decimal.Zero, tablefile.Unreadable(text, "is not a duration in days, hours, minutes and seconds.", "It should look like P1DT7H2M3S.")
		}
		seconds := decimal.Zero
		for i, length := range []int64{7 * 86400, 86400, 3600, 60, 1} {
			if part := parts[i+1]; part != "" {
				seconds = seconds.Add(decimal.RequireFromString(part).Mul(decimal.NewFromInt(length)))
			}
		}
		return seconds.DivRound(decimal.NewFromInt(3600), 4), nil
	}
	number, problem := r.numbers.Read(0, tablefile.Cell{Text: text})
	if problem == nil && (number.Suffix != "" || number.Clock && !isHours) {
		problem = tablefile.Unreadable(text, "is not a number.", "It should be digits only, such as 1250.5.")
	}
	return number.Value, problem
}
