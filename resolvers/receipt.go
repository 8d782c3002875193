package resolvers

import (
	"context"
	"slices"

	"github.com/shopspring/decimal"

	"meterbook/graph"
	"meterbook/internal/rental"
)

type receiptResolver struct{}

// Receipt implements graph.ResolverRoot.
func (*Resolver) Receipt() graph.ReceiptResolver { return receiptResolver{} }

func (queryResolver) Receipt(ctx context.Context, id rental.ID) (*rental.Receipt, error) {
	return viewOf(ctx).Receipts().Get(id)
}

func (queryResolver) Receipts(ctx context.Context, filter *rental.ReceiptFilter, first int, after *string) (*rental.ReceiptConnection, error) {
	return viewOf(ctx).ReceiptList(orZero(filter), pageOf(first, after))
}

func (receiptResolver) Customer(ctx context.Context, row *rental.Receipt) (*rental.Customer, error) {
	return follow(ctx, viewOf(ctx).Customers(), row, func(row *rental.Receipt) *rental.ID { return &row.CustomerID })
}

func (receiptResolver) Payments(ctx context.Context, row *rental.Receipt) ([]*rental.Payment, error) {
	return follow(ctx, viewOf(ctx).SharesOf(), row, func(row *rental.Receipt) *rental.ID { return &row.ID })
}

func (receiptResolver) Voids(ctx context.Context, row *rental.Receipt) (*rental.Receipt, error) {
	return follow(ctx, viewOf(ctx).Receipts(), row, func(row *rental.Receipt) *rental.ID { return row.VoidsID })
}

func (receiptResolver) VoidedBy(ctx context.Context, row *rental.Receipt) (*rental.Receipt, error) {
	return follow(ctx, viewOf(ctx).VoidOf(), row, func(row *rental.Receipt) *rental.ID { return &row.ID })
}

func (receiptResolver) Unapplied(ctx context.Context, r *rental.Receipt) (*decimal.Decimal, error) {
	items, err := follow(ctx, viewOf(ctx).OpenItems(), r, func(r *rental.Receipt) *rental.ID { return &r.CustomerID })
	if err != nil {
		return nil, err
	}
	return decimalOf(ctx, rental.CreditIn(keeping(items, func(item *rental.OpenItem) bool { return pointsAt(item.ReceiptID, r.ID) })))
}

func (paymentResolver) Receipt(ctx context.Context, row *rental.Payment) (*rental.Receipt, error) {
	return follow(ctx, viewOf(ctx).Receipts(), row, func(row *rental.Payment) *rental.ID { return row.ReceiptID })
}

func (paymentResolver) TakenBack(ctx context.Context, p *rental.Payment) (bool, error) {
	all, err := follow(ctx, viewOf(ctx).PaymentsOf(), p, func(p *rental.Payment) *rental.ID { return &p.ContractID })
	return slices.ContainsFunc(all, func(other *rental.Payment) bool { return pointsAt(other.UndoesID, p.ID) }), err
}

// PaymentPreview implements graph.ResolverRoot.
func (r *Resolver) PaymentPreview() graph.PaymentPreviewResolver { return paymentResolver{r} }
