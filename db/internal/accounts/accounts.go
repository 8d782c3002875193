// Package accounts reads a rental.Account: the invoices, payments and adjustments of some contracts, and a customer's receipts.
package accounts

import (
	"fmt"
	"slices"

	"meterbook/db/internal/engine"
	"meterbook/internal/rental"
)

// An account needs no more of its contracts and invoices than these columns.
const (
	contractColumns = `id, number, status, customer_id, terms, created_at,
		opening_balance, invoiced, paid, deposits, deposit_refunded, deposit_applied, written_off`
	invoiceColumns = `id, number, kind, reason, contract_id, customer_id, original_id, po_number, issued_on, due_on, total, posted_at`
)

// OfContracts reads what some contracts have open now. It has no receipts, and no adjustments unless one of them is a write-off.
func OfContracts(tx *engine.Tx, contracts []*rental.Contract) (*rental.Account, error) {
	writtenOff := slices.ContainsFunc(contracts, func(c *rental.Contract) bool { return c.WrittenOff != 0 })
	return ofContracts(tx, contracts, writtenOff)
}

func ofContracts(tx *engine.Tx, contracts []*rental.Contract, withAdjustments bool) (a *rental.Account, err error) {
	ids := make([]rental.ID, len(contracts))
	for i, c := range contracts {
		ids[i] = c.ID
	}
	a = &rental.Account{Contracts: contracts}
	list, ofThese := tx.List(ids), ` WHERE contract_id`+tx.Among(1)+`ORDER BY id`
	if a.Invoices, err = engine.SelectRows[rental.Invoice](tx, `SELECT `+invoiceColumns+` FROM invoices`+ofThese, list); err != nil {
		return nil, fmt.Errorf("reading an account's invoices: %w", err)
	}
	if a.Payments, err = engine.SelectRows[rental.Payment](tx, `SELECT * FROM payments`+ofThese, list); err != nil {
		return nil, fmt.Errorf("reading an account's payments: %w", err)
	}
	if !withAdjustments {
		return a, nil
	}
	if a.Adjustments, err = engine.SelectRows[rental.Adjustment](tx, `SELECT * FROM adjustments`+ofThese, list); err != nil {
		return nil, fmt.Errorf("reading an account's adjustments: %w", err)
	}
	return a, nil
}

// OfCustomers reads the whole account of each of some customers.
func OfCustomers(tx *engine.Tx, customers []rental.ID) (map[rental.ID]*rental.Account, error) {
	list, ofThese := tx.List(customers), ` WHERE customer_id`+tx.Among(1)+`ORDER BY id`
	contracts, err := engine.SelectRows[rental.Contract](tx, `SELECT `+contractColumns+` FROM contracts`+ofThese, list)
	if err != nil {
		return nil, fmt.Errorf("reading an account's contracts: %w", err)
	}
	all, err := ofContracts(tx, contracts, true)
	if err != nil {
		return nil, err
	}
	if all.Receipts, err = engine.SelectRows[rental.Receipt](tx, `SELECT * FROM receipts`+ofThese, list); err != nil {
		return nil, fmt.Errorf("reading an account's receipts: %w", err)
	}
	return byCustomer(all, customers), nil
}

func byCustomer(all *rental.Account, customers []rental.ID) map[rental.ID]*rental.Account {
	accounts, ofContract := make(map[rental.ID]*rental.Account, len(customers)), map[rental.ID]*rental.Account{}
	for _, id := range customers {
		accounts[id] = &rental.Account{}
	}
	for _, c := range all.Contracts {
		a := accounts[c.CustomerID]
		a.Contracts, ofContract[c.ID] = append(a.Contracts, c), a
	}
	for _, i := range all.Invoices {
		a := ofContract[i.ContractID]
		a.Invoices = append(a.Invoices, i)
	}
	for _, p := range all.Payments {
		a := ofContract[p.ContractID]
		a.Payments = append(a.Payments, p)
	}
	for _, adjustment := range all.Adjustments {
		a := ofContract[adjustment.ContractID]
		a.Adjustments = append(a.Adjustments, adjustment)
	}
	for _, r := range all.Receipts {
		a := accounts[r.CustomerID]
		a.Receipts = append(a.Receipts, r)
	}
	return accounts
}
