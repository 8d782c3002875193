package db

import "strings"

// phonePunctuation is what people put between the digits of a phone number.
const phonePunctuation = " -.()+/\u00a0\u2013"

// phoneDigits is SQL for a customer's phone number without phonePunctuation.
var phoneDigits = func() string {
	sql := "phone"
	for _, mark := range phonePunctuation {
		sql = "replace(" + sql + ", '" + string(mark) + "', '')"
	}
	return sql
}()

// phonePattern gives a LIKE pattern for phoneDigits, or "" if the text is no part of a phone number.
func phonePattern(text string) string {
	const (
		fewestDigits = 4
		// Only the last digits are compared, because the same number is written with a country code, a 0 or neither.
		mostDigits = 9
	)
	var digits []rune
	for _, r := range strings.TrimSpace(text) {
		switch {
		case r >= '0' && r <= '9':
			digits = append(digits, r)
		case !strings.ContainsRune(phonePunctuation, r):
			return ""
		}
	}
	if len(digits) < fewestDigits {
		return ""
	}
	return containing(string(digits[max(len(digits)-mostDigits, 0):]))
}
