package resolvers

import (
	"context"

	"github.com/shopspring/decimal"

	"meterbook/graph"
	"meterbook/internal/rental"
)

type contractLineResolver struct{ *Resolver }

// ContractLine implements graph.ResolverRoot.
func (r *Resolver) ContractLine() graph.ContractLineResolver { return contractLineResolver{r} }

func (queryResolver) ContractLine(ctx context.Context, id rental.ID) (*rental.ContractLine, error) {
	return viewOf(ctx).Lines().Get(id)
}

func (contractLineResolver) Contract(ctx context.Context, l *rental.ContractLine) (*rental.Contract, error) {
	return follow(ctx, viewOf(ctx).Contracts(), l, func(l *rental.ContractLine) *rental.ID { return &l.ContractID })
}

func (contractLineResolver) Equipment(ctx context.Context, l *rental.ContractLine) (*rental.Equipment, error) {
	return follow(ctx, viewOf(ctx).Equipment(), l, func(l *rental.ContractLine) *rental.ID { return l.EquipmentID })
}

func (contractLineResolver) ProductClass(ctx context.Context, l *rental.ContractLine) (*rental.ProductClass, error) {
	return follow(ctx, viewOf(ctx).ProductClasses(), l, func(l *rental.ContractLine) *rental.ID { return l.ClassID })
}

func (contractLineResolver) Placements(ctx context.Context, l *rental.ContractLine) ([]*rental.Placement, error) {
	all, err := follow(ctx, viewOf(ctx).PlacementsOf(), l, func(l *rental.ContractLine) *rental.ID { return &l.ContractID })
	return keeping(all, func(p *rental.Placement) bool { return p.LineID == l.ID }), err
}

func (contractLineResolver) Meters(ctx context.Context, l *rental.ContractLine) ([]*rental.ContractMeter, error) {
	all, err := follow(ctx, viewOf(ctx).MetersOf(), l, func(l *rental.ContractLine) *rental.ID { return &l.ContractID })
	return keeping(all, func(m *rental.ContractMeter) bool { return pointsAt(m.LineID, l.ID) }), err
}

func (contractLineResolver) Charges(
	ctx context.Context, l *rental.ContractLine, includeReversed bool, first int, after *string,
) (*rental.ChargeConnection, error) {
	charges := viewOf(ctx).LineCharges(includeReversed, pageOf(first, after))
	return follow(ctx, charges, l, func(l *rental.ContractLine) *rental.ID { return &l.ID })
}

func (r contractLineResolver) CurrentBaseCharge(ctx context.Context, l *rental.ContractLine) (*decimal.Decimal, error) {
	c, err := r.Contract(ctx, l)
	if err != nil {
		return nil, err
	}
	currency, err := viewOf(ctx).Currency()
	return new(l.Terms.BaseChargeOn(viewOf(ctx).Now.Date(c.Zone()), currency)), err
}

func (contractLineResolver) Rent(_ context.Context, l *rental.ContractLine) (*rental.RentTerms, error) {
	return l.Terms.Rent, nil
}

func (contractLineResolver) OwnRent(_ context.Context, l *rental.ContractLine) (bool, error) {
	return l.Terms.OwnRent, nil
}

func (contractLineResolver) OffRent(_ context.Context, l *rental.ContractLine) ([]*rental.OffRentSpan, error) {
	return pointersTo(l.Terms.OffRent), nil
}

func (contractLineResolver) BaseCharge(_ context.Context, l *rental.ContractLine) (*decimal.Decimal, error) {
	return &l.Terms.BaseCharge, nil
}

func (contractLineResolver) PriceChanges(_ context.Context, l *rental.ContractLine) ([]*rental.PriceChange, error) {
	return pointersTo(l.Terms.PriceChanges), nil
}

func (contractLineResolver) TaxCode(_ context.Context, l *rental.ContractLine) (*string, error) {
	return l.Terms.TaxCode, nil
}

func (contractLineResolver) SalesAccount(_ context.Context, l *rental.ContractLine) (string, error) {
	return l.Terms.SalesAccount, nil
}
