package resolvers

import (
	"context"

	"meterbook/graph"
	"meterbook/internal/rental"
)

type meterComparisonResolver struct{}

// MeterComparison implements graph.ResolverRoot.
func (*Resolver) MeterComparison() graph.MeterComparisonResolver { return meterComparisonResolver{} }

func (contractMeterResolver) Running(ctx context.Context, row *rental.ContractMeter) (*rental.RunningUsage, error) {
	return follow(ctx, viewOf(ctx).Running(), row, func(row *rental.ContractMeter) *rental.ID { return &row.ID })
}

func (contractResolver) ModeComparison(ctx context.Context, row *rental.Contract) (*rental.ModeComparison, error) {
	return follow(ctx, viewOf(ctx).ModeComparisons(), row, func(row *rental.Contract) *rental.ID { return &row.ID })
}

func (meterComparisonResolver) ContractMeter(ctx context.Context, row *rental.MeterComparison) (*rental.ContractMeter, error) {
	return follow(ctx, viewOf(ctx).ContractMeters(), row, func(row *rental.MeterComparison) *rental.ID { return &row.ContractMeterID })
}
