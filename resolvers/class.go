package resolvers

import (
	"context"

	"meterbook/graph"
	"meterbook/graph/model"
	"meterbook/internal/rental"
)

type productClassResolver struct{ *Resolver }

// ProductClass implements graph.ResolverRoot.
func (r *Resolver) ProductClass() graph.ProductClassResolver { return productClassResolver{r} }

func (queryResolver) ProductClass(ctx context.Context, id *rental.ID, code *string) (*rental.ProductClass, error) {
	return viewOf(ctx).FindProductClass(id, code)
}

func (queryResolver) ProductClasses(ctx context.Context, first int, after *string) (*rental.ProductClassConnection, error) {
	return viewOf(ctx).ProductClassList(pageOf(first, after))
}

func (productClassResolver) Equipment(
	ctx context.Context, c *rental.ProductClass, status *rental.EquipmentStatus, first int, after *string,
) (*rental.EquipmentConnection, error) {
	units := viewOf(ctx).ClassEquipment(status, pageOf(first, after))
	return follow(ctx, units, c, func(c *rental.ProductClass) *rental.ID { return &c.ID })
}

func (r mutationResolver) ProductClassCreate(
	ctx context.Context, input rental.ProductClassInput, key *string,
) (*model.ProductClassPayload, error) {
	return productClassPayload(r.svc.CreateProductClass(ctx, input, key))
}

func (r mutationResolver) ProductClassUpdate(
	ctx context.Context, input rental.ProductClassUpdateInput, key *string,
) (*model.ProductClassPayload, error) {
	return productClassPayload(r.svc.UpdateProductClass(ctx, input, key))
}

func (r mutationResolver) ProductClassDelete(ctx context.Context, id rental.ID, key *string) (*model.DeletePayload, error) {
	return deletePayload(r.svc.DeleteProductClass(ctx, id, key))
}

func productClassPayload(class *rental.ProductClass, err error) (*model.ProductClassPayload, error) {
	refused, err := userErrors(err)
	return &model.ProductClassPayload{ProductClass: class, UserErrors: refused}, err
}
