package reportrow

import (
	"meterbook/internal/calc"
	"meterbook/internal/rental"
)

// CashUp is one day's takings, and the counts of its cash.
type CashUp struct {
	Day calc.Date
	// Rows has one for each method and clerk. Methods and Clerks each sum them.
	Rows, Methods, Clerks []*CashUpRow
	Total                 calc.Takings
	// Cash is the net of the cash method.
	Cash calc.Amount
	// Counts has the latest for each drawer.
	Counts []*CountedCash
}

// CashUpRow is what one clerk took by one method. In a sum over either, that one is nil.
type CashUpRow struct {
	Method, Clerk *string
	// Receipts counts them, voids included.
	Receipts int
	Takings  calc.Takings
}

// CountedCash is a count, set against the takings as they now stand.
type CountedCash struct {
	calc.Drawer
	// Clerk is nil for all of the business's cash.
	Clerk *string
	Note  string
	// CountedAt and CountedBy say when it was keyed in, and by whom.
	CountedAt rental.Time
	CountedBy string
}
