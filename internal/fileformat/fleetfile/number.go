package fleetfile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"meterbook/internal/fileformat/tablefile"
)

func (r *row) number(column string) *decimal.Decimal {
	cell := r.cell(column)
	if cell.Text == "" {
		return nil
	}
	holds, amount := r.template.column(column).holds, tablefile.AmountOf(cell)
	number, problem := r.numbers.Read(r.index(column), amount.Cell)
	switch {
	case problem != nil:
	case number.Suffix != "" || number.Clock:
		problem = tablefile.Unreadable(cell.Text, "is not a plain number.", "Write it in digits, such as 1250.5.")
	default:
		problem = r.checkMark(column, amount)
	}
	if r.fault(column, problem); problem != nil {
		return nil
	}
	if holds == percentage && cell.Sign == tablefile.Percent { // a spreadsheet stores 12% as 0.12
		return new(number.Value.Shift(2))
	}
	return &number.Value
}

// checkMark refuses a sign that does not suit the column, and money in another currency.
func (r *row) checkMark(column string, amount tablefile.Amount) *tablefile.Problem {
	holds, text := r.template.column(column).holds, r.text(column)
	sign := amount.Sign
	if amount.Mark == "%" {
		sign = tablefile.Percent
	} else if amount.Mark != "" {
		sign = tablefile.Currency
	}
	switch {
	case sign == tablefile.Percent && holds != percentage:
		return tablefile.Unreadable(text, "is a percentage, which this column does not hold.", "Check that the column is the right one.")
	case sign == tablefile.Currency && holds != money:
		return tablefile.Unreadable(text, "is money, which this column does not hold.", "Check that the column is the right one.")
	case holds == money && (!isOfCurrency(amount.Mark, r.currency) || !isOfCurrency(signIn(r.header.Cell(r.index(column)).Text), r.currency)):
		return tablefile.Unreadable(text, fmt.Sprintf("is not in %s, the company's currency.", r.currency),
			"Set the company's currency first, or write the amount in it.")
	}
	return nil
}

// currenciesBySign lists the currencies that go by a sign other than $.
var currenciesBySign = map[string]string{
	"€": "EUR", "£": "GBP EGP GIP FKP SHP", "¥": "JPY CNY", "₹": "INR", "₩": "KRW", "₪": "ILS", "₱": "PHP", "₦": "NGN",
	"₺": "TRY", "₽": "RUB", "₫": "VND", "฿": "THB", "₴": "UAH",
}

func signIn(heading string) string {
	for _, r := range heading {
		if tablefile.SignIn(string(r)) == tablefile.Currency {
			return string(r)
		}
	}
	return ""
}

// isOfCurrency reports whether a sign or a code can mean a currency. No mark can mean any.
func isOfCurrency(mark, currency string) bool {
	if mark == "" || currency == "" || strings.EqualFold(mark, currency) {
		return true
	}
	country, isDollar := strings.CutSuffix(mark, "$")
	if !isDollar {
		return strings.Contains(currenciesBySign[mark], currency)
	}
	for _, others := range currenciesBySign {
		if strings.Contains(others, currency) {
			return false
		}
	}
	return strings.HasPrefix(currency, strings.ToUpper(country)) || mark == "R$" && currency == "BRL"
}

func (r *row) numberOrZero(column string) decimal.Decimal {
	return *cmp.Or(r.number(column), &decimal.Decimal{})
}

func (r *row) whole(column string) *int {
	n := r.number(column)
	if n == nil {
		return nil
	}
	if !n.IsInteger() || n.NumDigits() > 9 {
		r.fault(column, tablefile.Unreadable(r.text(column), "is not a small whole number.", "Write it in digits, such as 30."))
		return nil
	}
	return new(int(n.IntPart()))
}

// isNumber is true of a count or an amount, and false of a date, a telephone number or a code.
func isNumber(cell tablefile.Cell) bool {
	text := strings.TrimPrefix(tablefile.AmountOf(cell).Text, "-")
	return cell.Kind != tablefile.Dated && cell.HasDigit() && strings.Trim(text, "0123456789.,'’ ") == "" && !tablefile.LooksLikeDate(cell)
}

// labelWords head columns whose numbers are neither counts nor prices.
const labelWords = "number id ref reference code zip postcode postal phone tel telephone mobile fax year yr ip mac floor room suite " +
	"branch site location department dept rep salesperson territory route po order model make serial tag bin line row page date notes"

func hasAnyWord(heading, list string) bool {
	words := tablefile.Words(strings.ReplaceAll(heading, "#", " number"))
	return slices.ContainsFunc(strings.Fields(list), func(word string) bool { return slices.Contains(words, word) })
}

// holdForUnknownNumbers holds a record back while columns that are not understood have figures for it, since
// they might be what it says. A heading that harmless picks out cannot be.
func holdForUnknownNumbers(rows []*row, mightBe, example string, harmless func(heading string) bool) {
	for _, r := range rows {
		var candidates []string
		for _, i := range r.unknown {
			cell, heading := r.source.Cell(i), r.header.Cell(i).Text
			if startsWithFigure(cell) && strings.ContainsAny(cell.Text, "123456789") && !harmless(heading) {
				candidates = append(candidates, fmt.Sprintf("%q (%s)", r.nameOf(i), tablefile.Shorten(cell.Text)))
			}
		}
		if len(candidates) > 0 && r.source.Fault == nil {
			r.record.Faults = append(r.record.Faults, Fault{r.origin, tablefile.Problem{
				Ambiguous: true,
				Cause:     fmt.Sprintf("Unknown columns hold numbers that might be %s: %s.", mightBe, strings.Join(candidates, ", ")),
				Cure:      fmt.Sprintf("Say what each holds with --map 'HEADING=%s', or pass it over with --map 'HEADING=ignore'.", example),
			}})
			return
		}
	}
}

// startsWithFigure is true of a number with at most a word after it, as "0.9p", "95 /month" and "1200 hrs" have.
func startsWithFigure(cell tablefile.Cell) bool {
	if cell.Kind == tablefile.Dated || tablefile.LooksLikeDate(cell) {
		return false
	}
	figure := strings.TrimRight(cell.Text, "abcdefghijklmnopqrstuvwxyz/ ")
	return isNumber(tablefile.Cell{Text: figure}) && len(strings.Fields(cell.Text[len(figure):])) <= 2
}

// isLabel is true of a heading such as "Zip" or "Rep ID", but not of "Page Rate" or "Number of Copies".
func isLabel(heading string) bool {
	const figures = "rate price charge fee cost base allowance included free amount reading meter count copies pages hours per"
	return tablefile.SignIn(heading) == 0 && !hasAnyWord(heading, figures) && hasAnyWord(heading, labelWords+" no")
}
