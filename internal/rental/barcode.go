package rental

import (
	"strconv"
	"strings"
)

// contractCodePrefix starts the code of a contract whose own number makes no bar code.
const contractCodePrefix = "CONTRACT-ID-"

// ContractBarCode gives the text of a contract's bar code. That is its number, unless the number has letters
// that Code 128 lacks, or would make a code too wide to scan.
func ContractBarCode(id ID, number string) string {
	const mostCharacters = 20
	beyondASCII := func(r rune) bool { return r < ' ' || r > '~' }
	if len(number) > mostCharacters || strings.ContainsFunc(number, beyondASCII) {
		return contractCodePrefix + id.String()
	}
	return number
}

// ContractOfBarCode gives the id in a code that stands in for a number, or 0 for any other text.
func ContractOfBarCode(text string) ID {
	digits, isCode := strings.CutPrefix(Fold(text), Fold(contractCodePrefix))
	id, err := strconv.ParseInt(digits, 10, 64)
	if !isCode || err != nil {
		return 0
	}
	return ID(id)
}
