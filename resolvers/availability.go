package resolvers

import (
	"context"

	"meterbook/internal/calc"
	"meterbook/internal/rental"
)

func (productClassResolver) Availability(
	ctx context.Context, c *rental.ProductClass, outAt, dueBackAt *rental.Time,
) (*rental.Availability, error) {
	fleet, err := fleetOf(ctx, c)
	if err != nil {
		return nil, err
	}
	return viewOf(ctx).Availability(fleet, c.ID, outAt, dueBackAt)
}

func (productClassResolver) Calendar(
	ctx context.Context, c *rental.ProductClass, from *calc.Date, days int,
) ([]*rental.AvailabilityDay, error) {
	fleet, err := fleetOf(ctx, c)
	if err != nil {
		return nil, err
	}
	return viewOf(ctx).Calendar(fleet, c.ID, from, days)
}

func fleetOf(ctx context.Context, c *rental.ProductClass) (*rental.Fleet, error) {
	return follow(ctx, viewOf(ctx).Fleets(), c, func(c *rental.ProductClass) *rental.ID { return &c.ID })
}
