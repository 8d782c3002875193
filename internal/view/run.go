package view

import (
	"meterbook/db"
	"meterbook/internal/rental"
)

// BillingRunList is newest first.
func (v *View) BillingRunList(page rental.PageRequest) (*rental.BillingRunConnection, error) {
	return list(v, db.BillingRunList, page)
}

// BillingRunResults lists a run's exceptions, or else the contracts that it invoiced.
func (v *View) BillingRunResults(run rental.ID, exceptions bool, page rental.PageRequest) (*rental.BillingRunResultConnection, error) {
	return list(v, db.BillingRunResults(run, exceptions), page)
}

// ContractNumbers reads nothing else of the contracts, so it can name one whose terms are damaged.
func (v *View) ContractNumbers(ids []rental.ID) (map[rental.ID]string, error) {
	return read(v, func(tx *db.Tx) (map[rental.ID]string, error) { return tx.ContractNumbers(ids) })
}
