package db

import (
	"context"

	"meterbook/internal/calc"
	"meterbook/internal/rental"
)

const latestCompany = `SELECT id, settings FROM company_versions ORDER BY id DESC LIMIT 1`

// Company gives the latest settings, or those of a new business when none are stored.
func (tx *Tx) Company() (*rental.Company, error) {
	company := rental.NewCompany()
	tx.askCompany(company)
	return company, tx.send()
}

func (tx *Tx) askCompany(into *rental.Company) {
	tx.ask(question(latestCompany, func(v *companyVersion) { *into = *v.company() }))
}

// Currency mostly needs no query, because it cannot change once there is a contract.
func (d *DB) Currency(ctx context.Context) (currency calc.Currency, err error) {
	if fixed := d.currency.Load(); fixed != nil {
		return *fixed, nil
	}
	company, fixed := rental.NewCompany(), false
	if err := d.Read(ctx, func(tx *Tx) error {
		tx.askCompany(company)
		tx.ask(question(`SELECT id FROM contracts LIMIT 1`, func(*idRow) { fixed = true }))
		return nil
	}); err != nil {
		return currency, err
	}
	if currency = company.Money(); fixed {
		d.currency.Store(&currency)
	}
	return currency, nil
}

// CompanyVersion gives the settings that an invoice was issued under. Version 0 is those of a new business.
func (tx *Tx) CompanyVersion(version rental.ID) (*rental.Company, error) {
	if version == 0 {
		return rental.NewCompany(), nil
	}
	var row companyVersion
	err := tx.get(&row, `SELECT id, settings FROM company_versions WHERE id = $1`, version)
	return row.company(), err
}

// AddCompanyVersion stores new settings and sets their version.
func (tx *Tx) AddCompanyVersion(c *rental.Company) (err error) {
	c.Version, err = tx.insertID(`INSERT INTO company_versions (settings) VALUES ($1)`, *c)
	return err
}

type companyVersion struct {
	ID       rental.ID
	Settings rental.Company
}

func (v *companyVersion) company() *rental.Company {
	v.Settings.Version = v.ID
	return &v.Settings
}

// LockSetUp makes changes to the company and its catalogue wait for each other and for billing.
// What they check then stays true until the commit.
func (tx *Tx) LockSetUp() (*rental.Company, error) {
	tx.lockLedger()
	return tx.Company()
}

// NextInvoiceNumber gives the number that the next invoice or credit note takes.
func (tx *Tx) NextInvoiceNumber() (int, error) {
	var next int
	err := tx.get(&next, `SELECT last_invoice + 1 FROM counters`)
	return next, err
}

// SetNextInvoiceNumber reports false, and changes nothing, if that would leave a gap or repeat a number.
func (tx *Tx) SetNextInvoiceNumber(next int) (bool, error) {
	changed, err := tx.affected(`UPDATE counters SET last_invoice = $1 WHERE last_invoice = $1 OR NOT EXISTS (SELECT 1 FROM invoices)`, next-1)
	return changed == 1, err
}
