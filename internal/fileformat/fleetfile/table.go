package fleetfile

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"time"

	"meterbook/internal/calc"
	"meterbook/internal/fileformat/readingfile"
	"meterbook/internal/fileformat/tablefile"
)

// table is what the rows under one header share.
type table struct {
	*layout
	// unknown are the columns that give nothing.
	unknown  []int
	numbers  *tablefile.Numbers
	dates    *tablefile.Dates
	zone     *time.Location
	currency string
}

// rowsOf passes over totals and footers, and notes each.
func (f *Fleet) rowsOf(file string, source tablefile.Table, l *layout, opts Options) (rows []*row) {
	t := &table{
		layout: l, unknown: l.unused(source), currency: opts.Currency, zone: cmp.Or(opts.Zone, time.UTC),
		numbers: tablefile.NewNumbers(opts.Options), dates: tablefile.NewDates(opts.Options),
	}
	for _, c := range l.template.columns {
		if i, ok := l.columns[c.name]; ok && c.holds == day {
			t.dates.ObserveHeading(i, l.header.Cell(i).Text)
		}
	}
	var totals []int
	group := ""
	for _, stored := range source.Rows {
		cells := stored.Read()
		r := &row{table: t, origin: Origin{file, source.Sheet, cells.Line}, source: cells, group: group}
		first := slices.IndexFunc(cells.Cells, func(c tablefile.Cell) bool { return !c.Blank() })
		switch {
		case first < 0:
		case r.isTotals(first):
			totals = append(totals, cells.Line)
		case cells.Filled() > 1 || cells.Fault != nil || r.isBareName(first):
			r.observe()
			rows = append(rows, r)
		case l.template == invoiceTemplate && !l.has("Customer Number", "Customer Name"):
			group = cells.Cells[first].Text
		default:
			f.note("Passed over line %d of %s, which holds only %q.", cells.Line, file, tablefile.Shorten(cells.Cells[first].Text))
		}
	}
	if len(totals) > 0 {
		f.note("Rows of totals passed over in %s: %d, the first at line %d.", file, len(totals), totals[0])
	}
	return rows
}

// isTotals is true of a label such as "Total" with only figures beside it. The customer numbered SUM has a name too.
func (r *row) isTotals(first int) bool {
	label := r.source.Cells[first].Text
	if r.template == invoiceTemplate {
		return !r.has("Date") && (tablefile.IsTotalsLabel(label) || strings.HasPrefix(strings.ToLower(label), "total "))
	}
	if !tablefile.IsTotalsLabel(label) || first == r.index("Meter") {
		return false
	}
	return !slices.ContainsFunc(r.template.columns, func(c column) bool {
		cell := r.cell(c.name)
		isFigure := isNumber(cell) && c.name != "Serial" || countOfRows.MatchString(cell.Text)
		return cell.Text != "" && r.index(c.name) != first && c.holds <= day && !isFigure
	})
}

var (
	countOfRows = regexp.MustCompile(`(?i)^\d+ (customer|account|unit|machine|item|contract|record|row)s?$`)
	footer      = regexp.MustCompile(`(?i)\d:\d\d|^page \d|^end of|\bbasis$|^(printed|generated|exported|report)\b`)
)

// isBareName is true of a customer with no details, in a list that has no numbers.
func (r *row) isBareName(first int) bool {
	cell := r.source.Cells[first]
	isFooter := footer.MatchString(cell.Text) || countOfRows.MatchString(cell.Text) || tablefile.LooksLikeDate(cell)
	return r.template == customerTemplate && first == r.index("Name") && (first > 0 || !isFooter)
}

// observe shows the row's dates and numbers to those who decide how the table spells them.
func (r *row) observe() {
	for _, part := range append(r.meterRows(), r) {
		for _, c := range r.template.columns {
			switch cell := part.cell(c.name); {
			case cell.Text == "" || c.holds == words:
			case c.holds == day:
				r.dates.Observe(part.index(c.name), cell)
			default:
				r.numbers.Observe(part.index(c.name), tablefile.AmountOf(cell).Cell, part.hasFewDecimals(c))
			}
		}
	}
}

// hasFewDecimals is true of pages, and of amounts in a currency of cents, where 1,250 cannot be one and a quarter.
func (r *row) hasFewDecimals(c column) bool {
	if c.holds == money {
		currency, err := calc.CurrencyOf(r.currency)
		return c.name != "Rate" && err == nil && currency.Digits < 3
	}
	return c.holds == count && c.name != "Weight" && c.name != "Quantity" && r.meterUnit() == readingfile.Uses
}
