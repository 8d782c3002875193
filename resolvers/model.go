package resolvers

import (
	"context"

	"meterbook/graph"
	"meterbook/graph/model"
	"meterbook/internal/rental"
)

type equipmentModelResolver struct{ *Resolver }

// EquipmentModel implements graph.ResolverRoot.
func (r *Resolver) EquipmentModel() graph.EquipmentModelResolver { return equipmentModelResolver{r} }

type modelMeterResolver struct{ *Resolver }

// ModelMeter implements graph.ResolverRoot.
func (r *Resolver) ModelMeter() graph.ModelMeterResolver { return modelMeterResolver{r} }

func (queryResolver) EquipmentModel(ctx context.Context, id *rental.ID, name *string) (*rental.EquipmentModel, error) {
	return viewOf(ctx).FindEquipmentModel(id, name)
}

func (queryResolver) EquipmentModels(ctx context.Context, first int, after *string) (*rental.EquipmentModelConnection, error) {
	return viewOf(ctx).EquipmentModelList(pageOf(first, after))
}

func (equipmentModelResolver) Meters(ctx context.Context, m *rental.EquipmentModel) ([]*rental.ModelMeter, error) {
	return partsOf(ctx, m, func(m *rental.EquipmentModel) []rental.ModelMeter { return m.Meters }), nil
}

func (modelMeterResolver) RatePlan(ctx context.Context, m *rental.ModelMeter) (*rental.RatePlan, error) {
	return follow(ctx, viewOf(ctx).RatePlans(), m, func(m *rental.ModelMeter) *rental.ID { return m.RatePlanID })
}

func (r mutationResolver) EquipmentModelCreate(
	ctx context.Context, input rental.EquipmentModelInput, key *string,
) (*model.EquipmentModelPayload, error) {
	return equipmentModelPayload(r.svc.CreateEquipmentModel(ctx, input, key))
}

func (r mutationResolver) EquipmentModelUpdate(
	ctx context.Context, input rental.EquipmentModelUpdateInput, key *string,
) (*model.EquipmentModelPayload, error) {
	return equipmentModelPayload(r.svc.UpdateEquipmentModel(ctx, input, key))
}

func (r mutationResolver) EquipmentModelDelete(ctx context.Context, id rental.ID, key *string) (*model.DeletePayload, error) {
	return deletePayload(r.svc.DeleteEquipmentModel(ctx, id, key))
}

func equipmentModelPayload(m *rental.EquipmentModel, err error) (*model.EquipmentModelPayload, error) {
	refused, err := userErrors(err)
	return &model.EquipmentModelPayload{EquipmentModel: m, UserErrors: refused}, err
}
