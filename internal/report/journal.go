package report

import (
	"meterbook/internal/journal"
	"meterbook/internal/rental"
	"meterbook/internal/reportrow"
)

// JournalPage gives a page of the accountant's journal.
func JournalPage(j *journal.Journal, page rental.PageRequest) (*reportrow.AccountingEntryConnection, error) {
	entries, info, err := readPage(page, j.EachIn)
	return &reportrow.AccountingEntryConnection{Nodes: entries, PageInfo: info}, err
}
