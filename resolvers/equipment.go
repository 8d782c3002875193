package resolvers

import (
	"context"

	"meterbook/graph"
	"meterbook/graph/model"
	"meterbook/internal/rental"
)

type equipmentResolver struct{ *Resolver }

// Equipment implements graph.ResolverRoot.
func (r *Resolver) Equipment() graph.EquipmentResolver { return equipmentResolver{r} }

type placementResolver struct{ *Resolver }

// Placement implements graph.ResolverRoot.
func (r *Resolver) Placement() graph.PlacementResolver { return placementResolver{r} }

func (queryResolver) Equipment(ctx context.Context, id *rental.ID, unitNumber *string) (*rental.Equipment, error) {
	return viewOf(ctx).FindEquipment(id, unitNumber)
}

func (queryResolver) EquipmentList(
	ctx context.Context, filter *rental.EquipmentFilter, first int, after *string,
) (*rental.EquipmentConnection, error) {
	return viewOf(ctx).EquipmentList(orZero(filter), pageOf(first, after))
}

func (equipmentResolver) ProductClass(ctx context.Context, e *rental.Equipment) (*rental.ProductClass, error) {
	return follow(ctx, viewOf(ctx).ProductClasses(), e, func(e *rental.Equipment) *rental.ID { return e.ClassID })
}

func (equipmentResolver) Model(ctx context.Context, e *rental.Equipment) (*rental.EquipmentModel, error) {
	return follow(ctx, viewOf(ctx).EquipmentModels(), e, func(e *rental.Equipment) *rental.ID { return e.ModelID })
}

func (equipmentResolver) CurrentLine(ctx context.Context, e *rental.Equipment) (*rental.ContractLine, error) {
	return follow(ctx, viewOf(ctx).OpenLine(), e, func(e *rental.Equipment) *rental.ID { return &e.ID })
}

func (equipmentResolver) Meters(ctx context.Context, e *rental.Equipment, includeRetired bool) ([]*rental.Meter, error) {
	meters, err := follow(ctx, viewOf(ctx).EquipmentMeters(), e, func(e *rental.Equipment) *rental.ID { return &e.ID })
	if !includeRetired {
		meters = rental.MetersInUse(meters)
	}
	return meters, err
}

func (equipmentResolver) Placements(
	ctx context.Context, e *rental.Equipment, first int, after *string,
) (*rental.PlacementConnection, error) {
	return follow(ctx, viewOf(ctx).EquipmentPlacements(pageOf(first, after)), e, func(e *rental.Equipment) *rental.ID { return &e.ID })
}

func (placementResolver) Equipment(ctx context.Context, p *rental.Placement) (*rental.Equipment, error) {
	return follow(ctx, viewOf(ctx).Equipment(), p, func(p *rental.Placement) *rental.ID { return &p.EquipmentID })
}

func (placementResolver) Contract(ctx context.Context, p *rental.Placement) (*rental.Contract, error) {
	return follow(ctx, viewOf(ctx).Contracts(), p, func(p *rental.Placement) *rental.ID { return &p.ContractID })
}

func (placementResolver) Line(ctx context.Context, p *rental.Placement) (*rental.ContractLine, error) {
	return follow(ctx, viewOf(ctx).Lines(), p, func(p *rental.Placement) *rental.ID { return &p.LineID })
}

func (r mutationResolver) EquipmentCreate(ctx context.Context, input rental.EquipmentInput, key *string) (*model.EquipmentPayload, error) {
	return equipmentPayload(r.svc.CreateEquipment(ctx, input, key))
}

func (r mutationResolver) EquipmentUpdate(
	ctx context.Context, input rental.EquipmentUpdateInput, key *string,
) (*model.EquipmentPayload, error) {
	return equipmentPayload(r.svc.UpdateEquipment(ctx, input, key))
}

func (r mutationResolver) EquipmentDelete(ctx context.Context, id rental.ID, key *string) (*model.DeletePayload, error) {
	return deletePayload(r.svc.DeleteEquipment(ctx, id, key))
}

func equipmentPayload(unit *rental.Equipment, err error) (*model.EquipmentPayload, error) {
	refused, err := userErrors(err)
	return &model.EquipmentPayload{Equipment: unit, UserErrors: refused}, err
}
