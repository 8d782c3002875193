package resolvers

import (
	"context"

	"meterbook/graph/model"
	"meterbook/internal/rental"
)

func (queryResolver) RatePlan(ctx context.Context, id *rental.ID, name *string) (*rental.RatePlan, error) {
	return viewOf(ctx).FindRatePlan(id, name)
}

func (queryResolver) RatePlans(ctx context.Context, first int, after *string) (*rental.RatePlanConnection, error) {
	return viewOf(ctx).RatePlanList(pageOf(first, after))
}

func (r mutationResolver) RatePlanCreate(ctx context.Context, input rental.RatePlanInput, key *string) (*model.RatePlanPayload, error) {
	return ratePlanPayload(r.svc.CreateRatePlan(ctx, input, key))
}

func (r mutationResolver) RatePlanUpdate(
	ctx context.Context, input rental.RatePlanUpdateInput, key *string,
) (*model.RatePlanPayload, error) {
	return ratePlanPayload(r.svc.UpdateRatePlan(ctx, input, key))
}

func (r mutationResolver) RatePlanDelete(ctx context.Context, id rental.ID, key *string) (*model.DeletePayload, error) {
	return deletePayload(r.svc.DeleteRatePlan(ctx, id, key))
}

func ratePlanPayload(plan *rental.RatePlan, err error) (*model.RatePlanPayload, error) {
	refused, err := userErrors(err)
	return &model.RatePlanPayload{RatePlan: plan, UserErrors: refused}, err
}
