package resolvers

import (
	"context"

	"github.com/99designs/gqlgen/graphql"

	"meterbook/graph"
	"meterbook/graph/model"
	"meterbook/internal/rental"
)

type (
	readingBatchResolver struct{ *Resolver }
	batchRowResolver     struct{ *Resolver }
)

// ReadingBatch implements graph.ResolverRoot.
func (r *Resolver) ReadingBatch() graph.ReadingBatchResolver { return readingBatchResolver{r} }

// BatchRow implements graph.ResolverRoot.
func (r *Resolver) BatchRow() graph.BatchRowResolver { return batchRowResolver{r} }

func (r queryResolver) ReadingBatch(ctx context.Context, id rental.ID) (*rental.ReadingBatch, error) {
	return r.svc.Batch(ctx, id)
}

func (r queryResolver) ReadingBatches(
	ctx context.Context, status []rental.ReadingBatchStatus, first int, after *string,
) (*rental.ReadingBatchConnection, error) {
	return r.svc.Batches(ctx, status, pageOf(first, after))
}

func (readingBatchResolver) Notes(_ context.Context, b *rental.ReadingBatch) ([]string, error) {
	return b.Notes, nil
}

func (r readingBatchResolver) Rows(
	ctx context.Context, b *rental.ReadingBatch, status []rental.BatchRowStatus, first int, after *string,
) (*rental.BatchRowConnection, error) {
	return r.svc.BatchRows(ctx, b, status, pageOf(first, after), graphql.FieldRequested(ctx, "nodes.running"))
}

func (batchRowResolver) Meter(ctx context.Context, row *rental.BatchRow) (*rental.Meter, error) {
	return follow(ctx, viewOf(ctx).Meters(), row, func(row *rental.BatchRow) *rental.ID { return row.MeterID })
}

func (r mutationResolver) ReadingBatchCreate(
	ctx context.Context, input rental.ReadingBatchCreateInput, key *string,
) (*model.ReadingBatchPayload, error) {
	return batchPayload(r.svc.CreateBatch(ctx, input, key))
}

func (r mutationResolver) ReadingBatchEdit(
	ctx context.Context, input rental.ReadingBatchEditInput, key *string,
) (*model.ReadingBatchPayload, error) {
	return batchPayload(r.svc.EditBatch(ctx, input, key))
}

func (r mutationResolver) ReadingBatchPost(
	ctx context.Context, input rental.ReadingBatchPostInput, key *string,
) (*model.ReadingBatchPayload, error) {
	return batchPayload(r.svc.PostBatch(ctx, input, key))
}

func (r mutationResolver) ReadingBatchDiscard(
	ctx context.Context, input rental.ReadingBatchDiscardInput, key *string,
) (*model.ReadingBatchPayload, error) {
	return batchPayload(r.svc.DiscardBatch(ctx, input, key))
}

func batchPayload(b *rental.ReadingBatch, err error) (*model.ReadingBatchPayload, error) {
	if err != nil {
		b = nil
	}
	refused, err := userErrors(err)
	return &model.ReadingBatchPayload{Batch: b, UserErrors: refused}, err
}
