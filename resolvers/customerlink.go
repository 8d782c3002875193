package resolvers

import (
	"context"

	"meterbook/graph"
	"meterbook/graph/model"
	"meterbook/internal/rental"
)

type customerLinkResolver struct{}

// CustomerLink implements graph.ResolverRoot.
func (*Resolver) CustomerLink() graph.CustomerLinkResolver { return customerLinkResolver{} }

func (customerLinkResolver) Invoice(ctx context.Context, l *rental.CustomerLink) (*rental.Invoice, error) {
	return follow(ctx, viewOf(ctx).Invoices(), l, func(l *rental.CustomerLink) *rental.ID { return l.InvoiceID })
}

func (customerResolver) Links(ctx context.Context, c *rental.Customer) ([]*rental.CustomerLink, error) {
	links, err := follow(ctx, viewOf(ctx).LinksOf(), c, func(c *rental.Customer) *rental.ID { return &c.ID })
	return keeping(links, func(l *rental.CustomerLink) bool { return l.ExpiresAt > viewOf(ctx).Now }), err
}

func (r mutationResolver) CustomerLinkCreate(
	ctx context.Context, in rental.CustomerLinkCreateInput, key *string,
) (*model.CustomerLinkPayload, error) {
	link, err := r.svc.CreateCustomerLink(ctx, in, key)
	refused, err := userErrors(err)
	return &model.CustomerLinkPayload{Link: link, UserErrors: refused}, err
}

func (r mutationResolver) CustomerLinkRevoke(ctx context.Context, in rental.CustomerLinkRevokeInput, key *string) (*model.CustomerPayload, error) {
	customer, err := r.svc.RevokeCustomerLinks(ctx, in, key)
	refused, err := userErrors(err)
	return &model.CustomerPayload{Customer: customer, UserErrors: refused}, err
}
