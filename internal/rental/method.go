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

// MethodName gives all spellings of a method one name.
func MethodName(method string) string {
	letters := []rune(MethodKey(method))
	if len(letters) == 0 {
		return "Not stated"
	}
	letters[0] = unicode.ToUpper(letters[0])
	return string(letters)
}

// MethodInAccounts is MethodName for the journal. It goes by the currency, which unlike the locale never changes.
func MethodInAccounts(method string, currency calc.Currency) string {
	if MethodKey(method) == "cheque" && currency.Code == "USD" {
		return "Check"
	}
	return MethodName(method)
}
