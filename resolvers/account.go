package resolvers

import (
	"context"

	"github.com/shopspring/decimal"

	"meterbook/graph"
	"meterbook/internal/rental"
)

func (customerResolver) OpenItems(ctx context.Context, row *rental.Customer) ([]*rental.OpenItem, error) {
	return follow(ctx, viewOf(ctx).OpenItems(), row, func(row *rental.Customer) *rental.ID { return &row.ID })
}

func (r customerResolver) Credit(ctx context.Context, c *rental.Customer) (*decimal.Decimal, error) {
	items, err := r.OpenItems(ctx, c)
	if err != nil {
		return nil, err
	}
	return decimalOf(ctx, rental.CreditIn(items))
}

func (contractResolver) Adjustments(ctx context.Context, row *rental.Contract) ([]*rental.Adjustment, error) {
	return follow(ctx, viewOf(ctx).AdjustmentsOf(), row, func(row *rental.Contract) *rental.ID { return &row.ID })
}

type adjustmentResolver struct{}

// Adjustment implements graph.ResolverRoot.
func (*Resolver) Adjustment() graph.AdjustmentResolver { return adjustmentResolver{} }

func (adjustmentResolver) Invoice(ctx context.Context, row *rental.Adjustment) (*rental.Invoice, error) {
	return follow(ctx, viewOf(ctx).Invoices(), row, func(row *rental.Adjustment) *rental.ID { return row.InvoiceID })
}

func (adjustmentResolver) StillWrittenOff(ctx context.Context, a *rental.Adjustment) (*decimal.Decimal, error) {
	all, err := follow(ctx, viewOf(ctx).AdjustmentsOf(), a, func(a *rental.Adjustment) *rental.ID { return &a.ContractID })
	if err != nil {
		return nil, err
	}
	return decimalOf(ctx, rental.StillWrittenOff(a, all))
}

type openItemResolver struct{}

// OpenItem implements graph.ResolverRoot.
func (*Resolver) OpenItem() graph.OpenItemResolver { return openItemResolver{} }

func (openItemResolver) Contract(ctx context.Context, row *rental.OpenItem) (*rental.Contract, error) {
	return follow(ctx, viewOf(ctx).Contracts(), row, func(row *rental.OpenItem) *rental.ID { return row.ContractID })
}

func (openItemResolver) Invoice(ctx context.Context, row *rental.OpenItem) (*rental.Invoice, error) {
	return follow(ctx, viewOf(ctx).Invoices(), row, func(row *rental.OpenItem) *rental.ID { return row.InvoiceID })
}

func (openItemResolver) Receipt(ctx context.Context, row *rental.OpenItem) (*rental.Receipt, error) {
	return follow(ctx, viewOf(ctx).Receipts(), row, func(row *rental.OpenItem) *rental.ID { return row.ReceiptID })
}
