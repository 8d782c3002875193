package rental

import (
	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
)

// CashCount is what somebody found in a drawer. It never changes: a later count of the same drawer and day takes its place.
type CashCount struct {
	ID  ID
	Day calc.Date
	// Clerk is whose drawer it is. Empty is all of the business's cash.
	Clerk string
	// OpeningFloat is what the drawer started the day with. Counted includes it.
	OpeningFloat, Counted calc.Amount
	Note                  string
	// RecordedAt and RecordedBy say when it was keyed in, and by whom.
	RecordedAt Time
	RecordedBy string
}

// CashCountInput records a count.
type CashCountInput struct {
	// Day defaults to today.
	Day          *calc.Date      `json:"day,omitzero"`
	Clerk        string          `json:"clerk,omitzero"`
	OpeningFloat decimal.Decimal `json:"openingFloat"`
	Counted      decimal.Decimal `json:"counted"`
	Note         string          `json:"note,omitzero"`
}
