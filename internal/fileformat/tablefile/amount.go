package tablefile

import (
	"regexp"
	"strings"
)

// Amount is a cell with the marks of money taken off.
type Amount struct {
	// Cell is the plain number, with a minus sign for brackets and for CR.
	Cell
	// Mark is what stood beside it: a sign such as "$" or "%", or a code such as "USD".
	Mark string
}

// A mark stands before the digits or after them. Letters before a sign belong to it, as in US$.
const amountMark = `([A-Za-z]{0,3}\p{Sc}|[A-Z]{3}|%)`

var markedAmount = regexp.MustCompile(`^([-−(]?)\s*` + amountMark + `?\s*([-−(]?)\s*([\d.,][\d.,'’ ]*?|-)\s*(\)?)\s*` +
	amountMark + `?\s*(\)|-|(?i:cr|dr)\.?)?$`)

// AmountOf reads money as people write it: $95.00, 95,00 €, (212.40), 212.40-, 212.40 CR.
// Anything else comes back as it is.
func AmountOf(cell Cell) Amount {
	m := markedAmount.FindStringSubmatch(cell.Text)
	if cell.Kind != Written || m == nil {
		return Amount{Cell: cell}
	}
	before, digits, after := m[1]+m[3], m[4], strings.ToLower(strings.TrimSuffix(m[5]+m[7], "."))
	switch strings.Replace(before, "−", "-", 1) + "|" + after {
	case "|", "|dr":
	case "-|", "(|)", "|-", "|cr":
		digits = "-" + digits
	default:
		return Amount{Cell: cell}
	}
	if m[4] == "-" { // how an accountant's format shows zero
		digits = "0"
	}
	mark := m[6]
	if mark == "" {
		mark = m[2]
	}
	return Amount{Cell: Cell{Text: digits}, Mark: mark}
}
