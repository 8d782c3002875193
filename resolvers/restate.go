package resolvers

import (
	"context"

	"meterbook/graph/model"
	"meterbook/internal/rental"
)

func (r mutationResolver) ContractRestate(ctx context.Context, in rental.ContractRestateInput, key *string) (*model.PostingPayload, error) {
	return postingPayload(r.svc.RestateContract(ctx, in, key))
}

func (r mutationResolver) EndUndo(ctx context.Context, in rental.EndUndoInput, key *string) (*model.PostingPayload, error) {
	return postingPayload(r.svc.UndoEnd(ctx, in, key))
}

func (r mutationResolver) MoveInCorrect(ctx context.Context, in rental.MoveInCorrectInput, key *string) (*model.PostingPayload, error) {
	return postingPayload(r.svc.CorrectMoveIn(ctx, in, key))
}

func (r queryResolver) ContractRestatePreview(ctx context.Context, in rental.ContractRestateInput) (*model.PostingPreviewPayload, error) {
	return postingPreviewPayload(r.svc.PreviewRestatement(ctx, in))
}

func (r queryResolver) EndUndoPreview(ctx context.Context, in rental.EndUndoInput) (*model.PostingPreviewPayload, error) {
	return postingPreviewPayload(r.svc.PreviewUndo(ctx, in))
}

func (r queryResolver) MoveInCorrectPreview(ctx context.Context, in rental.MoveInCorrectInput) (*model.PostingPreviewPayload, error) {
	return postingPreviewPayload(r.svc.PreviewMoveInCorrection(ctx, in))
}

func (r queryResolver) ContractUpdatePreview(ctx context.Context, in rental.ContractUpdateInput) (*model.PostingPreviewPayload, error) {
	return postingPreviewPayload(r.svc.PreviewContractUpdate(ctx, in))
}

func (r queryResolver) ContractLineAddPreview(ctx context.Context, in rental.ContractLineAddInput) (*model.PostingPreviewPayload, error) {
	return postingPreviewPayload(r.svc.PreviewNewLine(ctx, in))
}

func (r queryResolver) EquipmentExchangePreview(
	ctx context.Context, in rental.EquipmentExchangeInput,
) (*model.PostingPreviewPayload, error) {
	return postingPreviewPayload(r.svc.PreviewExchange(ctx, in))
}

func (r queryResolver) OffRentSetPreview(ctx context.Context, in rental.OffRentSetInput) (*model.PostingPreviewPayload, error) {
	return postingPreviewPayload(r.svc.PreviewOffRent(ctx, in))
}

func (r queryResolver) ContractMeterAddPreview(ctx context.Context, in rental.ContractMeterAddInput) (*model.PostingPreviewPayload, error) {
	return postingPreviewPayload(r.svc.PreviewNewMeter(ctx, in))
}

func (r queryResolver) ContractMeterUpdatePreview(
	ctx context.Context, in rental.ContractMeterUpdateInput,
) (*model.PostingPreviewPayload, error) {
	return postingPreviewPayload(r.svc.PreviewMeterUpdate(ctx, in))
}

func (r queryResolver) ContractMeterRetirePreview(
	ctx context.Context, in rental.ContractMeterRetireInput,
) (*model.PostingPreviewPayload, error) {
	return postingPreviewPayload(r.svc.PreviewRetirement(ctx, in))
}

func (r queryResolver) ReadingRecordPreview(ctx context.Context, in rental.ReadingInput) (*model.PostingPreviewPayload, error) {
	return postingPreviewPayload(r.svc.PreviewReading(ctx, in))
}

func (r queryResolver) MeterExchangePreview(ctx context.Context, in rental.MeterReplacementInput) (*model.PostingPreviewPayload, error) {
	return postingPreviewPayload(r.svc.PreviewReplacement(ctx, in))
}

func (r queryResolver) OffRentRemovePreview(ctx context.Context, id rental.ID, from rental.Time) (*model.PostingPreviewPayload, error) {
	return postingPreviewPayload(r.svc.PreviewOffRentRemoval(ctx, id, from))
}
