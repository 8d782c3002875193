package tablefile

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"
	"time"

	"meterbook/internal/calc"
)

// DateOrder is the order of day, month and year in a date written all in numbers.
type DateOrder string

// The empty order leaves it to the file.
const (
	MonthFirst DateOrder = "MDY"
	DayFirst   DateOrder = "DMY"
	YearFirst  DateOrder = "YMD"
)

const (
	monthFirstSpelling spellings = 1 << iota
	dayFirstSpelling
	yearFirstSpelling
	anyOrder = monthFirstSpelling | dayFirstSpelling | yearFirstSpelling
)

func (o DateOrder) spelling() spellings {
	return map[DateOrder]spellings{MonthFirst: monthFirstSpelling, DayFirst: dayFirstSpelling, YearFirst: yearFirstSpelling}[o]
}

// Moment is an instant, or the start of a day when the file gave no time.
type Moment struct {
	time.Time
	DateOnly bool
}

// Dates decides each column's date order. Show it every cell with Observe, then Read them.
type Dates struct {
	opts    Options
	columns map[int]*dateColumn
	// spelled saves work, since thousands of rows share a date.
	spelled map[string]spelledDate
}

type dateColumn struct {
	evidence evidence
	verdict  *verdict
	// A spreadsheet that opens a file of the other date order converts the days up to the 12th,
	// wrongly, and leaves the rest as text. These two tell such a column.
	textPastTwelfth, convertedCleanly bool
	// The latest two-digit year, if it is written first and if it is written last.
	leadingYear, trailingYear int
}

// yearPosition takes a two-digit year to come last, as in 15/03/26. But 26/03/15 stays ambiguous:
// with its year first it is more recent, and not in the future.
func (c *dateColumn) yearPosition(now time.Time) spellings {
	if c.leadingYear > c.trailingYear && (now.IsZero() || c.leadingYear <= now.Year()) {
		return anyOrder
	}
	return monthFirstSpelling | dayFirstSpelling
}

// NewDates starts on one table.
func NewDates(opts Options) *Dates {
	opts.Zone = cmp.Or(opts.Zone, time.UTC)
	return &Dates{opts: opts, columns: map[int]*dateColumn{}, spelled: map[string]spelledDate{}}
}

func (d *Dates) spell(text string) spelledDate {
	const mostRemembered = 4096
	s, known := d.spelled[text]
	if !known {
		if s = spellDate(text); len(d.spelled) < mostRemembered {
			d.spelled[text] = s
		}
	}
	return s
}

func (d *Dates) column(i int) *dateColumn {
	if d.columns[i] == nil {
		d.columns[i] = &dateColumn{}
	}
	return d.columns[i]
}

// ObserveHeading takes the order that a heading such as "Date (dd/mm/yyyy)" names as evidence.
func (d *Dates) ObserveHeading(column int, heading string) {
	if _, order := CutDateFormat(heading); order != "" {
		d.column(column).evidence[order.spelling()]++
	}
}

// A format's day may be d, or t in German. Its year may be y, j in German, or a in French and Spanish.
var (
	formatInWords = regexp.MustCompile(`(?i)(day|month|year)[-/. ](day|month)[-/. ](day|year)`)
	inLetters     = strings.NewReplacer("day", "dd", "month", "mm", "year", "yyyy")

	dateFormat = regexp.MustCompile(`(?i)(?:^|[^\pL])(` +
		`(?:d{1,2}|tt|jj)[-/._ ]?m{1,4}[-/._ ]?(?:y{1,4}|j{2,4}|a{2,4})|` +
		`m{1,4}[-/._ ]?d{1,2}[-/._, ]*y{1,4}|` +
		`(?:y{1,4}|j{4}|a{4})[-/._ ]?m{1,4}[-/._ ]?(?:d{1,2}|tt|jj))` +
		`(?:[ T]h{1,2}:mm(?::ss)?)?(?:$|[^\pL])`)
)

// CutDateFormat takes a format such as dd/mm/yyyy out of a heading, and gives its order.
func CutDateFormat(heading string) (rest string, order DateOrder) {
	heading = formatInWords.ReplaceAllStringFunc(heading, func(format string) string {
		return inLetters.Replace(strings.ToLower(format))
	})
	m := dateFormat.FindStringSubmatch(heading)
	if m == nil {
		return heading, ""
	}
	switch format := strings.ToLower(m[1]); {
	case format[0] == 'm':
		order = MonthFirst
	case format[0] == 'y', format[0] == 'a', strings.HasPrefix(format, "jjjj"):
		order = YearFirst
	default:
		order = DayFirst
	}
	return strings.Replace(heading, m[0], " ", 1), order
}

// Observe takes a cell as evidence.
func (d *Dates) Observe(column int, cell Cell) {
	s, c := d.spell(cell.Text), d.column(column)
	c.evidence[s.possible]++
	if s.possible&yearFirstSpelling != 0 && s.days[2] != s.days[1] {
		c.leadingYear, c.trailingYear = max(c.leadingYear, s.days[2].year), max(c.trailingYear, s.days[1].year)
	}
	switch {
	case cell.Kind == Dated:
		c.convertedCleanly = c.convertedCleanly || s.days[0].day > 12
	case s.possible&^yearFirstSpelling == monthFirstSpelling, s.possible&^yearFirstSpelling == dayFirstSpelling:
		c.textPastTwelfth = true
	}
}

func (d *Dates) verdict(c *dateColumn) verdict {
	if c.verdict == nil {
		var file evidence
		for _, other := range d.columns {
			file.add(other.evidence)
		}
		c.verdict = new(judge(d.opts.DateOrder.spelling(), c.evidence, file.agreed(), d.opts.UsualDateOrder.spelling(), c.yearPosition(d.opts.Now)))
	}
	return *c.verdict
}

// Read gives a cell's date and time.
func (d *Dates) Read(column int, cell Cell) (Moment, *Problem) {
	return d.ReadIn(d.opts.Zone, column, cell, Cell{})
}

// ReadIn is Read for a column with its own zone, or with the time of day in a second cell.
func (d *Dates) ReadIn(zone *time.Location, column int, cell, timeOfDay Cell) (Moment, *Problem) {
	s := d.spell(cell.Text)
	if s.possible == 0 {
		return Moment{}, Unreadable(cell.Text, "is not a date.", "Write it as YYYY-MM-DD, such as 2026-03-31.")
	}
	day, problem := d.day(d.column(column), cell, s)
	if problem != nil {
		return Moment{}, problem
	}
	if !s.clock.given && !timeOfDay.Blank() {
		var rest string
		if s.clock, rest = cutClock(narrow(timeOfDay.Text)); !s.clock.given || rest != "" {
			return Moment{}, Unreadable(timeOfDay.Text, "is not a time of day.", "Write it as 14:30.")
		}
	}
	if !s.clock.given {
		return Moment{Time: calc.DateOf(day.utc()).Start(d.opts.Zone), DateOnly: true}, nil
	}
	at, ok := s.clock.on(day, zone)
	if !ok {
		return Moment{}, Unreadable(cell.Text, "names a time zone that is unknown or has several meanings.", "Write the offset, as in 2026-03-31T14:30-05:00.")
	}
	return Moment{Time: at}, nil
}

func (d *Dates) day(c *dateColumn, cell Cell, s spelledDate) (civilDay, *Problem) {
	day := s.days[0]
	if cell.Kind == Dated && c.textPastTwelfth && !c.convertedCleanly && day.day != day.month {
		return day, Unreadable(cell.Text, "may have day and month swapped: the spreadsheet converted only some dates in this column.",
			"Import the original CSV file, or type the dates again as YYYY-MM-DD.")
	}
	if s.possible == anyOrder && day == s.days[1] && day == s.days[2] {
		return day, nil
	}
	day, rival, outcome := pick(d.verdict(c), s.possible, s.days[:])
	switch outcome {
	case misfit:
		return day, Unreadable(cell.Text, "is not in the date order of the rest of its column, or the one asked for.",
			"Write every date the same way, or say which is right with --date-order mdy or dmy.")
	case ambiguous:
		const long = "2 January 2006"
		p := Unreadable(cell.Text, fmt.Sprintf("is ambiguous: it could be %s or %s.", day.utc().Format(long), rival.utc().Format(long)),
			"Give --date-order mdy, dmy or ymd, or set the company's dateOrder.")
		p.Ambiguous = true
		return day, p
	}
	return day, nil
}

// LooksLikeDate is true of a cell that is plainly a date, which a bare serial number is not.
func LooksLikeDate(cell Cell) bool {
	return spellDate(cell.Text).possible != 0 && spellNumber(cell.Text).possible == 0
}
