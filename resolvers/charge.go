package resolvers

import (
	"context"

	"github.com/shopspring/decimal"

	"meterbook/graph"
	"meterbook/internal/rental"
)

type chargeResolver struct{ *Resolver }

// Charge implements graph.ResolverRoot.
func (r *Resolver) Charge() graph.ChargeResolver { return chargeResolver{r} }

type chargedReadingsResolver struct{ *Resolver }

// ChargedReadings implements graph.ResolverRoot.
func (r *Resolver) ChargedReadings() graph.ChargedReadingsResolver { return chargedReadingsResolver{r} }

func (queryResolver) Charge(ctx context.Context, id rental.ID) (*rental.Charge, error) {
	return viewOf(ctx).Charges().Get(id)
}

func (chargeResolver) Contract(ctx context.Context, c *rental.Charge) (*rental.Contract, error) {
	return follow(ctx, viewOf(ctx).Contracts(), c, func(c *rental.Charge) *rental.ID { return &c.ContractID })
}

func (chargeResolver) Line(ctx context.Context, c *rental.Charge) (*rental.ContractLine, error) {
	return follow(ctx, viewOf(ctx).Lines(), c, func(c *rental.Charge) *rental.ID { return c.LineID })
}

func (chargeResolver) Equipment(ctx context.Context, c *rental.Charge) (*rental.Equipment, error) {
	return follow(ctx, viewOf(ctx).Equipment(), c, func(c *rental.Charge) *rental.ID { return c.EquipmentID })
}

func (chargeResolver) CreditNote(ctx context.Context, c *rental.Charge) (*rental.Invoice, error) {
	return follow(ctx, viewOf(ctx).Invoices(), c, func(c *rental.Charge) *rental.ID { return c.CreditNoteID })
}

func (chargeResolver) RestatedBy(ctx context.Context, c *rental.Charge) (*rental.Charge, error) {
	return follow(ctx, viewOf(ctx).Charges(), c, func(c *rental.Charge) *rental.ID { return c.RestatedByID })
}

func (chargeResolver) Invoice(ctx context.Context, c *rental.Charge) (*rental.Invoice, error) {
	return follow(ctx, viewOf(ctx).Invoices(), c, func(c *rental.Charge) *rental.ID { return c.InvoiceID })
}

func (chargeResolver) ContractMeter(ctx context.Context, c *rental.Charge) (*rental.ContractMeter, error) {
	if c.Kind != rental.MeterCharge {
		return nil, nil
	}
	return follow(ctx, viewOf(ctx).ContractMeters(), c, func(c *rental.Charge) *rental.ID { return c.SubjectID })
}

func (chargeResolver) Used(_ context.Context, c *rental.Charge) (*decimal.Decimal, error) {
	return meterQuantity(c, c.UsedWhole, c.UsedFraction), nil
}

func (chargeResolver) Included(_ context.Context, c *rental.Charge) (*decimal.Decimal, error) {
	return meterQuantity(c, c.IncludedWhole, c.IncludedFraction), nil
}

func meterQuantity(c *rental.Charge, whole, fraction int64) *decimal.Decimal {
	if c.Kind != rental.MeterCharge {
		return nil
	}
	return new(rental.JoinQuantity(whole, fraction))
}

func (chargeResolver) Readings(ctx context.Context, c *rental.Charge) ([]*rental.ChargedReadings, error) {
	return partsOf(ctx, c, (*rental.Charge).Readings), nil
}

func (chargedReadingsResolver) Meter(ctx context.Context, r *rental.ChargedReadings) (*rental.Meter, error) {
	return follow(ctx, viewOf(ctx).Meters(), r, func(r *rental.ChargedReadings) *rental.ID { return &r.MeterID })
}
