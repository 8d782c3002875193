package resolvers

import (
	"context"

	"github.com/shopspring/decimal"

	"meterbook/graph/model"
	"meterbook/internal/rental"
)

func (r mutationResolver) RentChange(ctx context.Context, in rental.RentChangeInput, key *string) (*model.RentChangePayload, error) {
	changed, err := r.svc.ChangeRent(ctx, in, key)
	if err != nil {
		refused, err := userErrors(err)
		return &model.RentChangePayload{UserErrors: refused}, err
	}
	return &model.RentChangePayload{Line: changed.Line, Notes: changed.Notes}, nil
}

func (contractLineResolver) DiscountPercent(ctx context.Context, l *rental.ContractLine) (*decimal.Decimal, error) {
	if l.Terms.Rent == nil {
		return new(decimal.Zero), nil
	}
	agreed, err := currentRent(ctx, l)
	return &agreed.DiscountPercent, err
}

func (contractLineResolver) CurrentRent(ctx context.Context, l *rental.ContractLine) (*rental.RentTerms, error) {
	if l.Terms.Rent == nil {
		return nil, nil
	}
	agreed, err := currentRent(ctx, l)
	return &agreed.Terms, err
}

// currentRent gives the prices in force now or, for a line that is back, when it came back.
func currentRent(ctx context.Context, l *rental.ContractLine) (rental.AgreedRent, error) {
	currency, err := viewOf(ctx).Currency()
	at := viewOf(ctx).Now
	if l.InAt != nil {
		at = *l.InAt
	}
	return l.Terms.RentAt(at, currency), err
}
