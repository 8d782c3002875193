package resolvers

import (
	"context"

	"meterbook/graph/model"
	"meterbook/internal/rental"
)

func (r queryResolver) ContractEstimate(ctx context.Context, in rental.ContractEstimateInput) (*model.ContractEstimatePayload, error) {
	return estimatePayload(r.svc.EstimateContract(ctx, in))
}

func (r queryResolver) CheckOutEstimate(ctx context.Context, in rental.CheckOutEstimateInput) (*model.ContractEstimatePayload, error) {
	return estimatePayload(r.svc.EstimateCheckOut(ctx, in))
}

func estimatePayload(result *rental.ContractEstimate, err error) (*model.ContractEstimatePayload, error) {
	refused, err := userErrors(err)
	return &model.ContractEstimatePayload{Estimate: result, UserErrors: refused}, err
}
