package resolvers

import (
	"context"

	"meterbook/graph"
	"meterbook/internal/rental"
)

type eventResolver struct{ *Resolver }

// Event implements graph.ResolverRoot.
func (r *Resolver) Event() graph.EventResolver { return eventResolver{r} }

func (eventResolver) Contract(ctx context.Context, e *rental.Event) (*rental.Contract, error) {
	return follow(ctx, viewOf(ctx).Contracts(), e, func(e *rental.Event) *rental.ID { return e.ContractID })
}

func (eventResolver) Equipment(ctx context.Context, e *rental.Event) (*rental.Equipment, error) {
	return follow(ctx, viewOf(ctx).Equipment(), e, func(e *rental.Event) *rental.ID { return e.EquipmentID })
}

func (eventResolver) Reading(ctx context.Context, e *rental.Event) (*rental.Reading, error) {
	return follow(ctx, viewOf(ctx).Readings(), e, func(e *rental.Event) *rental.ID { return e.ReadingID })
}

func (eventResolver) Invoice(ctx context.Context, e *rental.Event) (*rental.Invoice, error) {
	return follow(ctx, viewOf(ctx).Invoices(), e, func(e *rental.Event) *rental.ID { return e.InvoiceID })
}
