package rental

import (
	"strings"
	"unicode"

	"meterbook/internal/calc"
)

// CashMethod is the key of the one method whose money is counted in a drawer.
const CashMethod = "cash"

// MethodKey makes a payment method comparable, since it is free text: Cheque, cheque and Check are one.
func MethodKey(method string) string {
	key := strings.Join(strings.Fields(Fold(method)), " ")
	if key == "check" {
		return "cheque"
	}
	return key
}

// MethodName gives all spellings of a method one name. It goes by the currency, which never changes, and not by the locale.
func MethodName(method string, currency calc.Currency) string {
	switch key := MethodKey(method); {
	case key == "":
		return "Not stated"
	case key == "cheque" && currency.Code == "USD":
		return "Check"
	default:
		letters := []rune(key)
		letters[0] = unicode.ToUpper(letters[0])
		return string(letters)
	}
}
