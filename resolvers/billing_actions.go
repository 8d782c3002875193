package resolvers

import (
	"context"

	"meterbook/graph"
	"meterbook/graph/model"
	"meterbook/internal/rental"
)

type postingResolver struct{}

// Posting implements graph.ResolverRoot.
func (*Resolver) Posting() graph.PostingResolver { return postingResolver{} }

func (r queryResolver) ContractBillPreview(ctx context.Context, in rental.ContractBillInput) (*model.PostingPreviewPayload, error) {
	return postingPreviewPayload(r.svc.PreviewBill(ctx, in))
}

func (r queryResolver) MeterChargePreview(ctx context.Context, in rental.MeterChargeInput) (*model.PostingPreviewPayload, error) {
	return postingPreviewPayload(r.svc.PreviewAssessment(ctx, in))
}

func (r queryResolver) MeterChargeReassessPreview(
	ctx context.Context, in rental.MeterChargeReassessInput,
) (*model.PostingPreviewPayload, error) {
	return postingPreviewPayload(r.svc.PreviewReassessment(ctx, in))
}

func (r queryResolver) ChargeReversePreview(ctx context.Context, in rental.ChargeReverseInput) (*model.PostingPreviewPayload, error) {
	return postingPreviewPayload(r.svc.PreviewChargeReversal(ctx, in))
}

func (r queryResolver) InvoiceReversePreview(ctx context.Context, in rental.InvoiceReverseInput) (*model.PostingPreviewPayload, error) {
	return postingPreviewPayload(r.svc.PreviewInvoiceReversal(ctx, in))
}

func (r mutationResolver) ContractBill(ctx context.Context, in rental.ContractBillInput, key *string) (*model.PostingPayload, error) {
	return postingPayload(r.svc.BillContract(ctx, in, key))
}

func (r mutationResolver) MeterChargeAssess(ctx context.Context, in rental.MeterChargeInput, key *string) (*model.PostingPayload, error) {
	return postingPayload(r.svc.AssessMeter(ctx, in, key))
}

func (r mutationResolver) ChargeReverse(ctx context.Context, in rental.ChargeReverseInput, key *string) (*model.PostingPayload, error) {
	return postingPayload(r.svc.ReverseCharge(ctx, in, key))
}

func (r mutationResolver) MeterChargeReassess(
	ctx context.Context, in rental.MeterChargeReassessInput, key *string,
) (*model.PostingPayload, error) {
	return postingPayload(r.svc.ReassessMeter(ctx, in, key))
}

func (r mutationResolver) InvoiceReverse(ctx context.Context, in rental.InvoiceReverseInput, key *string) (*model.PostingPayload, error) {
	return postingPayload(r.svc.ReverseInvoice(ctx, in, key))
}

func (r mutationResolver) ServiceCreditGrant(
	ctx context.Context, in rental.ServiceCreditInput, key *string,
) (*model.ContractMeterPayload, error) {
	return contractMeterPayload(r.svc.GrantServiceCredits(ctx, in, key))
}

func (r mutationResolver) MeterLeaveOpen(ctx context.Context, id rental.ID, open bool, key *string) (*model.ContractMeterPayload, error) {
	return contractMeterPayload(r.svc.LeaveOpen(ctx, id, open, key))
}

func (postingResolver) Contract(ctx context.Context, row *rental.Posting) (*rental.Contract, error) {
	return follow(ctx, viewOf(ctx).Contracts(), row, func(row *rental.Posting) *rental.ID { return row.ContractID })
}

func postingPayload(result *rental.Posting, err error) (*model.PostingPayload, error) {
	refused, err := userErrors(err)
	return &model.PostingPayload{Posting: result, UserErrors: refused}, err
}

func postingPreviewPayload(result *rental.Posting, err error) (*model.PostingPreviewPayload, error) {
	refused, err := userErrors(err)
	return &model.PostingPreviewPayload{Preview: result, UserErrors: refused}, err
}
