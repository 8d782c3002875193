package view

import (
	"meterbook/db"
	"meterbook/internal/rental"
)

// Receipts is by id.
func (v *View) Receipts() *Loader[*rental.Receipt] { return single(v, "Receipts", db.ReceiptByID) }

// VoidOf gives the void of a receipt.
func (v *View) VoidOf() *Loader[*rental.Receipt] { return single(v, "VoidOf", db.VoidOfReceipt) }

// SharesOf gives the payments that came from a receipt, with those that took them back.
func (v *View) SharesOf() *Loader[[]*rental.Payment] {
	return several(v, "SharesOf", db.PaymentsOfReceipt)
}

// AdjustmentsOf is by contract.
func (v *View) AdjustmentsOf() *Loader[[]*rental.Adjustment] {
	return several(v, "AdjustmentsOf", db.AdjustmentsOfContract)
}

// OpenItems is by customer.
func (v *View) OpenItems() *Loader[[]*rental.OpenItem] {
	return loader(v, "OpenItems", func(tx *db.Tx, customers []rental.ID) (map[rental.ID][]*rental.OpenItem, error) {
		accounts, err := tx.Accounts(customers)
		items := make(map[rental.ID][]*rental.OpenItem, len(accounts))
		var all []*rental.OpenItem
		for id, account := range accounts {
			items[id] = account.OpenItems()
			all = append(all, items[id]...)
		}
		remember(v, all)
		return items, err
	})
}

// ReceiptList has the last recorded first.
func (v *View) ReceiptList(f rental.ReceiptFilter, page rental.PageRequest) (*rental.ReceiptConnection, error) {
	return filtered(v, f.Text, db.ReceiptList(f), page)
}
