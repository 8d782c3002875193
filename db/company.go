package db

import (
	"database/sql"
	"errors"

	"meterbook/internal/rental"
)

// Company gives the latest settings, or those of a new business when none are stored.
func (tx *Tx) Company() (*rental.Company, error) {
	var row companyVersion
	err := tx.get(&row, `SELECT id, settings FROM company_versions ORDER BY id DESC LIMIT 1`)
	if errors.Is(err, sql.ErrNoRows) {
		return rental.NewCompany(), nil
	}
	return row.company(), err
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
