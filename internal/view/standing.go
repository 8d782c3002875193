package view

import (
	"meterbook/db"
	"meterbook/internal/rental"
)

// Standings is by customer.
func (v *View) Standings() *Loader[rental.Standing] {
	return loader(v, "Standings", func(tx *db.Tx, customers []rental.ID) (map[rental.ID]rental.Standing, error) {
		company, err := tx.Company()
		if err != nil {
			return nil, err
		}
		return tx.CustomerStandings(customers, v.Now.Date(company.Zone()))
	})
}
