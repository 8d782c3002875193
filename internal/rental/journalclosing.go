package rental

import (
	"meterbook/internal/calc"
	"meterbook/internal/refusal"
)

// JournalClosing hands some days over to the accountant: those after the closing before it, up to Through.
type JournalClosing struct {
	ID      ID
	Through calc.Date
	// Accounts are as they stood at the closing, so that the journal of those days reads the same ever after.
	Accounts ChartOfAccounts
	// Facts counts the invoices, receipts and adjustments of those days. Verifying counts them again.
	Facts int
	// ClosedAt and ClosedBy say when it was done, and by whom.
	ClosedAt Time
	ClosedBy string
}

// JournalCloseInput moves the closing date on.
type JournalCloseInput struct {
	Through calc.Date `json:"through"`
}

// JournalReopenInput takes the latest closing back.
type JournalReopenInput struct {
	// Through is that closing's, so that a second click cannot reopen a second month.
	Through calc.Date `json:"through"`
	Reason  string    `json:"reason"`
}

// IsClosed reports whether a day has been handed over.
func (c *Company) IsClosed(day calc.Date) bool {
	return c.ClosedThrough != nil && day <= *c.ClosedThrough
}

// CheckOpen refuses a field that dates something into a closed day.
func (c *Company) CheckOpen(field string, day calc.Date) error {
	if !c.IsClosed(day) {
		return nil
	}
	return refusal.New(refusal.WrongStatus, field, "The journal is closed through %s. Give a later date, or have an admin reopen it.",
		c.ClosedThrough.Long())
}

// BusinessDay is the day that something done now counts on. Only a day that is over can be closed, but a change of
// time zone or a slow clock can bring one back, and then this is the first open day.
func (c *Company) BusinessDay(now Time) calc.Date {
	today := now.Date(c.Zone())
	if c.IsClosed(today) {
		return c.ClosedThrough.AddDays(1)
	}
	return today
}
