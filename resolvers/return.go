package resolvers

import (
	"context"

	"github.com/99designs/gqlgen/graphql"

	"meterbook/graph"
	"meterbook/graph/model"
	"meterbook/internal/rental"
)

type returnPreviewResolver struct{}

// ReturnPreview implements graph.ResolverRoot.
func (*Resolver) ReturnPreview() graph.ReturnPreviewResolver { return returnPreviewResolver{} }

type rentalReturnResolver struct{}

// RentalReturn implements graph.ResolverRoot.
func (*Resolver) RentalReturn() graph.RentalReturnResolver { return rentalReturnResolver{} }

type returnedLineResolver struct{}

// ReturnedLine implements graph.ResolverRoot.
func (*Resolver) ReturnedLine() graph.ReturnedLineResolver { return returnedLineResolver{} }

type returnedMeterResolver struct{}

// ReturnedMeter implements graph.ResolverRoot.
func (*Resolver) ReturnedMeter() graph.ReturnedMeterResolver { return returnedMeterResolver{} }

func (r queryResolver) ReturnPreview(ctx context.Context, in rental.ReturnInput) (*model.ReturnPreviewPayload, error) {
	return returnPreviewPayload(r.svc.PreviewReturn(ctx, viewOf(ctx), in, graphql.FieldRequested(ctx, "preview.lines.betterRate")))
}

func (r mutationResolver) RentalReturn(ctx context.Context, in rental.ReturnInput, key *string) (*model.ReturnPayload, error) {
	return returnPayload(r.svc.ReturnRental(ctx, in, key))
}

func (r mutationResolver) ContractTerminate(ctx context.Context, in rental.ReturnInput, key *string) (*model.ReturnPayload, error) {
	return returnPayload(r.svc.TerminateContract(ctx, in, key))
}

func (r mutationResolver) ContractLineEnd(ctx context.Context, in rental.ReturnInput, key *string) (*model.ReturnPayload, error) {
	return returnPayload(r.svc.EndLines(ctx, in, key))
}

func (returnPreviewResolver) Contract(ctx context.Context, row *rental.RentalReturn) (*rental.Contract, error) {
	return follow(ctx, viewOf(ctx).Contracts(), row, func(row *rental.RentalReturn) *rental.ID { return &row.ContractID })
}

func (returnPreviewResolver) ModeComparison(ctx context.Context, row *rental.RentalReturn) (*rental.ModeComparison, error) {
	return viewOf(ctx).CompareModes(row.ContractID, row.Charges)
}

func (rentalReturnResolver) Contract(ctx context.Context, row *rental.RentalReturn) (*rental.Contract, error) {
	return follow(ctx, viewOf(ctx).Contracts(), row, func(row *rental.RentalReturn) *rental.ID { return &row.ContractID })
}

func (returnedLineResolver) Line(ctx context.Context, row *rental.ReturnedLine) (*rental.ContractLine, error) {
	return follow(ctx, viewOf(ctx).Lines(), row, func(row *rental.ReturnedLine) *rental.ID { return &row.LineID })
}

func (returnedMeterResolver) Meter(ctx context.Context, row *rental.ReturnedMeter) (*rental.Meter, error) {
	return follow(ctx, viewOf(ctx).Meters(), row, func(row *rental.ReturnedMeter) *rental.ID { return &row.MeterID })
}

func returnPayload(result *rental.RentalReturn, err error) (*model.ReturnPayload, error) {
	refused, err := userErrors(err)
	return &model.ReturnPayload{Return: result, UserErrors: refused}, err
}

func returnPreviewPayload(result *rental.RentalReturn, err error) (*model.ReturnPreviewPayload, error) {
	refused, err := userErrors(err)
	return &model.ReturnPreviewPayload{Preview: result, UserErrors: refused}, err
}
