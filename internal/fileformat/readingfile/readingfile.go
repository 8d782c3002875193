// Package readingfile turns the files that fleets and dealers export into meter readings. It
// knows no database: equipment and meters stay as the file names them.
package readingfile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"meterbook/internal/fileformat/tablefile"
)

// Format is the kind of file, told by its content.
type Format string

// The formats that Read knows.
const (
	Delimited      Format = "CSV"
	Workbook       Format = "XLSX"
	LeasePak       Format = "LEASEPAK"
	TelematicsXML  Format = "ISO_15143_XML"
	TelematicsJSON Format = "ISO_15143_JSON"
)

// Action is what an entry asks for. Only LeasePak's file asks for more than a record.
type Action uint8

// An assessment records its reading, if it has one, and then charges for the usage.
const (
	Record Action = iota
	Assess
	Reverse
)

// Entry is one reading, assessment or reversal.
type Entry struct {
	Sheet  string
	Line   int
	Action Action
	Equipment
	// Meter is MeterKey of the name in the file, or LeasePak's meter id. It is empty if the file names none.
	Meter string
	// MeterLabel is the name as written.
	MeterLabel string
	Unit       Unit
	Value      decimal.NullDecimal
	// ReadAt is zero if the file gives no date.
	ReadAt         tablefile.Moment
	Estimated      bool
	ServiceCredits decimal.NullDecimal
	ReadingCredit  decimal.NullDecimal
}

// Equipment is how a file identifies a unit. At least one field is set.
type Equipment struct {
	UnitNumber string
	Serial     string
	// Others may each be a unit number or a serial.
	Others []string
}

// Name is the identifier to show.
func (e Equipment) Name() string {
	if name := cmp.Or(e.UnitNumber, e.Serial); name != "" || len(e.Others) == 0 {
		return name
	}
	return e.Others[0]
}

// Problem is a row that gave no entry.
type Problem struct {
	tablefile.Problem
	Equipment string
	Meter     string
}

// File is all that a file says, in the file's order.
type File struct {
	Format   Format
	Hash     string
	Entries  []Entry
	Problems []Problem
	// Notes tell what was passed over or assumed.
	Notes []string
	// Machines counts those of a fleet snapshot, and FirstMachine has the identifiers of the first, which tell one page from another.
	Machines     int
	FirstMachine string
	// HasNextPage is set if a fleet snapshot links to one.
	HasNextPage bool
	// listsMachines is set if something that was passed over shows that the file is no empty list.
	listsMachines bool

	// takePart is Options.TakePart, and taken counts the entries and problems that it has had.
	takePart func(*File) error
	taken    int
}

// Options decide what a file leaves open.
type Options struct {
	tablefile.Options
	Mapping []Column
	// TakePart, if set, is given the file whenever some thousands of entries and problems have gathered, and
	// at its end. They are then dropped, so that those of a large file are never all in memory.
	TakePart func(*File) error
}

// Read fails only when the file as a whole cannot be read. A bad row becomes a Problem.
func Read(data []byte, opts Options) (*File, error) {
	if err := CheckMapping(opts.Mapping); err != nil {
		return nil, err
	}
	opts.Zone = cmp.Or(opts.Zone, time.UTC)
	source, err := tablefile.Open(data, opts.Options)
	if err != nil {
		return nil, err
	}
	file := &File{Hash: source.Hash, takePart: opts.TakePart}
	switch text := strings.TrimSpace(source.Text); {
	case strings.HasPrefix(text, "<"):
		file.Format = TelematicsXML
		err = file.readTelematics(source.Text, walkXML, opts)
	case startsLikeJSON(text):
		file.Format = TelematicsJSON
		err = file.readTelematics(source.Text, walkJSON, opts)
	default:
		err = file.readRecords(source, opts)
	}
	if err != nil {
		return nil, err
	}
	switch {
	case file.taken+len(file.Entries)+len(file.Problems) > 0:
	case file.listsMachines:
		return nil, &tablefile.Problem{
			Cause: strings.Join(append([]string{"The file is not empty, but gives no readings."}, file.Notes...), " "),
			Cure:  "Check that it is the right export. If another column of a table holds them, name it with --map 'HEADING=reading'.",
		}
	default:
		file.note("The file holds no readings.")
	}
	return file, file.handOver()
}

// startsLikeJSON is not fooled by a title such as "[Draft] Meter report".
func startsLikeJSON(text string) bool {
	if rest, ok := strings.CutPrefix(text, "["); ok {
		text = strings.TrimSpace(rest)
		return strings.HasPrefix(text, "{") || text == "]"
	}
	return strings.HasPrefix(text, "{")
}

func (f *File) readRecords(source *tablefile.File, opts Options) error {
	tables, err := findTables(source, opts.Mapping)
	if err != nil {
		return err
	}
	if len(tables) == 0 {
		if slices.ContainsFunc(source.Top(), isLeasePakLine) {
			f.Format = LeasePak
			f.noteSheets(source, []tablefile.Table{{Sheet: source.FirstSheet()}})
			return f.readLeasePak(source, opts)
		}
		return explainNoHeader(source, opts.Mapping)
	}
	if f.Format = Delimited; source.IsWorkbook() {
		f.Format = Workbook
	}
	f.noteSheets(source, tables)
	return f.readTables(tables, opts)
}

// noteSheets names every sheet that is not read.
func (f *File) noteSheets(source *tablefile.File, tables []tablefile.Table) {
	var read, unread []string
	for _, t := range tables {
		read = append(read, t.Sheet)
	}
	for _, t := range source.Unrecognised(tables) {
		unread = append(unread, tablefile.Shorten(t.Sheet))
		f.listsMachines = f.listsMachines || t.Header.Filled() > 1 && len(t.Rows) > 0
	}
	if read = slices.Compact(read); len(read) > 1 {
		f.note("Sheets read: %s.", strings.Join(read, ", "))
	}
	if len(unread) > 0 {
		f.note("Sheets NOT read, because no row names both an equipment column and a reading column: %s.", strings.Join(unread, ", "))
	}
	if hidden := source.HiddenSheets(); len(hidden) > 0 {
		f.note("Hidden sheets, which are not read: %s.", strings.Join(hidden, ", "))
	}
}

func (f *File) note(format string, args ...any) {
	const most = 50
	if note := fmt.Sprintf(format, args...); len(f.Notes) < most && !slices.Contains(f.Notes, note) {
		f.Notes = append(f.Notes, note)
	}
}

func (f *File) notePassedOver(what string, lines []int) {
	if len(lines) == 1 {
		f.note("Passed over 1 row %s, at line %d.", what, lines[0])
	} else if len(lines) > 1 {
		f.note("Passed over %d rows %s, the first at line %d.", len(lines), what, lines[0])
	}
}

func (f *File) refuse(entry Entry, problem *tablefile.Problem) {
	f.Problems = append(f.Problems, Problem{problem.At(entry.Sheet, entry.Line), tablefile.Shorten(entry.Name()), tablefile.Shorten(entry.Meter)})
}

// endRow is called between rows. The entries of earlier rows may be gone after it.
func (f *File) endRow() error {
	const partSize = 5000
	gathered := len(f.Entries) + len(f.Problems)
	switch {
	case f.taken+gathered > tablefile.MaxRows:
		return tablefile.ErrTooManyRows
	case gathered >= partSize:
		return f.handOver()
	}
	return nil
}

func (f *File) handOver() error {
	if f.takePart == nil {
		return nil
	}
	err := f.takePart(f)
	f.taken += len(f.Entries) + len(f.Problems)
	f.Entries = f.Entries[:0]
	f.Problems = f.Problems[:0]
	return err
}

var quantityLimit = decimal.New(1, 15)

// checkQuantity holds a reading or credit to what a meter can store.
func checkQuantity(text string, value decimal.Decimal) *tablefile.Problem {
	const places = 4
	switch {
	case value.IsNegative():
		return tablefile.Unreadable(text, "is negative.", "Give the count that the meter shows, not a difference.")
	case value.NumDigits() > 15 && value.GreaterThanOrEqual(quantityLimit):
		return tablefile.Unreadable(text, "has more than 15 digits.", "Check that this column holds the reading.")
	case value.Exponent() < -places && !value.Equal(value.Truncate(places)):
		return tablefile.Unreadable(text, "has more than 4 decimals.", "Round it to the decimals that the meter shows.")
	}
	return nil
}
