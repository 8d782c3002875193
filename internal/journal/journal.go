// Package journal turns invoices, receipts and adjustments into double entries for an accountant.
// The entries are not stored: they are made from the facts each time, a few hundred at once.
package journal

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"meterbook/db"
	"meterbook/internal/calc"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
	"meterbook/internal/reportrow"
)

const factsAtOnce = 500

// Journal is some days of the journal, on one snapshot.
type Journal struct {
	tx       *db.Tx
	currency calc.Currency
	// from and to are both included.
	from, to calc.Date
	chart    *rental.ChartOfAccounts
	closings []*rental.JournalClosing
}

// Open takes nil for no first day, or for no last one.
func Open(tx *db.Tx, from, to *calc.Date) (*Journal, error) {
	j := &Journal{tx: tx, from: *cmp.Or(from, new(calc.Date("1900-01-01"))), to: *cmp.Or(to, new(calc.Date("2999-12-31")))}
	if j.to < j.from {
		return nil, refusal.Invalid("to", "%s is before the first day, %s. Swap them.", j.to, j.from)
	}
	company, err := tx.Company()
	if err != nil {
		return nil, fmt.Errorf("reading the company's settings: %w", err)
	}
	j.currency = company.Money()
	j.chart, err = tx.ChartOfAccounts()
	if err != nil {
		return nil, fmt.Errorf("reading the chart of accounts: %w", err)
	}
	j.closings, err = tx.JournalClosings()
	if err != nil {
		return nil, fmt.Errorf("reading the journal's closings: %w", err)
	}
	return j, nil
}

// Each goes through the entries day by day: a day's invoices, then its receipts, then its adjustments.
func (j *Journal) Each(fn func(*reportrow.AccountingEntry) error) error { return j.each(nil, fn) }

// EachIn is Each for a page.
func (j *Journal) EachIn(window db.ReportWindow, fn func(*reportrow.AccountingEntry) error) error {
	errFull := errors.New("the page is full")
	given := 0
	err := j.each(window.After, func(entry *reportrow.AccountingEntry) error {
		if given == window.Limit {
			return errFull
		}
		given++
		return fn(entry)
	})
	if errors.Is(err, errFull) {
		return nil
	}
	return err
}

// source gives the entries of a page of one kind of fact, with the id of each in its SortID.
type source func(*Journal, db.JournalPage, *accounts) ([]*reportrow.AccountingEntry, error)

var sources = []source{(*Journal).invoiceEntries, (*Journal).receiptEntries, (*Journal).adjustmentEntries}

// An entry's SortValue is the start of its day in seconds, plus its place among the sources.
func sortValue(day calc.Date, source int) int64 { return day.Start(time.UTC).Unix() + int64(source) }

func (j *Journal) each(after *reportrow.Mark, fn func(*reportrow.AccountingEntry) error) error {
	from := j.from
	if after != nil {
		from = max(from, calc.DateOf(time.Unix(after.SortValue, 0).UTC()))
	}
	for {
		day, err := j.tx.NextJournalDay(from)
		if err != nil {
			return fmt.Errorf("finding the journal's first day from %s: %w", from, err)
		}
		if day == "" || day > j.to {
			return nil
		}
		for source := range sources {
			page := db.JournalPage{Day: day, Limit: factsAtOnce}
			switch place := sortValue(day, source); {
			case after != nil && place < after.SortValue:
				continue
			case after != nil && place == after.SortValue:
				page.After = rental.ID(after.SortID)
			}
			if err := j.eachOfSource(source, page, fn); err != nil {
				return err
			}
		}
		from = day.AddDays(1)
	}
}

func (j *Journal) eachOfSource(source int, page db.JournalPage, fn func(*reportrow.AccountingEntry) error) error {
	accounts := j.accountsOn(page.Day)
	for {
		entries, err := sources[source](j, page, accounts)
		if err == nil {
			err = j.addNames(entries, j.closingOf(page.Day))
		}
		if err != nil {
			return fmt.Errorf("reading the journal of %s: %w", page.Day, err)
		}
		for _, entry := range entries {
			page.After = rental.ID(entry.SortID)
			entry.Day, entry.SortValue = page.Day, sortValue(page.Day, source)
			if len(entry.Lines) == 0 { // an invoice of nothing
				continue
			}
			if err := fn(entry); err != nil {
				return err
			}
		}
		if len(entries) < page.Limit {
			return nil
		}
	}
}

// closingOf gives nil for an open day.
func (j *Journal) closingOf(day calc.Date) *rental.JournalClosing {
	for _, closing := range j.closings {
		if day <= closing.Through {
			return closing
		}
	}
	return nil
}

func (j *Journal) chartOn(day calc.Date) *rental.ChartOfAccounts {
	if closing := j.closingOf(day); closing != nil {
		return &closing.Accounts
	}
	return j.chart
}

func (j *Journal) addNames(entries []*reportrow.AccountingEntry, closing *rental.JournalClosing) error {
	if len(entries) == 0 {
		return nil
	}
	var customerIDs, contractIDs []rental.ID
	for _, entry := range entries {
		customerIDs = append(customerIDs, entry.CustomerID)
		if entry.ContractID != nil {
			contractIDs = append(contractIDs, *entry.ContractID)
		}
	}
	customers, err := j.tx.JournalCustomers(customerIDs, closing)
	if err != nil {
		return err
	}
	contracts, err := j.tx.ContractNumbers(contractIDs) // these never change, so no closing keeps them
	if err != nil {
		return err
	}
	for _, entry := range entries {
		if customer := customers[entry.CustomerID]; customer != nil {
			entry.CustomerNumber, entry.CustomerName = customer.Number, customer.Name
		}
		if entry.ContractID != nil {
			entry.ContractNumber = contracts[*entry.ContractID]
		}
	}
	return nil
}
