package db

import (
	"context"
	"database/sql"
	"errors"

	"meterbook/internal/calc"
	"meterbook/internal/rental"
)

// Company gives the latest settings, or those of a new business when none are stored.
func (tx *Tx) Company() (*rental.Company, error) {
	var row companyVersion
	err := tx.sql.Get(&row, `SELECT id, settings FROM company_versions ORDER BY id DESC LIMIT 1`)
	if errors.Is(err, sql.ErrNoRows) {
		return rental.NewCompany(), nil
	}
	return row.company(), err
}

// Currency mostly needs no query, because it cannot change once there is a contract.
func (d *DB) Currency(ctx context.Context) (currency calc.Currency, err error) {
	if fixed := d.currency.Load(); fixed != nil {
		return *fixed, nil
	}
	var hasContracts bool
	err = d.Read(ctx, func(tx *Tx) error {
		company, err := tx.Company()
		if err != nil {
			return err
		}
		currency = company.Money()
		return tx.sql.Get(&hasContracts, `SELECT EXISTS (SELECT 1 FROM contracts)`)
	})
	if err == nil && hasContracts {
		d.currency.Store(&currency)
	}
	return currency, err
}

// CompanyVersion gives the settings that an invoice was issued under. Version 0 is those of a new business.
func (tx *Tx) CompanyVersion(version rental.ID) (*rental.Company, error) {
	if version == 0 {
		return rental.NewCompany(), nil
	}
	var row companyVersion
	err := tx.sql.Get(&row, `SELECT id, settings FROM company_versions WHERE id = $1`, version)
	return row.company(), err
}

// CompanyVersions gives all the settings that the business has had, by version.
func (tx *Tx) CompanyVersions() (map[rental.ID]*rental.Company, error) {
	var rows []*companyVersion
	err := tx.sql.Select(&rows, `SELECT id, settings FROM company_versions`)
	versions := map[rental.ID]*rental.Company{0: rental.NewCompany()}
	for _, row := range rows {
		versions[row.ID] = row.company()
	}
	return versions, err
}

// AddCompanyVersion stores new settings and sets their version.
func (tx *Tx) AddCompanyVersion(c *rental.Company) (err error) {
	c.Version, err = tx.sql.InsertID(`INSERT INTO company_versions (settings) VALUES ($1)`, *c)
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
	if err := tx.sql.LockLedger(); err != nil {
		return nil, err
	}
	return tx.Company()
}

// NextInvoiceNumber gives the number that the next invoice or credit note takes.
func (tx *Tx) NextInvoiceNumber() (int, error) {
	var next int
	err := tx.sql.Get(&next, `SELECT last_invoice + 1 FROM counters`)
	return next, err
}

// SetNextInvoiceNumber reports false, and changes nothing, if that would leave a gap or repeat a number.
func (tx *Tx) SetNextInvoiceNumber(next int) (bool, error) {
	changed, err := tx.sql.Affected(`UPDATE counters SET last_invoice = $1
		WHERE last_invoice = $1 OR NOT EXISTS (SELECT 1 FROM invoices)`, next-1)
	return changed == 1, err
}
