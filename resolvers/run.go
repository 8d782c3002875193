package resolvers

import (
	"context"

	"meterbook/graph"
	"meterbook/graph/model"
	"meterbook/internal/rental"
)

type (
	runResolver       struct{ *Resolver }
	runResultResolver struct{ *Resolver }
)

// BillingRun implements graph.ResolverRoot.
func (r *Resolver) BillingRun() graph.BillingRunResolver { return runResolver{r} }

// BillingRunResult implements graph.ResolverRoot.
func (r *Resolver) BillingRunResult() graph.BillingRunResultResolver { return runResultResolver{r} }

func (r queryResolver) BillingRun(ctx context.Context, id rental.ID) (*rental.BillingRun, error) {
	return r.svc.BillingRun(ctx, id)
}

func (queryResolver) BillingRuns(ctx context.Context, first int, after *string) (*rental.BillingRunConnection, error) {
	return viewOf(ctx).BillingRunList(pageOf(first, after))
}

func (r mutationResolver) BillingRunStart(
	ctx context.Context, in rental.BillingRunStartInput, key *string,
) (*model.BillingRunPayload, error) {
	return runPayload(r.svc.StartBillingRun(ctx, in, key))
}

func (r mutationResolver) BillingRunStop(ctx context.Context, id rental.ID, key *string) (*model.BillingRunPayload, error) {
	return runPayload(r.svc.StopBillingRun(ctx, id, key))
}

func runPayload(run *rental.BillingRun, err error) (*model.BillingRunPayload, error) {
	refused, err := userErrors(err)
	return &model.BillingRunPayload{BillingRun: run, UserErrors: refused}, err
}

func (r subscriptionResolver) BillingRunProgress(ctx context.Context, id rental.ID) (<-chan *rental.BillingRun, error) {
	return r.svc.FollowBillingRun(ctx, id)
}

func (runResolver) Exceptions(
	ctx context.Context, run *rental.BillingRun, first int, after *string,
) (*rental.BillingRunResultConnection, error) {
	return viewOf(ctx).BillingRunResults(run.ID, true, pageOf(first, after))
}

func (runResolver) Billed(
	ctx context.Context, run *rental.BillingRun, first int, after *string,
) (*rental.BillingRunResultConnection, error) {
	return viewOf(ctx).BillingRunResults(run.ID, false, pageOf(first, after))
}

func (runResultResolver) Contract(ctx context.Context, r *rental.BillingRunResult) (*rental.Contract, error) {
	return follow(ctx, viewOf(ctx).Contracts(), r, func(r *rental.BillingRunResult) *rental.ID { return &r.ContractID })
}

func (runResultResolver) LastInvoice(ctx context.Context, r *rental.BillingRunResult) (*rental.Invoice, error) {
	return follow(ctx, viewOf(ctx).Invoices(), r, func(r *rental.BillingRunResult) *rental.ID { return r.LastInvoiceID })
}
