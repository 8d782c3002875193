package resolvers

import (
	"context"

	"meterbook/graph"
	"meterbook/internal/rental"
)

type paymentResolver struct{ *Resolver }

// Payment implements graph.ResolverRoot.
func (r *Resolver) Payment() graph.PaymentResolver { return paymentResolver{r} }

func (queryResolver) Payments(
	ctx context.Context, filter *rental.PaymentFilter, first int, after *string,
) (*rental.PaymentConnection, error) {
	return viewOf(ctx).PaymentList(orZero(filter), pageOf(first, after))
}

func (paymentResolver) Contract(ctx context.Context, p *rental.Payment) (*rental.Contract, error) {
	return follow(ctx, viewOf(ctx).Contracts(), p, func(p *rental.Payment) *rental.ID { return &p.ContractID })
}

func (paymentResolver) Invoice(ctx context.Context, p *rental.Payment) (*rental.Invoice, error) {
	return follow(ctx, viewOf(ctx).Invoices(), p, func(p *rental.Payment) *rental.ID { return p.InvoiceID })
}
