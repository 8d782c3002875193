package books

import (
	"meterbook/db/internal/accounts"
	"meterbook/internal/rental"
)

// findAccounts adds the accounts and contracts that the receipts, payments and adjustments asked for belong to.
func (l *loader) findAccounts() {
	type owners struct{ Customer, Contract rental.ID }
	w := &l.want
	addBoth := func(o *owners) {
		w.Accounts, w.Contracts = append(w.Accounts, o.Customer), append(w.Contracts, o.Contract)
	}
	queryAmong(l, w.Receipts, "SELECT customer_id FROM receipts WHERE id AMONG", func(c *idRow) { w.Accounts = append(w.Accounts, c.ID) })
	queryAmong(l, w.Payments, "SELECT c.customer_id, c.id FROM payments p JOIN contracts c ON c.id = p.contract_id WHERE p.id AMONG", addBoth)
	queryAmong(l, w.Adjustments, "SELECT customer_id, contract_id FROM adjustments WHERE id AMONG", addBoth)
}

// loadAccounts also loads those of the contracts whose history has a write-off, since a credit note may reduce it.
func (l *loader) loadAccounts() {
	customers := idSet{}
	customers.addAll(l.want.Accounts)
	for id := range l.book.HasHistory {
		if c := l.book.Contracts[id]; c.WrittenOff != 0 {
			customers.add(&c.CustomerID)
		}
	}
	if ids := customers.takeNew(); len(ids) > 0 && l.err == nil {
		l.book.Accounts, l.err = accounts.OfCustomers(l.tx, ids)
	}
}
