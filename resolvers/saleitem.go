package resolvers

import (
	"context"

	"meterbook/graph/model"
	"meterbook/internal/rental"
)

func (queryResolver) SaleItem(ctx context.Context, id *rental.ID, code *string) (*rental.SaleItem, error) {
	return viewOf(ctx).FindSaleItem(id, code)
}

func (queryResolver) SaleItems(ctx context.Context, text *string, first int, after *string) (*rental.SaleItemConnection, error) {
	return viewOf(ctx).SaleItemList(text, pageOf(first, after))
}

func (r mutationResolver) SaleItemCreate(ctx context.Context, in rental.SaleItemInput, key *string) (*model.SaleItemPayload, error) {
	return saleItemPayload(r.svc.CreateSaleItem(ctx, in, key))
}

func (r mutationResolver) SaleItemUpdate(ctx context.Context, in rental.SaleItemUpdateInput, key *string) (*model.SaleItemPayload, error) {
	return saleItemPayload(r.svc.UpdateSaleItem(ctx, in, key))
}

func (r mutationResolver) SaleItemDelete(ctx context.Context, id rental.ID, key *string) (*model.DeletePayload, error) {
	return deletePayload(r.svc.DeleteSaleItem(ctx, id, key))
}

func saleItemPayload(item *rental.SaleItem, err error) (*model.SaleItemPayload, error) {
	refused, err := userErrors(err)
	return &model.SaleItemPayload{SaleItem: item, UserErrors: refused}, err
}
