package tablefile

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"github.com/shopspring/decimal"
)

// DecimalMark is the character before the fraction; the other one groups thousands.
type DecimalMark string

// The empty mark leaves it to the file.
const (
	Point DecimalMark = "POINT"
	Comma DecimalMark = "COMMA"
)

const (
	pointSpelling spellings = 1 << iota
	commaSpelling
	eitherMark = pointSpelling | commaSpelling
)

func (m DecimalMark) spelling() spellings {
	return map[DecimalMark]spellings{Point: pointSpelling, Comma: commaSpelling}[m]
}

// Number is a value with whatever word followed it, such as the "h" of "1,250.5 h".
type Number struct {
	Value  decimal.Decimal
	Suffix string
	// Clock marks a number written as hours and minutes, 1250:30.
	Clock bool
}

// Numbers decides each column's decimal mark. Show it every cell with Observe, then Read them.
type Numbers struct {
	opts    Options
	columns map[int]*evidence
	// counts holds what must be true if the cells that count whole things are whole numbers.
	counts   evidence
	verdicts map[int]verdict
}

// NewNumbers starts on one table.
func NewNumbers(opts Options) *Numbers {
	return &Numbers{opts: opts, columns: map[int]*evidence{}, verdicts: map[int]verdict{}}
}

// Observe takes a cell as evidence. Whole says that it counts things such as pages, so that
// 8,310 cannot be a little over eight.
func (n *Numbers) Observe(column int, cell Cell, whole bool) {
	if cell.Kind != Written || allDigits(cell.Text) {
		return
	}
	s := spellNumber(cell.Text)
	if n.columns[column] == nil {
		n.columns[column] = &evidence{}
	}
	n.columns[column][s.possible]++
	if whole && s.possible == eitherMark {
		switch point, comma := s.values[0], s.values[1]; {
		case strings.Contains(comma, "."):
			n.counts[pointSpelling]++
		case strings.Contains(point, "."):
			n.counts[commaSpelling]++
		}
	}
}

func (n *Numbers) verdict(column int) verdict {
	v, known := n.verdicts[column]
	if !known {
		var own, file evidence
		for i, e := range n.columns {
			file.add(*e)
			if i == column {
				own = *e
			}
		}
		v = judge(n.opts.DecimalMark.spelling(), own, file.agreed(), n.counts.agreed(), n.opts.UsualDecimalMark.spelling())
		n.verdicts[column] = v
	}
	return v
}

var clockNumber = regexp.MustCompile(`^(\d{1,9}):([0-5]\d)(?::([0-5]\d))?$`)

// Read gives a cell's value, which may be negative.
func (n *Numbers) Read(column int, cell Cell) (Number, *Problem) {
	const cure = "Write it in digits, such as 1250.5."
	switch {
	case len(cell.Text) > maxNumberLength:
		return Number{}, Unreadable(cell.Text, "is not a number.", cure)
	case cell.Kind == Dated:
		return Number{}, Unreadable(cell.Text, "is a date, not a number.", "Format the cell as a number and type it again.")
	case cell.Kind == Numeric, cell.Kind == Scientific, allDigits(cell.Text):
		return Number{Value: decimal.RequireFromString(cell.Text)}, nil
	case strings.Contains(cell.Text, ":"):
		if m := clockNumber.FindStringSubmatch(cell.Text); m != nil {
			seconds := int64(atoi(m[1]))*3600 + int64(atoi(m[2])*60+atoi(m[3]))
			return Number{Value: decimal.NewFromInt(seconds).DivRound(decimal.NewFromInt(3600), 4), Clock: true}, nil
		}
	}
	s := spellNumber(cell.Text)
	switch {
	case s.rounded:
		return Number{}, Unreadable(cell.Text, "has lost its last digits to a spreadsheet.", "Format the column as a plain number and export it again.")
	case s.possible == 0:
		return Number{}, Unreadable(cell.Text, "is not a number.", cure)
	case s.possible == eitherMark && s.values[0] == s.values[1]:
		return Number{Value: decimal.RequireFromString(s.values[0]), Suffix: s.suffix}, nil
	}
	value, rival, outcome := pick(n.verdict(column), s.possible, s.values[:])
	switch outcome {
	case misfit:
		return Number{}, Unreadable(cell.Text, "does not use the decimal mark of the rest of its column, or the one asked for.",
			"Write every number the same way, or say which is right with --decimal-mark point or comma.")
	case ambiguous:
		p := Unreadable(cell.Text, fmt.Sprintf("is ambiguous: it could be %s or %s.", value, rival),
			"Give --decimal-mark point or comma, or set the company's decimalMark.")
		p.Ambiguous = true
		return Number{}, p
	}
	return Number{Value: decimal.RequireFromString(value), Suffix: s.suffix}, nil
}

const maxNumberLength = 60

// spelledNumber holds a text's plain form if its decimal mark is a point, and if it is a comma.
type spelledNumber struct {
	values   [2]string
	possible spellings
	suffix   string
	rounded  bool
}

var exponentNumber = regexp.MustCompile(`^(\d+)(?:([.,])(\d+))?[eE]([+-]?\d{1,2})$`)

func spellNumber(text string) (s spelledNumber) {
	if len(text) > maxNumberLength {
		return s
	}
	text = narrow(text)
	digits := strings.TrimRightFunc(text, func(r rune) bool { return unicode.IsLetter(r) || r == '.' })
	if suffix := text[len(digits):]; strings.ContainsFunc(suffix, unicode.IsLetter) {
		s.suffix, text = strings.Trim(suffix, "."), strings.TrimSpace(digits)
	}
	sign := ""
	if rest, ok := strings.CutPrefix(strings.Replace(text, "−", "-", 1), "-"); ok {
		sign, text = "-", rest
	} else {
		text = strings.TrimPrefix(text, "+")
	}
	if strings.ContainsAny(text, "eE") {
		return spellExponent(sign, text)
	}
	for i, mark := range []string{".", ","} {
		whole, fraction, marked := strings.Cut(text, mark)
		if whole == "" && fraction != "" {
			whole = "0"
		}
		whole, ok := ungroup(whole)
		if !ok || marked && fraction != "" && !allDigits(fraction) {
			continue
		}
		s.possible |= 1 << i
		s.values[i] = sign + strings.TrimSuffix(whole+"."+strings.TrimRight(fraction, "0"), ".")
	}
	return s
}

func spellExponent(sign, text string) (s spelledNumber) {
	m := exponentNumber.FindStringSubmatch(text)
	if m == nil {
		return s
	}
	// 9.91E+06 is how a spreadsheet shows any of ten thousand numbers.
	const mostZerosImplied = 3
	if s.rounded = atoi(m[4])-len(m[3]) > mostZerosImplied; s.rounded {
		return s
	}
	value := decimal.RequireFromString(sign + m[1] + "." + m[3] + "0e" + m[4]).String()
	s.values = [2]string{value, value}
	s.possible = map[string]spellings{"": eitherMark, ".": pointSpelling, ",": commaSpelling}[m[2]]
	return s
}

// ungroup accepts thousands in threes (1,204,000) or the Indian way (12,04,000), and nothing looser.
func ungroup(text string) (string, bool) {
	if allDigits(text) {
		return text, true
	}
	text = strings.ReplaceAll(text, "’", "'")
	at := strings.IndexAny(text, ".,' ")
	if at < 1 || at > 3 || text[0] == '0' {
		return "", false
	}
	groups := strings.Split(text, text[at:at+1])
	last, size := len(groups)-1, 3
	if text[at] == ',' && at <= 2 && len(groups[1]) == 2 {
		size = 2
	}
	for _, group := range groups[1:last] {
		if len(group) != size {
			return "", false
		}
	}
	joined := strings.Join(groups, "")
	return joined, len(groups[last]) == 3 && allDigits(joined)
}

// atoi reads digits that a pattern has already matched; an absent group is 0.
func atoi(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}
