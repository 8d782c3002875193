package service

import (
	"context"

	"meterbook/db"
	"meterbook/internal/rental"
)

var saleItemRecord = record[rental.SaleItem]{db.SaleItemTable, "price list entry", "saleItemId"}

// CreateSaleItem adds goods or a service to the price list.
func (s *Service) CreateSaleItem(ctx context.Context, in rental.SaleItemInput, key *string) (*rental.SaleItem, error) {
	fill := changeSaleItem(rental.SaleItemUpdateInput{
		Code: &in.Code, Name: &in.Name, Price: &in.Price, TaxCode: in.TaxCode, SalesAccount: &in.SalesAccount,
	})
	return saleItemRecord.create(ctx, s, "saleItemCreate", key, in, fill)
}

// UpdateSaleItem changes an entry for what is added to contracts from now on.
func (s *Service) UpdateSaleItem(ctx context.Context, in rental.SaleItemUpdateInput, key *string) (*rental.SaleItem, error) {
	return saleItemRecord.update(ctx, s, "saleItemUpdate", key, in, in.SaleItemID, changeSaleItem(in))
}

func changeSaleItem(in rental.SaleItemUpdateInput) func(*work, *rental.SaleItem, *rental.Company) error {
	return func(w *work, item *rental.SaleItem, company *rental.Company) error {
		if err := item.Change(in, company); err != nil {
			return err
		}
		return saleItemRecord.unique(w, item, db.SaleItemByCode, "code", item.Code)
	}
}

// DeleteSaleItem takes an entry off the price list. Nothing depends on one, because each fee is a copy.
func (s *Service) DeleteSaleItem(ctx context.Context, id rental.ID, key *string) (*rental.ID, error) {
	return saleItemRecord.remove(ctx, s, "saleItemDelete", key, id, func(*db.Tx, rental.ID) (string, error) { return "", nil })
}
