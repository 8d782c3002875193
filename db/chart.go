package db

import (
	"database/sql"
	"errors"

	"meterbook/internal/rental"
)

// ChartOfAccounts gives the accounts that the business has set.
func (tx *Tx) ChartOfAccounts() (*rental.ChartOfAccounts, error) {
	chart := &rental.ChartOfAccounts{}
	err := tx.sql.Get(chart, `SELECT accounts FROM charts_of_accounts ORDER BY id DESC LIMIT 1`)
	if errors.Is(err, sql.ErrNoRows) {
		return chart, nil
	}
	return chart, err
}

// AddChartOfAccounts stores the accounts that count from now on.
func (tx *Tx) AddChartOfAccounts(chart *rental.ChartOfAccounts) error {
	return tx.sql.Exec(`INSERT INTO charts_of_accounts (accounts) VALUES ($1)`, *chart)
}

// PaymentMethodsUsed gives every spelling of a method that a receipt has.
func (tx *Tx) PaymentMethodsUsed() (methods []string, err error) {
	err = tx.sql.Select(&methods, `SELECT DISTINCT method FROM receipts WHERE NOT opening`)
	return methods, err
}

// SalesAccountsUsed gives those that invoice lines have named.
func (tx *Tx) SalesAccountsUsed() (accounts []string, err error) {
	err = tx.sql.Select(&accounts, `SELECT DISTINCT sales_account FROM revenue_days WHERE sales_account <> ''`)
	return accounts, err
}
