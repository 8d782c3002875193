package rental

import (
	"strings"

	"meterbook/internal/refusal"
)

// An update's input has a pointer for each field, and nil leaves the field as it is.

func change[T any](field, given *T) {
	if given != nil {
		*field = *given
	}
}

func changeText(field, given *string) {
	if given != nil {
		*field = strings.TrimSpace(*given)
	}
}

// changeCode takes empty text for none.
func changeCode(field **string, given *string) {
	switch {
	case given == nil:
	case *given == "":
		*field = nil
	default:
		*field = given
	}
}

// changeOptional is for a field that a flag of the input takes away.
func changeOptional[T any](field **T, given *T, cleared bool, flag string) error {
	if cleared && given != nil {
		return refusal.Invalid(flag, "It takes away a value that is also given. Leave one of them out.")
	}
	if cleared || given != nil {
		*field = given
	}
	return nil
}
