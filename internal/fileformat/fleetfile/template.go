package fleetfile

import (
	"slices"
	"strings"

	"meterbook/internal/fileformat/tablefile"
)

// template is one kind of list.
type template struct {
	// noun says what it lists, as in "contracts".
	noun    string
	columns []column
	// fits reports whether a header is of this kind, even if it lacks some of the required columns.
	fits func(*layout) bool
	// required columns must be in the header. An entry may offer a choice, as "Serial|Meter Kind".
	required []string
	// ofMeter, if set, gives the column that a heading such as "Color Rate" is for its meter, or "".
	ofMeter func(rest []string, heading string) string
	read    func(*Fleet, []*row)
}

// templates are tried in this order, since a contract's row names a customer and a unit too.
var templates []*template

// The templates' readers use the list, so it cannot be filled where it is declared.
func init() {
	templates = []*template{contractTemplate, invoiceTemplate, unitTemplate, customerTemplate}
}

// column is one thing that a template can hold.
type column struct {
	name  string
	holds content
	// keys are those of the headings that it goes by, the surest first.
	keys map[string]int
}

// content is the kind of value in a column.
type content uint8

const (
	words content = iota
	// day is a date, perhaps with a time.
	day
	// count is a number with no sign. Money may have a currency's, and a percentage its own.
	count
	money
	percentage
)

// holding makes columns, each given as its name and then its other headings: "Serial|Serial Number".
// Braces offer a choice of words: "{Base,Minimum} {Charge,Fee}" is four headings.
func holding(holds content, columns ...string) (list []column) {
	for _, headings := range columns {
		name, _, _ := strings.Cut(headings, "|")
		c := column{name: name, holds: holds, keys: map[string]int{}}
		for pattern := range strings.SplitSeq(headings, "|") {
			for _, heading := range expand(pattern) {
				if _, listed := c.keys[headingKey(heading)]; !listed {
					c.keys[headingKey(heading)] = len(c.keys)
				}
			}
		}
		list = append(list, c)
	}
	return list
}

func expand(pattern string) (headings []string) {
	before, rest, found := strings.Cut(pattern, "{")
	if !found {
		return []string{pattern}
	}
	choices, after, _ := strings.Cut(rest, "}")
	for choice := range strings.SplitSeq(choices, ",") {
		headings = append(headings, expand(before+choice+after)...)
	}
	return headings
}

// headingKey makes "Unit #", "Unit No." and "unit_number" one heading.
func headingKey(heading string) string {
	heading, _ = tablefile.CutDateFormat(tablefile.Shorten(heading))
	words := tablefile.Words(strings.ReplaceAll(heading, "#", " number"))
	for i, word := range words {
		if word == "no" || word == "nr" || word == "num" || word == "nbr" {
			words[i] = "number"
		}
	}
	return strings.Join(slices.Compact(words), "")
}

// allowsSign reports whether a heading's sign suits the column, as "Base ($)" does and "Rate %" does not.
func (c column) allowsSign(heading string) bool {
	switch tablefile.SignIn(heading) {
	case tablefile.Percent:
		return c.holds == percentage
	case tablefile.Currency:
		return c.holds == money && !strings.Contains(heading, "¢")
	default:
		return true
	}
}

func (t *template) column(name string) *column {
	if at := slices.IndexFunc(t.columns, func(c column) bool { return c.name == name }); at >= 0 {
		return &t.columns[at]
	}
	return nil
}

// These go into the patterns of several templates.
const (
	numbered      = "{Number,ID,Code,Ref,Reference}"
	customerNouns = "{Customer,Cust,Client,Account,Acct,Acc,A/C,Debtor}"
	unitNouns     = "{Unit,Equipment,Equip,Asset,Machine,Fleet,Plant,Vehicle,Device,Stock}"
	serials       = "Serial|Serial Number|S/N|SN|{Machine,Equipment,Unit} Serial {,Number}|VIN|PIN"
	customerNames = "Customer Name|{Client,Account,Company} Name|Customer Full Name|Client|Company"
)
