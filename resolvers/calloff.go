package resolvers

import (
	"context"
	"slices"

	"meterbook/graph/model"
	"meterbook/internal/rental"
)

func (queryResolver) PickUpList(ctx context.Context, first int, after *string) (*rental.ContractLineConnection, error) {
	return viewOf(ctx).PickUpList(pageOf(first, after))
}

func (r mutationResolver) RentalCallOff(ctx context.Context, in rental.CallOffInput, key *string) (*model.CallOffPayload, error) {
	calledOff, err := r.svc.CallOff(ctx, in, key)
	if err != nil {
		refused, err := userErrors(err)
		return &model.CallOffPayload{UserErrors: refused}, err
	}
	return &model.CallOffPayload{Reference: &calledOff.Reference, Lines: calledOff.Lines}, nil
}

func (r queryResolver) RentalCallOffPreview(ctx context.Context, in rental.CallOffInput) (*model.PostingPreviewPayload, error) {
	return postingPreviewPayload(r.svc.PreviewCallOff(ctx, in))
}

func (r mutationResolver) RentalCallOffUndo(ctx context.Context, in rental.CallOffUndoInput, key *string) (*model.PostingPayload, error) {
	return postingPayload(r.svc.UndoCallOff(ctx, in, key))
}

func (r queryResolver) RentalCallOffUndoPreview(ctx context.Context, in rental.CallOffUndoInput) (*model.PostingPreviewPayload, error) {
	return postingPreviewPayload(r.svc.PreviewCallOffUndo(ctx, in))
}

func (r contractResolver) OffRent(ctx context.Context, c *rental.Contract) (bool, error) {
	lines, err := r.Lines(ctx, c)
	out := keeping(lines, (*rental.ContractLine).Out)
	earnsRent := func(l *rental.ContractLine) bool { return !l.OffRentAt(viewOf(ctx).Now) }
	return len(out) > 0 && !slices.ContainsFunc(out, earnsRent), err
}

func (contractLineResolver) OffRentNow(ctx context.Context, l *rental.ContractLine) (bool, error) {
	return l.OffRentAt(viewOf(ctx).Now), nil
}
