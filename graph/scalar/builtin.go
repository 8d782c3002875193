// Package scalar reads and writes the API's scalars. A bad value is refused as INVALID_INPUT.
package scalar

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/99designs/gqlgen/graphql"

	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// MarshalID writes an id as a string.
func MarshalID(id rental.ID) graphql.Marshaler { return graphql.MarshalString(id.String()) }

// UnmarshalID takes an id as a string or a number.
func UnmarshalID(v any) (rental.ID, error) {
	text := fmt.Sprint(v)
	id, err := strconv.ParseInt(text, 10, 64)
	if err != nil || id < 0 {
		return 0, refusal.Invalid("", "%.40q is not an id. Give the id field of the record, not its number or name.", text)
	}
	return rental.ID(id), nil
}

// MarshalString writes text.
func MarshalString(s string) graphql.Marshaler { return graphql.MarshalString(s) }

// UnmarshalString refuses text that one of the two databases could not keep.
func UnmarshalString(v any) (string, error) {
	text, ok := v.(string)
	switch {
	case !ok:
		return "", refusal.Invalid("", "This must be a string. Put it in quotes.")
	case strings.ContainsRune(text, 0) || !utf8.ValidString(text):
		return "", refusal.Invalid("", "This text holds a null character or is not UTF-8. Send plain UTF-8 text.")
	}
	return text, nil
}

// MarshalInt writes a whole number.
func MarshalInt(n int) graphql.Marshaler { return graphql.MarshalInt(n) }

// UnmarshalInt keeps to GraphQL's 32 bits.
func UnmarshalInt(v any) (int, error) {
	n, err := strconv.ParseInt(fmt.Sprint(v), 10, 32)
	if err != nil {
		return 0, refusal.Invalid("", "This must be a whole number from -2,147,483,648 to 2,147,483,647.")
	}
	return int(n), nil
}

// MarshalInt64 writes a whole number.
func MarshalInt64(n int64) graphql.Marshaler { return graphql.MarshalInt64(n) }

// UnmarshalInt64 keeps to GraphQL's 32 bits.
func UnmarshalInt64(v any) (int64, error) {
	n, err := UnmarshalInt(v)
	return int64(n), err
}
