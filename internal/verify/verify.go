// Package verify works a stored business out again from its facts, and says where it differs.
package verify

import (
	"fmt"

	"meterbook/db"
	"meterbook/internal/calc"
	"meterbook/internal/rental"
)

// How much is held in memory at a time.
const (
	chargesAtOnce   = 2000
	metersAtOnce    = 500
	customersAtOnce = 100
)

// check is one pass over one snapshot.
type check struct {
	tx       *db.Tx
	now      rental.Time
	today    calc.Date
	report   *rental.Verification
	currency calc.Currency
	// companies holds the versions of the settings met so far.
	companies map[rental.ID]*rental.Company
	// seen counts the rows reached from the contracts, to be set against the tables' sizes.
	seen       db.Census
	unreadable bool
}

// Database checks all that a transaction can see. Progress is told how many contracts are done.
func Database(tx *db.Tx, now rental.Time, progress func(done, of int)) (*rental.Verification, error) {
	company, err := tx.Company()
	if err != nil {
		return nil, err
	}
	census, err := tx.Census()
	if err != nil {
		return nil, err
	}
	c := &check{tx: tx, now: now, currency: company.Money(), companies: map[rental.ID]*rental.Company{}, report: &rental.Verification{
		Contracts: census.Contracts, Invoices: census.Invoices, Charges: census.Charges, Findings: []rental.Finding{},
	}}
	c.today = now.Date(company.Zone())
	if err := c.pages("contract", func(after rental.ID) ([]rental.ID, error) {
		progress(c.seen.Contracts, census.Contracts)
		return tx.FamiliesAfter(after, chargesAtOnce)
	}, c.families); err != nil {
		return nil, err
	}
	if err := c.pages("meter", func(after rental.ID) ([]rental.ID, error) { return tx.MetersAfter(after, metersAtOnce) }, c.meters); err != nil {
		return nil, err
	}
	if err := c.numbering(census); err != nil {
		return nil, err
	}
	if c.unreadable {
		return c.report, nil // the checks that are left would only trip over the same rows
	}
	nextCustomers := func(after rental.ID) ([]rental.ID, error) { return tx.CustomersAfter(after, customersAtOnce) }
	if err := c.pages("customer", nextCustomers, c.accounts); err != nil {
		return nil, err
	}
	c.strays(census)
	if err := c.reportSums(); err != nil {
		return nil, err
	}
	if err := c.journal(); err != nil {
		return nil, err
	}
	return c.report, c.closings(company)
}

// pages checks a table page by page. A page that cannot be read is checked row by row, to name the row at fault.
func (c *check) pages(noun string, next func(after rental.ID) ([]rental.ID, error), fn func([]rental.ID) ([]rental.Finding, error)) error {
	for after := rental.ID(0); ; {
		page, err := next(after)
		if len(page) == 0 || err != nil {
			return err
		}
		after = page[len(page)-1]
		if c.try(fn, page) == nil {
			continue
		}
		for _, id := range page {
			if err := c.try(fn, []rental.ID{id}); err != nil {
				if !c.tx.Alive() {
					return err
				}
				c.unreadable = true
				c.damaged(c.name(noun, id), "its records cannot be read: %v", err)
			}
		}
	}
}

// try treats a panic like an unreadable row: the code that it calls is written for sound records.
func (c *check) try(fn func([]rental.ID) ([]rental.Finding, error), page []rental.ID) (err error) {
	defer func() {
		if failure := recover(); failure != nil {
			err = fmt.Errorf("they do not fit together (%v)", failure)
		}
	}()
	findings, err := fn(page)
	if err == nil {
		c.report.Add(findings...)
	}
	return err
}

func (c *check) name(noun string, id rental.ID) string {
	if numbers, _ := c.tx.ContractNumbers([]rental.ID{id}); noun == "contract" && numbers[id] != "" {
		return "contract " + numbers[id]
	}
	return noun + " " + id.String()
}

func (c *check) damaged(subject, format string, args ...any) {
	c.report.Add(finding(rental.Damage, subject, format, args...))
}

func finding(kind rental.FindingKind, subject, format string, args ...any) rental.Finding {
	return rental.Finding{Kind: kind, Subject: subject, Message: fmt.Sprintf(format, args...)}
}

// numbering starts from the lowest number, because a business may begin at any.
func (c *check) numbering(census db.Census) error {
	if census.Invoices > 0 && census.HighestInvoice != census.LastInvoice {
		c.damaged("invoice numbers", "the highest is %s, but the last one given out was %s", census.HighestInvoice, census.LastInvoice)
	}
	return c.tx.EachInvoiceGap(func(before, after rental.ID) {
		c.damaged("invoice numbers", "there is a gap between %s and %s", before, after)
	})
}

func (c *check) strays(census db.Census) {
	for _, table := range []struct {
		name         string
		seen, stored int
	}{
		{"contracts", c.seen.Contracts, census.Contracts}, {"invoices", c.seen.Invoices, census.Invoices},
		{"invoice lines", c.seen.InvoiceLines, census.InvoiceLines}, {"charges", c.seen.Charges, census.Charges}, {"payments", c.seen.Payments, census.Payments},
	} {
		if table.seen != table.stored {
			c.damaged(table.name, "%d of them belong to a record that is missing", table.stored-table.seen)
		}
	}
}

func (c *check) reportSums() error {
	var findings []rental.Finding
	err := c.try(func([]rental.ID) ([]rental.Finding, error) {
		differences, err := c.tx.CheckProjections()
		for _, d := range differences {
			findings = append(findings, rental.Finding{Kind: rental.StaleProjection, Subject: "reports", Message: d})
		}
		return findings, err
	}, nil)
	if err != nil && c.tx.Alive() {
		c.damaged("reports", "their sums cannot be counted again: %v", err)
		return nil
	}
	return err
}

func (c *check) company(version rental.ID) (company *rental.Company, err error) {
	if c.companies[version] == nil {
		if company, err = c.tx.CompanyVersion(version); err != nil {
			return nil, fmt.Errorf("version %s of the company's settings: %w", version, err)
		}
		c.companies[version] = company
	}
	return c.companies[version], nil
}

func (c *check) money(a calc.Amount) string { return a.Format(c.currency) }
