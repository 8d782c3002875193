// Package tablefile reads tables as people save them: CSV, TSV and xlsx, in any common
// encoding and spelling of dates and numbers. Where a file can mean two things, it says so.
package tablefile

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"io"
	"slices"
	"strings"
	"time"
)

// What one file may hold.
const (
	MaxBytes         = 100 << 20
	MaxRows          = 2_000_000
	MaxUnpackedBytes = 500 << 20
	// MaxValueBytes bounds a row, and one value in XML or JSON, each of which is copied several times as it is read.
	MaxValueBytes = 10 << 20
	maxCells      = 20_000_000
	maxColumns    = 1_000
	// maxDecodedBytes bounds a text file once it is UTF-8, in which a character can take three times the room.
	maxDecodedBytes = 150 << 20
	// maxTextBytes bounds the text in a workbook's cells.
	maxTextBytes = 200 << 20
	// maxHeaderCells bounds the headers of a file, which unlike its rows are kept as cells.
	maxHeaderCells = 1_000_000
	// maxTitleRows is how far down a header is looked for.
	maxTitleRows = 200
)

// Options decide what a file leaves open. The zero value guesses nothing and takes UTC.
type Options struct {
	// Encoding names the character set of a text file that does not mark its own.
	Encoding string
	// DateOrder and DecimalMark hold for this file, whatever it looks like.
	DateOrder   DateOrder
	DecimalMark DecimalMark
	// UsualDateOrder and UsualDecimalMark count only where the file gives no evidence.
	UsualDateOrder   DateOrder
	UsualDecimalMark DecimalMark
	// Zone is that of dates which name none.
	Zone *time.Location
	// Now rules out a date order that would put two-digit years in the future.
	Now time.Time
}

// Row is one record, with the line or spreadsheet row on which it starts.
type Row struct {
	Line  int
	Cells []Cell
	// Fault is set when the cells cannot be trusted to lie under their headings.
	Fault *Problem
	// width counts the empty fields at the end too.
	width int
}

// Cell is blank for a column that the row does not reach, or a negative one.
func (r Row) Cell(column int) Cell {
	if column < 0 || column >= len(r.Cells) {
		return Cell{}
	}
	return r.Cells[column]
}

// Table is a header and the rows that are not empty below it.
type Table struct {
	Sheet string
	// Above is the row just over the header, which may name groups of columns.
	Above Row
	// Titles are all the rows over a sheet's first header.
	Titles []StoredRow
	// Header is one row, even where the file spreads its headings over several.
	Header Row
	Rows   []StoredRow
}

// File is an upload that has been decoded or unpacked.
type File struct {
	// Text has \n line ends. It is empty for a workbook.
	Text string
	// Hash stays the same when a text file is saved again with another encoding or line end.
	Hash   string
	sheets []sheet
	// hidden names the sheets that the workbook does not show.
	hidden []string
}

type sheet struct {
	name string
	rows []StoredRow
}

// ReadAll stops reading as soon as the size limit is passed.
func ReadAll(r io.Reader) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(r, MaxBytes+1))
	if err == nil && len(data) > MaxBytes {
		return nil, errTooManyBytes
	}
	return data, err
}

// Open tells a workbook from text by content.
func Open(data []byte, opts Options) (*File, error) {
	if len(data) > MaxBytes {
		return nil, errTooManyBytes
	}
	if bytes.HasPrefix(data, []byte("PK\x03\x04")) {
		file := &File{Hash: hash(data)}
		return file, file.readWorkbook(data)
	}
	text, err := decode(data, opts.Encoding)
	if err != nil {
		return nil, err
	}
	if len(text) > maxDecodedBytes {
		return nil, TooLarge(0, "The file's text takes more than 150 MB as UTF-8.")
	}
	if strings.TrimSpace(text) == "" {
		return nil, &Problem{Line: 1, Cause: "The file is empty.", Cure: "Export it again."}
	}
	return &File{Text: text, Hash: hashText(strings.TrimRight(text, " \t\n"))}, nil
}

func hash(data []byte) string {
	sum := sha256.Sum256(data)
	return hex.EncodeToString(sum[:])
}

// hashText goes a part at a time, since making bytes of the text would copy it.
func hashText(text string) string {
	const partBytes = 64 << 10
	sum := sha256.New()
	for ; len(text) > partBytes; text = text[partBytes:] {
		sum.Write([]byte(text[:partBytes]))
	}
	sum.Write([]byte(text))
	return hex.EncodeToString(sum.Sum(nil))
}

// IsWorkbook reports whether the file is an xlsx workbook.
func (f *File) IsWorkbook() bool { return f.Text == "" }

// Tables finds every table whose header passes the test: one a sheet, and another wherever a
// header comes again, as it does in exports that were joined end to end.
func (f *File) Tables(headers Headers) ([]Table, error) {
	return f.TablesBySheet(func(string) Headers { return headers })
}

// TablesBySheet is Tables with a test for each sheet. A text file's one sheet has no name.
func (f *File) TablesBySheet(headersOf func(sheet string) Headers) ([]Table, error) {
	if f.IsWorkbook() {
		return sections(f.sheets, headersOf)
	}
	if countLines(f.Text) > MaxRows {
		return nil, ErrTooManyRows
	}
	headers := headersOf("")
	separator, found := findSeparator(f.Text, headers)
	if !found {
		return nil, nil
	}
	rows, err := splitAll(f.Text, separator)
	if err != nil {
		return nil, err
	}
	tables, err := sections([]sheet{{rows: rows}}, headersOf)
	for _, t := range tables {
		markShifted(t, separator, headers.CountsWhole)
	}
	return tables, err
}

// Records gives all the rows of a file with no header, or of a workbook's first sheet.
func (f *File) Records() ([]StoredRow, error) {
	if f.IsWorkbook() {
		return f.sheets[0].rows, nil
	}
	if countLines(f.Text) > MaxRows {
		return nil, ErrTooManyRows
	}
	return splitAll(f.Text, likelySeparator(f.Text))
}

// FirstSheet names the sheet that Records reads. It is empty for a text file.
func (f *File) FirstSheet() string {
	if f.IsWorkbook() {
		return f.sheets[0].name
	}
	return ""
}

// Top gives the first few rows of Records, cheaply.
func (f *File) Top() []Row {
	if f.IsWorkbook() {
		return ReadFirst(f.sheets[0].rows, maxTitleRows)
	}
	return splitTop(f.Text, likelySeparator(f.Text))
}

// JoinPages makes one table of the pages of a report, so that each column is judged whole.
func JoinPages(tables []Table) (joined []Table) {
	for _, t := range tables {
		if last := len(joined) - 1; last >= 0 && joined[last].Sheet == t.Sheet && slices.Equal(joined[last].Header.Cells, t.Header.Cells) {
			joined[last].Rows = append(joined[last].Rows, t.Rows...)
			continue
		}
		t.Rows = slices.Clip(t.Rows)
		joined = append(joined, t)
	}
	return joined
}

// budget refuses a file as soon as it is seen to pass a limit.
type budget struct{ rows, cells int }

func (b *budget) spend(row Row) error {
	b.rows++
	b.cells += len(row.Cells)
	textBytes := 0
	for _, cell := range row.Cells {
		textBytes += len(cell.Text)
	}
	switch {
	case textBytes > MaxValueBytes:
		return rowTooLong(row)
	case len(row.Cells) > maxColumns:
		return TooLarge(row.Line, "A row has more than 1,000 columns.")
	case b.rows > MaxRows:
		return ErrTooManyRows
	case b.cells > maxCells:
		return TooLarge(row.Line, "The file has more than 20,000,000 cells.")
	}
	return nil
}

func rowTooLong(row Row) error { return TooLarge(row.Line, "A row holds more than 10 MB of text.") }
