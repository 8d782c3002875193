package view

import (
	"meterbook/db"
	"meterbook/internal/rental"
)

// SaleItems is by id.
func (v *View) SaleItems() *Loader[*rental.SaleItem] { return single(v, "SaleItems", db.SaleItemByID) }

// FindSaleItem goes by id or code.
func (v *View) FindSaleItem(id *rental.ID, code *string) (*rental.SaleItem, error) {
	return find(v.SaleItems(), id, "code", code, db.SaleItemByCode.Row)
}

// SaleItemList is by code.
func (v *View) SaleItemList(text *string, page rental.PageRequest) (*rental.SaleItemConnection, error) {
	if text != nil {
		if err := rental.CheckName("text", *text); err != nil {
			return nil, err
		}
	}
	return list(v, db.SaleItemList(text), page)
}

// PickUpList has the longest waiting first.
func (v *View) PickUpList(page rental.PageRequest) (*rental.ContractLineConnection, error) {
	return list(v, db.PickUpList(), page)
}
