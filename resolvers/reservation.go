package resolvers

import (
	"context"

	"meterbook/graph"
	"meterbook/graph/model"
	"meterbook/internal/calc"
	"meterbook/internal/rental"
)

func (r mutationResolver) ContractReserve(
	ctx context.Context, in rental.ContractReserveInput, key *string,
) (*model.ContractPayload, error) {
	return checkedContractPayload(r.svc.Reserve(ctx, in, key))
}

func (r mutationResolver) ContractUnreserve(ctx context.Context, id rental.ID, key *string) (*model.ContractPayload, error) {
	return contractPayload(r.svc.Unreserve(ctx, id, key))
}

func (r queryResolver) CheckOutWarnings(ctx context.Context, in rental.CheckOutWarningsInput) (*model.CheckOutWarningsPayload, error) {
	warnings, err := r.svc.CheckOutWarnings(ctx, in)
	refused, err := userErrors(err)
	return &model.CheckOutWarningsPayload{Warnings: pointersTo(warnings), UserErrors: refused}, err
}

func checkedContractPayload(c *rental.CheckedContract, err error) (*model.ContractPayload, error) {
	if err != nil {
		return contractPayload(nil, err)
	}
	return &model.ContractPayload{Contract: c.Contract, Notes: c.MoveInNotes, CheckOutWarnings: pointersTo(c.CheckOutWarnings)}, nil
}

func (queryResolver) Reservations(
	ctx context.Context, filter *rental.ContractFilter, first int, after *string,
) (*rental.ContractConnection, error) {
	return viewOf(ctx).ReservationList(orZero(filter), pageOf(first, after))
}

func (equipmentResolver) Reservations(ctx context.Context, e *rental.Equipment) ([]*rental.Contract, error) {
	return follow(ctx, viewOf(ctx).UnitReservations(), e, func(e *rental.Equipment) *rental.ID { return &e.ID })
}

type daySheetResolver struct{ *Resolver }

// DaySheet implements graph.ResolverRoot.
func (r *Resolver) DaySheet() graph.DaySheetResolver { return daySheetResolver{r} }

func (queryResolver) DaySheet(ctx context.Context, date *calc.Date) (*rental.DaySheet, error) {
	return viewOf(ctx).DaySheet(date)
}

func (daySheetResolver) GoingOut(ctx context.Context, s *rental.DaySheet, first int, after *string) (*rental.ContractConnection, error) {
	return viewOf(ctx).GoingOut(s, pageOf(first, after))
}

func (daySheetResolver) DueBack(ctx context.Context, s *rental.DaySheet, first int, after *string) (*rental.ContractConnection, error) {
	return viewOf(ctx).DueBack(s, pageOf(first, after))
}
