package resolvers

import (
	"context"

	"meterbook/graph/model"
	"meterbook/internal/rental"
)

func (r mutationResolver) ReadingRecord(ctx context.Context, in rental.ReadingInput, key *string) (*model.ReadingPayload, error) {
	return readingPayload(r.svc.RecordReading(ctx, in, key))
}

func (r mutationResolver) ReadingConfirm(ctx context.Context, id rental.ID, key *string) (*model.ReadingPayload, error) {
	return readingPayload(r.svc.ConfirmReading(ctx, id, key))
}

func (r mutationResolver) ReadingEstimate(ctx context.Context, in rental.ReadingEstimateInput, key *string) (*model.ReadingPayload, error) {
	return readingPayload(r.svc.EstimateReading(ctx, in, key))
}

func (r mutationResolver) ReadingCorrect(ctx context.Context, in rental.ReadingCorrectInput, key *string) (*model.PostingPayload, error) {
	return postingPayload(r.svc.CorrectReading(ctx, in, key))
}

func (r queryResolver) ReadingCorrectPreview(ctx context.Context, in rental.ReadingCorrectInput) (*model.PostingPreviewPayload, error) {
	return postingPreviewPayload(r.svc.PreviewCorrection(ctx, in))
}

func (r mutationResolver) MeterExchange(ctx context.Context, in rental.MeterReplacementInput, key *string) (*model.ReadingPayload, error) {
	return readingPayload(r.svc.ReplaceMeter(ctx, in, key))
}

func (r mutationResolver) LabourRecord(ctx context.Context, in rental.LabourInput, key *string) (*model.ReadingPayload, error) {
	return readingPayload(r.svc.RecordLabour(ctx, in, key))
}

func readingPayload(result *rental.Reading, err error) (*model.ReadingPayload, error) {
	refused, err := userErrors(err)
	return &model.ReadingPayload{Reading: result, UserErrors: refused}, err
}
