package resolvers

import (
	"context"

	"github.com/shopspring/decimal"

	"meterbook/graph"
	"meterbook/internal/rental"
)

type readingResolver struct{ *Resolver }

// Reading implements graph.ResolverRoot.
func (r *Resolver) Reading() graph.ReadingResolver { return readingResolver{r} }

func (queryResolver) Reading(ctx context.Context, id rental.ID) (*rental.Reading, error) {
	return viewOf(ctx).Readings().Get(id)
}

func (queryResolver) Readings(
	ctx context.Context, filter *rental.ReadingFilter, first int, after *string,
) (*rental.ReadingConnection, error) {
	return viewOf(ctx).ReadingList(orZero(filter), pageOf(first, after))
}

func (readingResolver) Meter(ctx context.Context, r *rental.Reading) (*rental.Meter, error) {
	return follow(ctx, viewOf(ctx).Meters(), r, func(r *rental.Reading) *rental.ID { return &r.MeterID })
}

func (readingResolver) Used(ctx context.Context, r *rental.Reading) (*decimal.Decimal, error) {
	switch {
	case r.SupersededAt != nil:
		return nil, nil
	case r.Added != nil:
		return r.Added, nil
	}
	before, err := follow(ctx, viewOf(ctx).CountBefore(), r, func(r *rental.Reading) *rental.ID { return &r.ID })
	if before == nil {
		return nil, err
	}
	return new(r.UsedSince(before.Count)), nil
}

func (readingResolver) Corrected(_ context.Context, r *rental.Reading) (bool, error) {
	return r.ID != r.Place, nil
}

func (readingResolver) SupersededBy(ctx context.Context, r *rental.Reading) (*rental.Reading, error) {
	if r.SupersededAt == nil {
		return nil, nil
	}
	return follow(ctx, viewOf(ctx).ReadingInPlace(), r, func(r *rental.Reading) *rental.ID { return &r.Place })
}
