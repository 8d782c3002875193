package view

import (
	"meterbook/db"
	"meterbook/internal/rental"
)

// Agreements is by contract, latest first.
func (v *View) Agreements() *Loader[[]*rental.Agreement] {
	return several(v, "Agreements", db.AgreementsOfContract)
}

// AgreementTerms gives a version of the company's terms of hire.
func (v *View) AgreementTerms(company *rental.Company) (string, error) {
	return read(v, func(tx *db.Tx) (string, error) { return tx.AgreementTerms(company) })
}
