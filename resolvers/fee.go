package resolvers

import (
	"context"

	"meterbook/graph"
	"meterbook/graph/model"
	"meterbook/internal/rental"
)

type feeResolver struct{}

// Fee implements graph.ResolverRoot.
func (*Resolver) Fee() graph.FeeResolver { return feeResolver{} }

func (feeResolver) SaleItem(ctx context.Context, fee *rental.Fee) (*rental.SaleItem, error) {
	return follow(ctx, viewOf(ctx).SaleItems(), fee, func(fee *rental.Fee) *rental.ID { return fee.SaleItemID })
}

func (contractResolver) PlannedFees(ctx context.Context, c *rental.Contract) ([]*rental.Fee, error) {
	return partsOf(ctx, c, func(c *rental.Contract) []rental.Fee { return c.Terms.PlannedFees }), nil
}

func (r mutationResolver) ContractFeeAdd(ctx context.Context, in rental.ContractFeeAddInput, key *string) (*model.PostingPayload, error) {
	return postingPayload(r.svc.AddFees(ctx, in, key))
}

func (r queryResolver) ContractFeeAddPreview(ctx context.Context, in rental.ContractFeeAddInput) (*model.PostingPreviewPayload, error) {
	return postingPreviewPayload(r.svc.PreviewFees(ctx, in))
}

func (r mutationResolver) ContractFeeRemove(ctx context.Context, chargeID rental.ID, key *string) (*model.PostingPayload, error) {
	return postingPayload(r.svc.RemoveFee(ctx, chargeID, key))
}

func (r mutationResolver) SaleRecord(ctx context.Context, in rental.SaleInput, key *string) (*model.PostingPayload, error) {
	return postingPayload(r.svc.RecordSale(ctx, in, key))
}

func (r queryResolver) SaleRecordPreview(ctx context.Context, in rental.SaleInput) (*model.PostingPreviewPayload, error) {
	return postingPreviewPayload(r.svc.PreviewSale(ctx, in))
}
