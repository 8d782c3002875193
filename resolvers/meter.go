package resolvers

import (
	"context"

	"github.com/shopspring/decimal"

	"meterbook/graph"
	"meterbook/graph/model"
	"meterbook/internal/rental"
)

type meterResolver struct{ *Resolver }

// Meter implements graph.ResolverRoot.
func (r *Resolver) Meter() graph.MeterResolver { return meterResolver{r} }

type serviceIntervalResolver struct{ *Resolver }

// ServiceInterval implements graph.ResolverRoot.
func (r *Resolver) ServiceInterval() graph.ServiceIntervalResolver { return serviceIntervalResolver{r} }

func (queryResolver) Meter(ctx context.Context, id rental.ID) (*rental.Meter, error) {
	return viewOf(ctx).Meters().Get(id)
}

func (meterResolver) Equipment(ctx context.Context, m *rental.Meter) (*rental.Equipment, error) {
	return follow(ctx, viewOf(ctx).Equipment(), m, func(m *rental.Meter) *rental.ID { return m.EquipmentID })
}

func (meterResolver) LastReading(ctx context.Context, m *rental.Meter) (*rental.Reading, error) {
	return follow(ctx, viewOf(ctx).LastReading(), m, func(m *rental.Meter) *rental.ID { return &m.ID })
}

func (meterResolver) ContractMeter(ctx context.Context, m *rental.Meter) (*rental.ContractMeter, error) {
	return follow(ctx, viewOf(ctx).Billing(), m, func(m *rental.Meter) *rental.ID { return &m.ID })
}

func (meterResolver) ServiceIntervals(ctx context.Context, m *rental.Meter) ([]*rental.ServiceInterval, error) {
	return follow(ctx, viewOf(ctx).ServiceIntervals(), m, func(m *rental.Meter) *rental.ID { return &m.ID })
}

func (meterResolver) Readings(
	ctx context.Context, m *rental.Meter, from, to *rental.Time, includeSuperseded bool, first int, after *string,
) (*rental.ReadingConnection, error) {
	filter := rental.ReadingFilter{From: from, To: to, IncludeSuperseded: includeSuperseded}
	history := viewOf(ctx).MeterHistory(filter, pageOf(first, after))
	return follow(ctx, history, m, func(m *rental.Meter) *rental.ID { return &m.ID })
}

func (serviceIntervalResolver) Meter(ctx context.Context, s *rental.ServiceInterval) (*rental.Meter, error) {
	return follow(ctx, viewOf(ctx).Meters(), s, func(s *rental.ServiceInterval) *rental.ID { return &s.MeterID })
}

func (r serviceIntervalResolver) Remaining(ctx context.Context, s *rental.ServiceInterval) (*decimal.Decimal, error) {
	m, err := r.Meter(ctx, s)
	if m == nil {
		return nil, err
	}
	return new(s.Left(m)), nil
}

func (r serviceIntervalResolver) Due(ctx context.Context, s *rental.ServiceInterval) (bool, error) {
	left, err := r.Remaining(ctx, s)
	return left != nil && left.Sign() <= 0, err
}

func (r mutationResolver) MeterAdd(ctx context.Context, input rental.MeterAddInput, key *string) (*model.MeterPayload, error) {
	return meterPayload(r.svc.AddMeter(ctx, input, key))
}

func (r mutationResolver) MeterUpdate(ctx context.Context, input rental.MeterUpdateInput, key *string) (*model.MeterPayload, error) {
	return meterPayload(r.svc.UpdateMeter(ctx, input, key))
}

func (r mutationResolver) MeterRetire(ctx context.Context, id rental.ID, key *string) (*model.MeterPayload, error) {
	return meterPayload(r.svc.RetireMeter(ctx, id, key))
}

func meterPayload(meter *rental.Meter, err error) (*model.MeterPayload, error) {
	refused, err := userErrors(err)
	return &model.MeterPayload{Meter: meter, UserErrors: refused}, err
}

func (r mutationResolver) ServiceIntervalSet(
	ctx context.Context, input rental.ServiceIntervalInput, key *string,
) (*model.ServiceIntervalPayload, error) {
	return serviceIntervalPayload(r.svc.SetServiceInterval(ctx, input, key))
}

func (r mutationResolver) ServiceIntervalComplete(
	ctx context.Context, input rental.ServiceIntervalCompleteInput, key *string,
) (*model.ServiceIntervalPayload, error) {
	return serviceIntervalPayload(r.svc.CompleteService(ctx, input, key))
}

func (r mutationResolver) ServiceIntervalRemove(ctx context.Context, id rental.ID, key *string) (*model.DeletePayload, error) {
	return deletePayload(r.svc.RemoveServiceInterval(ctx, id, key))
}

func serviceIntervalPayload(interval *rental.ServiceInterval, err error) (*model.ServiceIntervalPayload, error) {
	refused, err := userErrors(err)
	return &model.ServiceIntervalPayload{ServiceInterval: interval, UserErrors: refused}, err
}
