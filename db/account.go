package db

import (
	"meterbook/db/internal/accounts"
	"meterbook/internal/calc"
	"meterbook/internal/rental"
)

// The rows of an account.
var (
	ReceiptByID   = lookupByID("receipts", func(r *rental.Receipt) rental.ID { return r.ID })
	VoidOfReceipt = Lookup[rental.Receipt]{
		`SELECT * FROM receipts WHERE voids_id AMONG AND voids_id IS NOT NULL`,
		func(r *rental.Receipt) rental.ID { return *r.VoidsID }}
	PaymentsOfReceipt = Lookup[rental.Payment]{
		`SELECT * FROM payments WHERE receipt_id AMONG AND receipt_id IS NOT NULL ORDER BY id`,
		func(p *rental.Payment) rental.ID { return *p.ReceiptID }}
	AdjustmentsOfContract = Lookup[rental.Adjustment]{
		`SELECT * FROM adjustments WHERE contract_id AMONG ORDER BY id`,
		func(a *rental.Adjustment) rental.ID { return a.ContractID }}
)

// ReceiptList has the last recorded first.
func ReceiptList(f rental.ReceiptFilter) Listing[rental.Receipt] {
	l := newestFirst("receipts", ReceiptByID.Key)
	if f.Text != nil {
		l = l.where(`(lower(reference)`+like+` OR customer_id IN (SELECT id FROM customers WHERE name_key`+like+`))`,
			containing(foldASCII(*f.Text)), containing(rental.Fold(*f.Text)))
	}
	return l.when(f.CustomerID != nil, `customer_id = ?`, f.CustomerID).
		when(f.Kind != nil, `kind = ?`, f.Kind).
		when(f.From != nil, `day >= ?`, f.From).
		when(f.To != nil, `day <= ?`, f.To)
}

// Accounts gives the whole account of each customer.
func (tx *Tx) Accounts(customerIDs []rental.ID) (map[rental.ID]*rental.Account, error) {
	return accounts.OfCustomers(tx.sql, customerIDs)
}

// ContractAccount gives as much of one contract's account as says what it has open.
func (tx *Tx) ContractAccount(c *rental.Contract) (*rental.Account, error) {
	return accounts.OfContracts(tx.sql, []*rental.Contract{c})
}

// OpenAmounts gives, by contract and then by invoice, what is still to be paid.
func (tx *Tx) OpenAmounts(contractIDs []rental.ID) (map[rental.ID]map[rental.ID]calc.Amount, error) {
	var items []struct {
		ContractID, InvoiceID rental.ID
		Amount                calc.Amount
	}
	err := tx.sql.Select(&items, `SELECT o.contract_id, o.invoice_id, o.amount FROM contracts k CROSS JOIN open_items o
		WHERE o.customer_id = k.customer_id AND o.contract_id = k.id AND o.invoice_id <> 0 AND k.id`+tx.sql.Among(1), tx.sql.List(contractIDs))
	open := make(map[rental.ID]map[rental.ID]calc.Amount, len(contractIDs))
	for _, item := range items {
		if open[item.ContractID] == nil {
			open[item.ContractID] = map[rental.ID]calc.Amount{}
		}
		open[item.ContractID][item.InvoiceID] = item.Amount
	}
	return open, err
}

// CustomerBalances gives what each customer owes on all contracts, less what is on account.
func (tx *Tx) CustomerBalances(customerIDs []rental.ID) (map[rental.ID]calc.Amount, error) {
	var rows []struct {
		CustomerID   rental.ID
		Owed, Credit calc.Amount
	}
	err := tx.sql.Select(&rows, `SELECT * FROM customer_balances WHERE customer_id`+tx.sql.Among(1), tx.sql.List(customerIDs))
	balances := make(map[rental.ID]calc.Amount, len(rows))
	for _, row := range rows {
		balances[row.CustomerID] = calc.Sum(row.Owed, row.Credit)
	}
	return balances, err
}
