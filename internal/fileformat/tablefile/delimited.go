package tablefile

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

var (
	separators    = []byte{',', ';', '\t', '|'}
	separatorLine = regexp.MustCompile(`^(?i)\s*"?sep=([^\w"\n\x80-\x{10FFFF}])"?[ ,;\t]*\n`)
)

// scanner splits delimited text. It stands in for encoding/csv, which either refuses the
// stray quotes and spaces of real files or lets one open quote swallow the rows after it.
type scanner struct {
	rest      string
	separator byte
	line      int
	cells     []Cell
}

func newScanner(text string, separator byte) *scanner {
	hint := separatorLine.FindString(text)
	return &scanner{rest: text[len(hint):], separator: separator, line: 1 + strings.Count(hint, "\n")}
}

// next gives the next row that is not empty.
func (s *scanner) next() (Row, bool) {
	for s.rest != "" {
		row := Row{Line: s.line}
		s.cells = s.cells[:0]
		filled := 0
		for more := true; more && filled <= maxColumns; row.width++ {
			var text string
			text, more = s.field(&row)
			cell := written(text)
			if len(s.cells) <= maxColumns {
				s.cells = append(s.cells, cell)
			}
			if cell.Text != "" {
				filled = len(s.cells)
			}
		}
		if filled > 0 {
			row.Cells = slices.Clone(s.cells[:filled])
			return row, true
		}
	}
	return Row{}, false
}

// field also reports whether the row goes on.
func (s *scanner) field(row *Row) (string, bool) {
	text, end, ok := s.quoted()
	if ok && strings.Contains(text, "\n") {
		lines := strings.Split(text, "\n")
		s.line += len(lines) - 1
		if s.looksLikeRows(lines, row.width) {
			row.Fault = &Problem{Value: Shorten(text),
				Cause: fmt.Sprintf("A quote that opens here closes on line %d, and the lines between look like rows.", s.line),
				Cure:  "Remove the stray quotes."}
		}
	}
	if !ok {
		for end = 0; end < len(s.rest) && s.rest[end] != s.separator && s.rest[end] != '\n'; {
			end++
		}
		text = s.rest[:end]
	}
	if end == len(s.rest) {
		s.rest = ""
		return text, false
	}
	more := s.rest[end] == s.separator
	if !more {
		s.line++
	}
	s.rest = s.rest[end+1:]
	return text, more
}

// looksLikeRows is true when the last line of a quoted text has just the fields that would
// put the closing quote in the column of the opening one, as two ditto marks do.
func (s *scanner) looksLikeRows(lines []string, column int) bool {
	separator := string(s.separator)
	if column > 1 {
		return strings.Count(lines[len(lines)-1], separator) >= column
	}
	return strings.Count(lines[0], separator) >= 2 && strings.Count(lines[1], separator) >= column
}

// quoted reads a field in quotes. One that does not close just before a separator or a line
// end is not taken as quoted at all.
func (s *scanner) quoted() (text string, end int, ok bool) {
	open := s.skipSpaces(0)
	if open == len(s.rest) || s.rest[open] != '"' {
		return "", 0, false
	}
	for at := open + 1; ; at += 2 {
		n := strings.IndexByte(s.rest[at:], '"')
		if n < 0 {
			return "", 0, false
		}
		at += n
		if strings.HasPrefix(s.rest[at:], `""`) {
			continue
		}
		end = s.skipSpaces(at + 1)
		ok = end == len(s.rest) || s.rest[end] == s.separator || s.rest[end] == '\n'
		return strings.ReplaceAll(s.rest[open+1:at], `""`, `"`), end, ok
	}
}

func (s *scanner) skipSpaces(at int) int {
	for at < len(s.rest) && s.rest[at] != s.separator && (s.rest[at] == ' ' || s.rest[at] == '\t') {
		at++
	}
	return at
}

func splitTop(text string, separator byte) []Row {
	var rows []Row
	for s := newScanner(text, separator); len(rows) < maxTitleRows; {
		row, ok := s.next()
		if !ok || len(row.Cells) > maxColumns {
			break
		}
		rows = append(rows, row)
	}
	return rows
}

func countLines(text string) int { return strings.Count(strings.TrimSpace(text), "\n") + 1 }

// splitAll notes where each row starts, so that it can be scanned again from there.
func splitAll(text string, separator byte) ([]StoredRow, error) {
	again := &scanner{separator: separator}
	source := &rowSource{read: func(stored StoredRow) Row {
		again.rest = text[stored.offset:]
		again.line = int(stored.line)
		row, _ := again.next()
		return row
	}}
	rows := make([]StoredRow, 0, countLines(text))
	var spent budget
	for s := newScanner(text, separator); ; {
		stored := StoredRow{source: source, offset: uint32(len(text) - len(s.rest)), line: uint32(s.line)}
		row, ok := s.next()
		if !ok {
			return rows, nil
		}
		if err := spent.spend(row); err != nil {
			return nil, err
		}
		stored.width = uint32(row.width)
		stored.hasFigure = slices.ContainsFunc(row.Cells, Cell.startsWithDigit)
		rows = append(rows, stored)
	}
}

func candidateSeparators(text string) []byte {
	if m := separatorLine.FindStringSubmatch(text); m != nil {
		return []byte{m[1][0]}
	}
	return separators
}

// findSeparator takes the one that gives the widest header. Counting separators instead would
// be misled by titles and decimal commas.
func findSeparator(text string, headers Headers) (best byte, found bool) {
	widest := 0
	for _, separator := range candidateSeparators(text) {
		if header, ok := headers.first(stored(splitTop(text, separator))); ok && len(header.Cells) > widest {
			best, widest = separator, len(header.Cells)
		}
	}
	return best, widest > 0
}

// likelySeparator serves where there is no header to go by. A comma loses a tie, because the
// others are not found inside numbers.
func likelySeparator(text string) (best byte) {
	most := -1
	for _, separator := range candidateSeparators(text) {
		count := 0
		for _, row := range splitTop(text, separator) {
			count += len(row.Cells) - 1
		}
		if count >= most {
			best, most = separator, count
		}
	}
	return best
}
