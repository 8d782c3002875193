package rental

import (
	"net/mail"
	"strings"
	"unicode"
	"unicode/utf8"

	"meterbook/internal/refusal"
)

// The most characters in a name or number, and in an address or note.
const (
	MaxName = 200
	MaxText = 2000
)

// CheckName accepts one line of text, which may be empty.
func CheckName(field, text string) error {
	if strings.ContainsAny(text, "\r\n\t") {
		return refusal.Invalid(field, "It must be one line. Take out line breaks and tabs.")
	}
	return checkText(field, text, MaxName)
}

// Required accepts one line of text that is not blank.
func Required(field, text string) error {
	if strings.TrimSpace(text) == "" {
		return refusal.Invalid(field, "It cannot be blank. Give a value.")
	}
	return CheckName(field, text)
}

// CheckText accepts several lines of text.
func CheckText(field, text string) error { return checkText(field, text, MaxText) }

func checkText(field, text string, most int) error {
	control := func(r rune) bool { return unicode.IsControl(r) && r != '\n' && r != '\r' && r != '\t' }
	if !utf8.ValidString(text) || strings.ContainsFunc(text, control) {
		return refusal.Invalid(field, "It holds a control character. Retype it as plain text.")
	}
	if utf8.RuneCountInString(text) > most {
		return refusal.Invalid(field, "It is too long. Give at most %d characters.", most)
	}
	return nil
}

func checkEmail(field, text string) error {
	if err := CheckName(field, text); err != nil || text == "" {
		return err
	}
	if _, err := mail.ParseAddressList(text); err != nil {
		return refusal.Invalid(field, "%.60q is not an email address. Write it like name@example.com, with commas between several.", text)
	}
	return nil
}

// CheckRange accepts a whole number between two bounds.
func CheckRange(field string, n, least, most int) error {
	if n < least || n > most {
		return refusal.Invalid(field, "%d is out of range. Give %d to %d.", n, least, most)
	}
	return nil
}

// Fold makes a number or name comparable whatever its case and outer spaces.
// It is done here because the two databases disagree about letters beyond ASCII.
func Fold(text string) string { return strings.ToLower(strings.TrimSpace(text)) }
