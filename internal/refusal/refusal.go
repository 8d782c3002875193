// Package refusal holds the one error that users may see. Any other error is
// internal: it is logged and masked.
package refusal

import (
	"errors"
	"fmt"
	"strings"
)

// Code tells a program why a request was refused.
type Code string

// The codes are part of the API: add to them, never rename.
const (
	InvalidInput      Code = "INVALID_INPUT"
	ReadingTooLow     Code = "READING_TOO_LOW"
	ReadingTooHigh    Code = "READING_TOO_HIGH"
	ReadingMissing    Code = "READING_MISSING"
	NeedsConfirmation Code = "NEEDS_CONFIRMATION"
	NotFound          Code = "NOT_FOUND"
	Taken             Code = "TAKEN"
	WrongStatus       Code = "WRONG_STATUS"
	UnitUnavailable   Code = "UNIT_UNAVAILABLE"
	AlreadyReturned   Code = "ALREADY_RETURNED"
	AlreadyBilled     Code = "ALREADY_BILLED"
	NotLatest         Code = "NOT_LATEST"
	NothingToBill     Code = "NOTHING_TO_BILL"
	PreviewOutdated   Code = "PREVIEW_OUTDATED"
	KeyReused         Code = "IDEMPOTENCY_KEY_REUSED"
	Unauthenticated   Code = "UNAUTHENTICATED"
	Forbidden         Code = "FORBIDDEN"
	LimitExceeded     Code = "LIMIT_EXCEEDED"
	Internal          Code = "INTERNAL"
)

// Error names the field at fault and says how to cure it.
type Error struct {
	Code Code
	// Field is a dotted path into the input, such as "lines.0.inAt". It may be empty.
	Field   string
	Message string
}

func (e *Error) Error() string {
	if e.Field == "" {
		return e.Message
	}
	return e.Field + ": " + e.Message
}

// New refuses with the given code.
func New(code Code, field, format string, args ...any) error {
	return &Error{Code: code, Field: field, Message: fmt.Sprintf(format, args...)}
}

// Invalid refuses bad input.
func Invalid(field, format string, args ...any) error {
	return New(InvalidInput, field, format, args...)
}

// From returns the refusal in err's chain, or nil.
func From(err error) *Error {
	e, _ := errors.AsType[*Error](err)
	return e
}

// Is reports whether err is a refusal with this code.
func Is(err error, code Code) bool {
	e := From(err)
	return e != nil && e.Code == code
}

// Within puts a path before a refusal's field. Other errors, and nil, pass through.
func Within(err error, path ...any) error {
	e := From(err)
	if e == nil {
		return err
	}
	parts := make([]string, 0, len(path)+1)
	for _, p := range path {
		parts = append(parts, fmt.Sprint(p))
	}
	if e.Field != "" {
		parts = append(parts, e.Field)
	}
	return &Error{Code: e.Code, Field: strings.Join(parts, "."), Message: e.Message}
}

// First returns the first error that is not nil, so that checks can be listed.
func First(errs ...error) error {
	for _, err := range errs {
		if err != nil {
			return err
		}
	}
	return nil
}
