package resolvers

import (
	"context"

	"github.com/shopspring/decimal"

	"meterbook/graph"
	"meterbook/graph/model"
	"meterbook/internal/rental"
)

type customerResolver struct{ *Resolver }

// Customer implements graph.ResolverRoot.
func (r *Resolver) Customer() graph.CustomerResolver { return customerResolver{r} }

func (queryResolver) Customer(ctx context.Context, id *rental.ID, number *string) (*rental.Customer, error) {
	return viewOf(ctx).FindCustomer(id, number)
}

func (queryResolver) Customers(
	ctx context.Context, filter *rental.CustomerFilter, first int, after *string,
) (*rental.CustomerConnection, error) {
	return viewOf(ctx).CustomerList(orZero(filter), pageOf(first, after))
}

func (customerResolver) BalanceDue(ctx context.Context, c *rental.Customer) (*decimal.Decimal, error) {
	balance, err := follow(ctx, viewOf(ctx).Balances(), c, func(c *rental.Customer) *rental.ID { return &c.ID })
	if err != nil {
		return nil, err
	}
	return decimalOf(ctx, balance)
}

func (customerResolver) PastDue(ctx context.Context, c *rental.Customer) (*decimal.Decimal, error) {
	standing, err := follow(ctx, viewOf(ctx).Standings(), c, func(c *rental.Customer) *rental.ID { return &c.ID })
	if err != nil {
		return nil, err
	}
	return decimalOf(ctx, standing.PastDue)
}

func (customerResolver) Contracts(
	ctx context.Context, c *rental.Customer, status *rental.ContractStatus, first int, after *string,
) (*rental.ContractConnection, error) {
	return follow(ctx, viewOf(ctx).CustomerContracts(status, pageOf(first, after)), c, func(c *rental.Customer) *rental.ID { return &c.ID })
}

func (customerResolver) Invoices(ctx context.Context, c *rental.Customer, first int, after *string) (*rental.InvoiceConnection, error) {
	return follow(ctx, viewOf(ctx).CustomerInvoices(pageOf(first, after)), c, func(c *rental.Customer) *rental.ID { return &c.ID })
}

func (r mutationResolver) CustomerCreate(ctx context.Context, input rental.CustomerInput, key *string) (*model.CustomerPayload, error) {
	return customerPayload(r.svc.CreateCustomer(ctx, input, key))
}

func (r mutationResolver) CustomerUpdate(
	ctx context.Context, input rental.CustomerUpdateInput, key *string,
) (*model.CustomerPayload, error) {
	return customerPayload(r.svc.UpdateCustomer(ctx, input, key))
}

func (r mutationResolver) CustomerDelete(ctx context.Context, id rental.ID, key *string) (*model.DeletePayload, error) {
	return deletePayload(r.svc.DeleteCustomer(ctx, id, key))
}

func customerPayload(customer *rental.Customer, err error) (*model.CustomerPayload, error) {
	refused, err := userErrors(err)
	return &model.CustomerPayload{Customer: customer, UserErrors: refused}, err
}
