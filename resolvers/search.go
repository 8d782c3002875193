package resolvers

import (
	"context"

	"meterbook/graph"
	"meterbook/internal/rental"
)

type searchResultResolver struct{ *Resolver }

// SearchResult implements graph.ResolverRoot.
func (r *Resolver) SearchResult() graph.SearchResultResolver { return searchResultResolver{r} }

func (queryResolver) Search(ctx context.Context, text string, first int) ([]*rental.SearchResult, error) {
	return viewOf(ctx).Search(text, first)
}

func (searchResultResolver) Equipment(ctx context.Context, s *rental.SearchResult) (*rental.Equipment, error) {
	return follow(ctx, viewOf(ctx).Equipment(), s, func(s *rental.SearchResult) *rental.ID { return s.EquipmentID })
}

func (searchResultResolver) Line(ctx context.Context, s *rental.SearchResult) (*rental.ContractLine, error) {
	return follow(ctx, viewOf(ctx).Lines(), s, func(s *rental.SearchResult) *rental.ID { return s.LineID })
}

func (searchResultResolver) Contract(ctx context.Context, s *rental.SearchResult) (*rental.Contract, error) {
	return follow(ctx, viewOf(ctx).Contracts(), s, func(s *rental.SearchResult) *rental.ID { return s.ContractID })
}

func (searchResultResolver) Invoice(ctx context.Context, s *rental.SearchResult) (*rental.Invoice, error) {
	return follow(ctx, viewOf(ctx).Invoices(), s, func(s *rental.SearchResult) *rental.ID { return s.InvoiceID })
}

func (r searchResultResolver) Customer(ctx context.Context, s *rental.SearchResult) (*rental.Customer, error) {
	switch c, err := r.Contract(ctx, s); {
	case err != nil:
		return nil, err
	case c != nil:
		return contractResolver(r).Customer(ctx, c)
	}
	return follow(ctx, viewOf(ctx).Customers(), s, func(s *rental.SearchResult) *rental.ID { return s.CustomerID })
}

func (searchResultResolver) ProductClass(ctx context.Context, s *rental.SearchResult) (*rental.ProductClass, error) {
	return follow(ctx, viewOf(ctx).ProductClasses(), s, func(s *rental.SearchResult) *rental.ID { return s.ClassID })
}
