package fleetfile

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"meterbook/internal/fileformat/readingfile"
	"meterbook/internal/fileformat/tablefile"
	"meterbook/internal/rental"
)

// layout is where a table keeps what.
type layout struct {
	// template is nil for a row that is no header.
	template *template
	header   tablefile.Row
	// columns gives the index of each of the template's columns that the table has.
	columns map[string]int
	// meters are those that have columns of their own, such as "Color Rate".
	meters []*meterLayout
	// claimed marks the columns that are used, or that a mapping ignores.
	claimed map[int]bool
	// byHeading counts the columns that were known by their headings, not their positions.
	byHeading int
	// twice is set if two columns have one meaning.
	twice *tablefile.Problem
}

// meterLayout is the columns of one meter, in a table that has a row a unit.
type meterLayout struct {
	name string
	// unit is empty where the headings do not say what it counts.
	unit    readingfile.Unit
	columns map[string]int
}

// layoutOf takes the first template that fits a row.
func layoutOf(header tablefile.Row, mapping []rental.FleetColumn) *layout {
	if mayBeHeader(header, mapping) {
		keys := keysOf(header)
		for _, t := range templates {
			if l := t.layOver(header, keys, mapping); l.byHeading > 0 && t.fits(l) {
				return l
			}
		}
	}
	return &layout{header: header}
}

// mayBeHeader spares most rows of a long list from being tried against every template.
func mayBeHeader(row tablefile.Row, mapping []rental.FleetColumn) bool {
	isKnown := func(cell tablefile.Cell) bool { return knownKeys()[headingKey(cell.Text)] }
	isMapped := func(c rental.FleetColumn) bool { return tablefile.Position(c.Header) < 0 && row.Find(c.Header) >= 0 }
	return row.Filled() > 1 && (slices.ContainsFunc(row.Cells, isKnown) || slices.ContainsFunc(mapping, isMapped))
}

var knownKeys = sync.OnceValue(func() map[string]bool {
	known := map[string]bool{}
	for _, t := range templates {
		for _, c := range t.columns {
			for key := range c.keys {
				known[key] = true
			}
		}
	}
	return known
})

// nearestLayout is layoutOf for a header that may fit no template: it takes the one that knows most of it.
func nearestLayout(header tablefile.Row, mapping []rental.FleetColumn) *layout {
	best := layoutOf(header, mapping)
	if best.template != nil {
		return best
	}
	keys := keysOf(header)
	for _, t := range slices.Backward(templates) {
		if l := t.layOver(header, keys, mapping); best.template == nil || len(l.claimed) > len(best.claimed) {
			best = l
		}
	}
	return best
}

func keysOf(header tablefile.Row) []string {
	keys := make([]string, len(header.Cells))
	for i, cell := range header.Cells {
		keys[i] = headingKey(cell.Text)
	}
	return keys
}

// layOver finds a template's columns in a header: first the mapped ones, then each under its surest heading.
func (t *template) layOver(header tablefile.Row, keys []string, mapping []rental.FleetColumn) *layout {
	l := &layout{template: t, header: header, columns: map[string]int{}, claimed: map[int]bool{}}
	for _, c := range mapping {
		l.applyMapped(c)
	}
	for _, c := range t.columns {
		if _, mapped := l.columns[c.name]; !mapped {
			l.find(c, keys)
		}
	}
	// Beside a name of its own, "Customer" is the number.
	if at := slices.Index(keys, "customer"); t == customerTemplate && at >= 0 && !l.claimed[at] && !l.has("Customer Number") {
		l.claim(l.columns, "Customer Number", at)
	}
	if t.ofMeter != nil && len(l.columns) > 0 {
		l.findMeters()
	}
	return l
}

func (l *layout) applyMapped(c rental.FleetColumn) {
	at, name := l.header.Find(c.Header), fieldNamed(c.Field)
	switch {
	case at < 0 || l.claimed[at]:
		return
	case name == ignore:
		l.claimed[at] = true
		return
	case l.template.column(name) == nil:
		return
	case c.Meter != nil && l.template.ofMeter != nil:
		l.claim(l.meter(*c.Meter, readingfile.ReadMeterHeading(*c.Meter).Unit).columns, name, at)
	default:
		l.claim(l.columns, name, at)
	}
	if tablefile.Position(c.Header) < 0 {
		l.byHeading++
	}
}

func (l *layout) find(c column, keys []string) {
	var surest []int
	for i, key := range keys {
		rank, known := c.keys[key]
		switch {
		case !known || l.claimed[i] || !c.allowsSign(l.header.Cells[i].Text):
		case len(surest) == 0 || rank < c.keys[keys[surest[0]]]:
			surest = []int{i}
		case key == keys[surest[0]]:
			surest = append(surest, i)
		}
	}
	for _, i := range surest {
		l.claim(l.columns, c.name, i)
		l.byHeading++
	}
}

func (l *layout) claim(columns map[string]int, name string, at int) {
	if earlier, taken := columns[name]; taken {
		l.twice = &tablefile.Problem{
			Cause: fmt.Sprintf("Both %q (column %d) and %q (column %d) hold %s.", l.nameOf(earlier), earlier+1, l.nameOf(at), at+1, name),
			Cure:  fmt.Sprintf("Remove one, or give --map '#%d=ignore'.", at+1),
		}
		return
	}
	columns[name], l.claimed[at] = at, true
}

func (l *layout) findMeters() {
	for i, cell := range l.header.Cells {
		if l.claimed[i] {
			continue
		}
		heading := readingfile.ReadMeterHeading(tablefile.Shorten(cell.Text))
		if name := l.template.ofMeter(heading.Rest, cell.Text); heading.Key != "" && name != "" {
			m := l.meter(meterName(heading.Key), heading.Unit)
			if _, taken := m.columns[name]; !taken {
				l.claim(m.columns, name, i)
			}
		}
	}
}

// meterName gives "A3 Black" for the key A3 BLACK.
func meterName(key string) string {
	if key == readingfile.Distance {
		return "Odometer"
	}
	words := strings.Fields(key)
	for i, word := range words {
		words[i] = word[:1] + strings.ToLower(word[1:])
	}
	return strings.Join(words, " ")
}

func (l *layout) meter(name string, unit readingfile.Unit) *meterLayout {
	if at := slices.IndexFunc(l.meters, func(m *meterLayout) bool { return strings.EqualFold(m.name, name) }); at >= 0 {
		return l.meters[at]
	}
	m := &meterLayout{name: name, unit: unit, columns: map[string]int{}}
	l.meters = append(l.meters, m)
	return m
}

// has reports whether the table has any of some columns, for itself or for a meter.
func (l *layout) has(names ...string) bool {
	return slices.ContainsFunc(names, func(name string) bool {
		_, own := l.columns[name]
		return own || slices.ContainsFunc(l.meters, func(m *meterLayout) bool { _, ok := m.columns[name]; return ok })
	})
}

func (l *layout) nameOf(index int) string {
	return tablefile.ColumnName(l.header.Cell(index).Text, index)
}

// problem says why no row of the table can be read.
func (l *layout) problem() *tablefile.Problem {
	var needed, missing []string
	for _, choices := range l.template.required {
		names := strings.Split(choices, "|")
		needed = append(needed, names[0])
		if !l.has(names...) {
			missing = append(missing, names[0])
		}
	}
	if len(missing) == 0 {
		return l.twice
	}
	return &tablefile.Problem{
		Cause: fmt.Sprintf("This is a list of %s, which needs %s. These columns are missing: %s.",
			l.template.noun, strings.Join(needed, ", "), strings.Join(missing, ", ")),
		Cure: "Add them, or name them with --map 'HEADING=FIELD'.",
	}
}

// unused lists the columns that give nothing. One with no heading counts if it has a value.
func (l *layout) unused(t tablefile.Table) (indexes []int) {
	const sampleRows = 200
	sample := tablefile.ReadFirst(t.Rows, sampleRows)
	for i := range t.Width() {
		hasValue := func(row tablefile.Row) bool { return row.Fault == nil && row.Filled() > 1 && !row.Cell(i).Blank() }
		if !l.claimed[i] && (l.header.Cell(i).Text != "" || slices.ContainsFunc(sample, hasValue)) {
			indexes = append(indexes, i)
		}
	}
	return indexes
}

func (l *layout) unusedNames(t tablefile.Table) (names []string) {
	for _, i := range l.unused(t) {
		names = append(names, l.nameOf(i))
	}
	return names
}

// continuesHeader is true of a row that makes more of the headings over it known, and none unknown.
func continuesHeader(upper, lower tablefile.Row, mapping []rental.FleetColumn) bool {
	if lower.Filled() < 2 || !mayBeHeader(tablefile.Stack(upper, lower), mapping) {
		return false
	}
	stacked := layoutOf(tablefile.Stack(upper, lower), mapping)
	alone := nearestLayout(upper, mapping)
	return upper.Filled() > 1 && stacked.template != nil && len(alone.claimed) > 0 &&
		len(stacked.claimed) > max(len(alone.claimed), len(layoutOf(lower, mapping).claimed))
}
