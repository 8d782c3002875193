package resolvers

import (
	"context"

	"meterbook/graph/model"
	"meterbook/internal/batch"
	"meterbook/internal/rental"
)

func (queryResolver) TelematicsFeeds(ctx context.Context) ([]*rental.TelematicsFeed, error) {
	return viewOf(ctx).TelematicsFeeds()
}

func (meterResolver) FeedCount(ctx context.Context, m *rental.Meter) (*rental.FeedCount, error) {
	counter, err := follow(ctx, viewOf(ctx).FeedCounter(), m, func(m *rental.Meter) *rental.ID { return &m.ID })
	if counter == nil {
		return nil, err
	}
	return batch.DialCount(counter, m), nil
}

func (r mutationResolver) TelematicsFeedSave(
	ctx context.Context, input rental.TelematicsFeedInput, key *string,
) (*model.TelematicsFeedPayload, error) {
	return feedPayload(r.svc.SaveFeed(ctx, input, key))
}

func (r mutationResolver) TelematicsFeedPoll(
	ctx context.Context, input model.TelematicsFeedChoice, key *string,
) (*model.TelematicsFeedPayload, error) {
	return feedPayload(r.svc.HurryFeed(ctx, input.FeedID, key))
}

func (r mutationResolver) TelematicsFeedDelete(
	ctx context.Context, input model.TelematicsFeedChoice, key *string,
) (*model.DeletePayload, error) {
	id, err := r.svc.DeleteFeed(ctx, input.FeedID, key)
	refused, err := userErrors(err)
	return &model.DeletePayload{DeletedID: id, UserErrors: refused}, err
}

func feedPayload(feed *rental.TelematicsFeed, err error) (*model.TelematicsFeedPayload, error) {
	refused, err := userErrors(err)
	return &model.TelematicsFeedPayload{Feed: feed, UserErrors: refused}, err
}
