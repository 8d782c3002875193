package tablefile

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"meterbook/internal/refusal"
)

// Problem says where a file cannot be read, why, and what to do about it.
type Problem struct {
	Sheet string
	// Line is 0 when the problem is with the file as a whole.
	Line  int
	Value string
	Cause string
	Cure  string
	// Ambiguous marks a value with two meanings, which an option can decide.
	Ambiguous bool
	overLimit bool
}

var (
	errTooManyBytes = TooLarge(0, "The file is larger than 100 MB.")
	// ErrTooManyRows refuses a file with more than MaxRows rows or readings.
	ErrTooManyRows = TooLarge(0, "The file has more than 2,000,000 rows or readings.")
)

// TooLarge refuses a file that is past a limit.
func TooLarge(line int, cause string) error {
	return &Problem{Line: line, Cause: cause, Cure: "Split it and import the parts one by one.", overLimit: true}
}

// Unreadable describes a bad value. The cause goes on from the quoted value: `"abc" is not a number.`
func Unreadable(value, cause, cure string) *Problem {
	value = Shorten(value)
	return &Problem{Value: value, Cause: `"` + value + `" ` + cause, Cure: cure}
}

// At places a copy of the problem.
func (p Problem) At(sheet string, line int) Problem {
	p.Sheet, p.Line = sheet, line
	return p
}

// Message is the cause followed by the cure.
func (p *Problem) Message() string { return strings.TrimSpace(p.Cause + " " + p.Cure) }

func (p *Problem) Error() string {
	if p.Line == 0 {
		return p.Message()
	}
	return fmt.Sprintf("Line %d: %s", p.Line, p.Message())
}

// Unwrap makes the problem an error that users may see.
func (p *Problem) Unwrap() error {
	code := refusal.InvalidInput
	if p.overLimit {
		code = refusal.LimitExceeded
	}
	return refusal.New(code, "file", "%s", p.Error())
}

// Shorten fits a file's text into one line of a message.
func Shorten(text string) string {
	const most = 80
	if utf8.RuneCountInString(text) > most {
		text = fmt.Sprintf("%.*s…", most, text)
	}
	return strings.ReplaceAll(text, "\n", " ")
}
