package resolvers

import (
	"context"

	"github.com/shopspring/decimal"

	"meterbook/graph"
	"meterbook/internal/calc"
	"meterbook/internal/rental"
)

type contractMeterResolver struct{ *Resolver }

// ContractMeter implements graph.ResolverRoot.
func (r *Resolver) ContractMeter() graph.ContractMeterResolver { return contractMeterResolver{r} }

func (queryResolver) ContractMeter(ctx context.Context, id rental.ID) (*rental.ContractMeter, error) {
	return viewOf(ctx).ContractMeters().Get(id)
}

func (contractMeterResolver) Contract(ctx context.Context, m *rental.ContractMeter) (*rental.Contract, error) {
	return follow(ctx, viewOf(ctx).Contracts(), m, func(m *rental.ContractMeter) *rental.ID { return &m.ContractID })
}

func (contractMeterResolver) Line(ctx context.Context, m *rental.ContractMeter) (*rental.ContractLine, error) {
	return follow(ctx, viewOf(ctx).Lines(), m, func(m *rental.ContractMeter) *rental.ID { return m.LineID })
}

func (contractMeterResolver) Meter(ctx context.Context, m *rental.ContractMeter) (*rental.Meter, error) {
	return follow(ctx, viewOf(ctx).Meters(), m, func(m *rental.ContractMeter) *rental.ID { return m.MeterID })
}

func (contractMeterResolver) RatePlan(ctx context.Context, m *rental.ContractMeter) (*rental.RatePlan, error) {
	return follow(ctx, viewOf(ctx).RatePlans(), m, func(m *rental.ContractMeter) *rental.ID { return m.RatePlanID })
}

func (contractMeterResolver) Pool(ctx context.Context, m *rental.ContractMeter) (*rental.ContractMeter, error) {
	return follow(ctx, viewOf(ctx).ContractMeters(), m, func(m *rental.ContractMeter) *rental.ID { return m.PoolID })
}

func (contractMeterResolver) Members(ctx context.Context, m *rental.ContractMeter) ([]*rental.ContractMeter, error) {
	return follow(ctx, viewOf(ctx).Members(), m, func(m *rental.ContractMeter) *rental.ID { return &m.ID })
}

func (contractMeterResolver) LastCharge(ctx context.Context, m *rental.ContractMeter) (*rental.Charge, error) {
	return follow(ctx, viewOf(ctx).Charges(), m, func(m *rental.ContractMeter) *rental.ID { return m.LastChargeID })
}

func (contractMeterResolver) Charges(
	ctx context.Context, m *rental.ContractMeter, includeReversed bool, first int, after *string,
) (*rental.ChargeConnection, error) {
	charges := viewOf(ctx).ContractMeterCharges(includeReversed, pageOf(first, after))
	return follow(ctx, charges, m, func(m *rental.ContractMeter) *rental.ID { return &m.ID })
}

func (r contractMeterResolver) CurrentPrice(ctx context.Context, m *rental.ContractMeter) (*calc.MeterPrice, error) {
	plan, err := r.planToday(ctx, m)
	return &plan.Price, err
}

func (r contractMeterResolver) Mode(ctx context.Context, m *rental.ContractMeter) (calc.MeterBillingMode, error) {
	plan, err := r.planToday(ctx, m)
	return plan.Mode, err
}

func (r contractMeterResolver) planToday(ctx context.Context, m *rental.ContractMeter) (calc.MeterPlan, error) {
	c, err := r.Contract(ctx, m)
	if err != nil {
		return calc.MeterPlan{}, err
	}
	currency, err := viewOf(ctx).Currency()
	return m.Plan.On(viewOf(ctx).Now.Date(c.Zone()), c.Terms.MeterBillingMode, currency), err
}

func (r contractMeterResolver) MeterOut(ctx context.Context, m *rental.ContractMeter) (*decimal.Decimal, error) {
	reading, err := r.MeterOutReading(ctx, m)
	if reading == nil {
		return nil, err
	}
	return &reading.Value, nil
}

func (contractMeterResolver) MeterOutReading(ctx context.Context, m *rental.ContractMeter) (*rental.Reading, error) {
	return spanReading(ctx, m, func(s *rental.MeterSpan) *rental.ID { return &s.FirstReading })
}

func (contractMeterResolver) MeterInReading(ctx context.Context, m *rental.ContractMeter) (*rental.Reading, error) {
	return spanReading(ctx, m, func(s *rental.MeterSpan) *rental.ID { return s.LastReading })
}

func (contractMeterResolver) LastBilledReading(ctx context.Context, m *rental.ContractMeter) (*rental.Reading, error) {
	return spanReading(ctx, m, func(s *rental.MeterSpan) *rental.ID { return &s.BilledReading })
}

// spanReading gives a reading that the meter's latest span points at.
func spanReading(ctx context.Context, m *rental.ContractMeter, place func(*rental.MeterSpan) *rental.ID) (*rental.Reading, error) {
	span, err := follow(ctx, viewOf(ctx).LastSpan(), m, func(m *rental.ContractMeter) *rental.ID { return &m.ID })
	if span == nil {
		return nil, err
	}
	return follow(ctx, viewOf(ctx).ReadingInPlace(), span, place)
}

func (contractMeterResolver) ServiceCreditGrants(_ context.Context, m *rental.ContractMeter) ([]*rental.PeriodChoice, error) {
	return keeping(pointersTo(m.Choices), func(c *rental.PeriodChoice) bool { return !c.Credits.IsZero() }), nil
}
