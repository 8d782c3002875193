package readingfile

import (
	"regexp"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"meterbook/internal/fileformat/tablefile"
)

// isLeasePakLine needs only two of the three leading fields right, so that a file whose only
// line is faulty is still told what is wrong with it.
func isLeasePakLine(row tablefile.Row) bool {
	action, _ := prefixed(row.Cell(0))
	equipment, _ := prefixed(row.Cell(1))
	meter, _ := prefixed(row.Cell(2))
	acts, identifies, names := action == 'A' || action == 'R', equipment == 'U' || equipment == 'S', meter == 'M'
	return len(row.Cell(0).Text) == 1 && (acts && (identifies || names) || identifies && names)
}

// prefixed splits a field into its first letter, in capitals, and the rest.
func prefixed(cell tablefile.Cell) (byte, string) {
	if cell.Text == "" {
		return 0, ""
	}
	return strings.ToUpper(cell.Text[:1])[0], strings.TrimSpace(cell.Text[1:])
}

func (f *File) readLeasePak(source *tablefile.File, opts Options) error {
	rows, err := source.Records()
	if err != nil {
		return err
	}
	dates := tablefile.NewDates(tablefile.Options{Zone: opts.Zone, DateOrder: tablefile.YearFirst})
	for _, stored := range rows {
		row := stored.Read()
		entry := Entry{Line: row.Line}
		if problem := readLeasePakLine(&entry, row, dates); problem != nil {
			f.refuse(entry, problem)
		} else {
			f.Entries = append(f.Entries, entry)
		}
		if err := f.endRow(); err != nil {
			return err
		}
	}
	return nil
}

func readLeasePakLine(e *Entry, row tablefile.Row, dates *tablefile.Dates) *tablefile.Problem {
	if row.Fault != nil {
		return row.Fault
	}
	switch strings.ToUpper(row.Cell(0).Text) {
	case "A":
		e.Action = Assess
	case "R":
		e.Action = Reverse
	default:
		return tablefile.Unreadable(row.Cell(0).Text, "is not an action.", "Start the line with A to assess or R to reverse.")
	}
	switch prefix, id := prefixed(row.Cell(1)); {
	case prefix == 'U' && id != "":
		e.UnitNumber = id
	case prefix == 'S' && id != "":
		e.Serial = id
	default:
		return tablefile.Unreadable(row.Cell(1).Text, "does not identify the equipment.", "The second field is U and the asset number, or S and the serial.")
	}
	prefix, id := prefixed(row.Cell(2))
	if prefix != 'M' || id == "" {
		return tablefile.Unreadable(row.Cell(2).Text, "does not identify the meter.", "The third field is M and the meter id.")
	}
	e.Meter, e.MeterLabel = strings.ToUpper(id), id
	var seen []byte
	for _, cell := range row.Cells[3:] {
		prefix, text := prefixed(cell)
		var problem *tablefile.Problem
		switch {
		case cell.Text == "":
			continue
		case e.Action == Reverse:
			problem = tablefile.Unreadable(cell.Text, "does not belong on a reversal, which always undoes the meter's latest charge.", "End the line after the meter id.")
		case slices.Contains(seen, prefix):
			problem = tablefile.Unreadable(cell.Text, "repeats a field.", "Give V, E and C at most once each.")
		case prefix == 'V':
			e.Value, problem = leasePakNumber(cell.Text, text)
		case prefix == 'C':
			e.ServiceCredits, problem = leasePakNumber(cell.Text, text)
		case prefix == 'E':
			e.ReadAt, problem = leasePakDate(cell.Text, text, dates)
		default:
			problem = tablefile.Unreadable(cell.Text, "is not a known field.", "Use V for the reading, E for the period end and C for service credits, with no commas in numbers.")
		}
		if problem != nil {
			return problem
		}
		seen = append(seen, prefix)
	}
	return nil
}

var plainNumber = regexp.MustCompile(`^-?\d{1,30}(\.\d{1,30})?$`)

func leasePakNumber(field, text string) (decimal.NullDecimal, *tablefile.Problem) {
	if !plainNumber.MatchString(text) {
		return decimal.NullDecimal{}, tablefile.Unreadable(field, "does not hold a number.", "Follow the letter with digits only, as in V18250.")
	}
	value := decimal.RequireFromString(text)
	return decimal.NewNullDecimal(value), checkQuantity(field, value)
}

func leasePakDate(field, text string, dates *tablefile.Dates) (tablefile.Moment, *tablefile.Problem) {
	if len(text) == len("YYMMDD") && strings.Trim(text, "0123456789") == "" {
		if at, problem := dates.Read(0, tablefile.Cell{Text: text[:2] + "-" + text[2:4] + "-" + text[4:]}); problem == nil {
			return at, nil
		}
	}
	return tablefile.Moment{}, tablefile.Unreadable(field, "does not hold a date.", "Write the period end as YYMMDD, as in E260331.")
}
