package resolvers

import (
	"context"
	"slices"

	"meterbook/graph"
	"meterbook/internal/rental"
)

type contractResolver struct{ *Resolver }

// Contract implements graph.ResolverRoot.
func (r *Resolver) Contract() graph.ContractResolver { return contractResolver{r} }

func (queryResolver) Contract(ctx context.Context, id *rental.ID, number *string) (*rental.Contract, error) {
	return viewOf(ctx).FindContract(id, number)
}

func (queryResolver) Contracts(
	ctx context.Context, filter *rental.ContractFilter, first int, after *string,
) (*rental.ContractConnection, error) {
	return viewOf(ctx).ContractList(orZero(filter), pageOf(first, after))
}

func (queryResolver) ContractCategories(ctx context.Context) ([]string, error) {
	return viewOf(ctx).ContractCategories()
}

func (contractResolver) Customer(ctx context.Context, c *rental.Contract) (*rental.Customer, error) {
	return follow(ctx, viewOf(ctx).Customers(), c, func(c *rental.Contract) *rental.ID { return &c.CustomerID })
}

func (contractResolver) Master(ctx context.Context, c *rental.Contract) (*rental.Contract, error) {
	return follow(ctx, viewOf(ctx).Contracts(), c, func(c *rental.Contract) *rental.ID { return c.MasterID })
}

func (contractResolver) Lines(ctx context.Context, c *rental.Contract) ([]*rental.ContractLine, error) {
	return follow(ctx, viewOf(ctx).LinesOf(), c, func(c *rental.Contract) *rental.ID { return &c.ID })
}

func (contractResolver) Meters(ctx context.Context, c *rental.Contract) ([]*rental.ContractMeter, error) {
	return follow(ctx, viewOf(ctx).MetersOf(), c, func(c *rental.Contract) *rental.ID { return &c.ID })
}

func (contractResolver) LastInvoice(ctx context.Context, c *rental.Contract) (*rental.Invoice, error) {
	return follow(ctx, viewOf(ctx).Invoices(), c, func(c *rental.Contract) *rental.ID { return c.LastInvoiceID })
}

func (contractResolver) WaitingCharges(ctx context.Context, c *rental.Contract) ([]*rental.Charge, error) {
	return follow(ctx, viewOf(ctx).WaitingCharges(), c, func(c *rental.Contract) *rental.ID { return &c.ID })
}

func (contractResolver) Payments(ctx context.Context, c *rental.Contract) ([]*rental.Payment, error) {
	return follow(ctx, viewOf(ctx).PaymentsOf(), c, func(c *rental.Contract) *rental.ID { return &c.ID })
}

func (r contractResolver) Pools(ctx context.Context, c *rental.Contract) ([]*rental.ContractMeter, error) {
	meters, err := r.Meters(ctx, c)
	return keeping(meters, (*rental.ContractMeter).IsPool), err
}

func (r contractResolver) Overdue(ctx context.Context, c *rental.Contract) (bool, error) {
	if pastDue := c.Status == rental.Open && c.DueBackAt != nil && *c.DueBackAt < viewOf(ctx).Now; !pastDue {
		return false, nil
	}
	lines, err := r.Lines(ctx, c)
	return slices.ContainsFunc(lines, (*rental.ContractLine).OnRent), err
}

func (contractResolver) SubContracts(
	ctx context.Context, c *rental.Contract, first int, after *string,
) (*rental.ContractConnection, error) {
	return follow(ctx, viewOf(ctx).SubContracts(pageOf(first, after)), c, func(c *rental.Contract) *rental.ID { return &c.ID })
}

func (contractResolver) Invoices(ctx context.Context, c *rental.Contract, first int, after *string) (*rental.InvoiceConnection, error) {
	return follow(ctx, viewOf(ctx).ContractInvoices(pageOf(first, after)), c, func(c *rental.Contract) *rental.ID { return &c.ID })
}

func (contractResolver) Timeline(ctx context.Context, c *rental.Contract, first int, after *string) (*rental.EventConnection, error) {
	return follow(ctx, viewOf(ctx).ContractTimeline(pageOf(first, after)), c, func(c *rental.Contract) *rental.ID { return &c.ID })
}
