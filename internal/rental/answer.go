package rental

import "meterbook/internal/refusal"

// UserError is a refusal as a mutation's payload carries it.
type UserError struct {
	// Field is a dotted path into the input, such as "lines.0.inAt".
	Field   *string
	Code    refusal.Code
	Message string
}

// MaxPageSize is the most items in one page of any list.
const MaxPageSize = 500

// PageInfo tells where a page lies in its list.
type PageInfo struct {
	HasNextPage     bool
	HasPreviousPage bool
	StartCursor     *string
	EndCursor       *string
}
