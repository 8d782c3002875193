package tablefile

import (
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// Kind is what a workbook says that a cell holds. Every cell of a text file is Written.
type Kind uint8

// The text of every kind but Written has one spelling, whatever the spreadsheet showed.
const (
	Written Kind = iota
	// Numeric has a point for its decimal mark.
	Numeric
	// Dated is YYYY-MM-DD, perhaps with a time.
	Dated
	// Timed is a time of day or a span of hours, as H:MM:SS.
	Timed
	// Scientific is a number that the spreadsheet shows with an exponent.
	Scientific
)

// Cell is one value with no space around it.
type Cell struct {
	Text string
	Kind Kind
	// Sign is what a workbook's format prints beside the number. Text lacks it: 45% is 0.45.
	Sign Sign
	// Merged marks the copy that each later row of a merged cell gets.
	Merged bool
}

// Sign says that a number is no count.
type Sign uint8

// The zero value is no sign.
const (
	Percent Sign = iota + 1
	Currency
)

// SignIn finds a percent or currency sign in a heading or a value.
func SignIn(text string) Sign {
	switch {
	case strings.ContainsAny(text, "%％"):
		return Percent
	case strings.ContainsFunc(text, isCurrencySign):
		return Currency
	}
	return 0
}

func isCurrencySign(r rune) bool { return unicode.Is(unicode.Sc, r) }

// HasDigit reports whether there is a digit anywhere in the cell.
func (c Cell) HasDigit() bool { return strings.ContainsAny(c.Text, "0123456789") }

// Blank is true of an empty cell and of what people write for "nothing here".
func (c Cell) Blank() bool {
	if len(c.Text) > 4 {
		return false
	}
	switch strings.ToLower(c.Text) {
	case "", "-", "--", "---", "–", "—", "n/a", "n.a.", "null", "none":
		return true
	}
	return false
}

var ruinedIdentifier = regexp.MustCompile(`(?i)^(\d([.,]\d+)?E\+\d+|\d[.,]\d+E\d+|#+|#N/A|#[A-Z/0]+[!?])$`)

// Ruined reports whether a spreadsheet has turned an identifier into 9.91E+06 or #REF!.
func (c Cell) Ruined() bool {
	const digitsKept = 15
	if c.Kind != Written {
		return c.Kind != Numeric || len(c.Text) > digitsKept
	}
	return c.Text != "" && (c.Text[0] == '#' || c.startsWithDigit()) && ruinedIdentifier.MatchString(c.Text)
}

// Identifier takes off the ".0" that some tools put after every whole number.
func (c Cell) Identifier() string {
	if digits, cut := strings.CutSuffix(c.Text, ".0"); cut && allDigits(digits) {
		return digits
	}
	return c.Text
}

func (c Cell) startsWithDigit() bool { return c.Text != "" && isDigit(c.Text[0]) }

func isDigit(b byte) bool { return '0' <= b && b <= '9' }

func allDigits(s string) bool {
	for i := range len(s) {
		if !isDigit(s[i]) {
			return false
		}
	}
	return s != ""
}

// Clean removes what nobody sees: outer space, control and zero-width characters, and the
// difference between the two ways to store an accent.
func Clean(text string) string {
	if strings.ContainsFunc(text, func(r rune) bool { return r < ' ' || r > '~' }) {
		text = norm.NFC.String(strings.Map(visible, text))
	}
	return strings.TrimSpace(text)
}

func visible(r rune) rune {
	switch {
	case r == '\n':
		return r
	case unicode.IsSpace(r):
		return ' '
	case unicode.IsControl(r), r == '\ufeff', r == '\u200b', r == '\u200e', r == '\u200f', r == '\u00ad':
		return -1
	}
	return r
}

// written undoes the two tricks that keep a spreadsheet from treating text as a number: ="007" and '007.
func written(text string) Cell {
	text = Clean(text)
	switch {
	case len(text) >= 3 && strings.HasPrefix(text, `="`) && strings.HasSuffix(text, `"`):
		text = strings.TrimSpace(text[2 : len(text)-1])
	case len(text) >= 2 && text[0] == '\'' && isDigit(text[1]):
		text = strings.TrimSuffix(text[1:], "'")
	}
	return Cell{Text: text}
}

// narrow turns full-width letters and digits into ordinary ones.
func narrow(text string) string {
	if strings.ContainsFunc(text, func(r rune) bool { return r >= utf8.RuneSelf }) {
		return norm.NFKC.String(text)
	}
	return text
}

// Words splits a name into lower-case words without accents, and numbers, however it was
// joined: "endMeter_B/W2" gives end, meter, b, w, 2.
func Words(name string) []string {
	var spaced strings.Builder
	var last rune
	for _, r := range norm.NFKD.String(name) {
		if unicode.Is(unicode.Mn, r) {
			continue
		}
		if !unicode.IsLetter(r) && !unicode.IsDigit(r) {
			r = ' '
		}
		if unicode.IsDigit(r) != unicode.IsDigit(last) || unicode.IsUpper(r) && unicode.IsLower(last) {
			spaced.WriteByte(' ')
		}
		spaced.WriteRune(unicode.ToLower(r))
		last = r
	}
	return strings.Fields(spaced.String())
}

// Key is a name with only its letters and digits, for comparing headings.
func Key(name string) string { return strings.Join(Words(name), "") }

// HeadingKey is Key for a heading whose sign matters, so that "Black %" is not "Black".
func HeadingKey(heading string) string {
	return Key(heading) + [...]string{Percent: "%", Currency: "$"}[SignIn(heading)]
}

var totalsLabel = regexp.MustCompile(`(?i)^\W*(grand |sub[ -]?|page |report |fleet )?(totals?|sum|summe|gesamt|gesamtsumme|totaal|totale|average)\W*( \(.*\)|: .*)?$`)

// IsTotalsLabel is true of "Total", "Subtotal:" and "Totals (12 units)", but not of "Total Station 5".
func IsTotalsLabel(text string) bool {
	return strings.ContainsAny(text, "aAuU") && totalsLabel.MatchString(text)
}
