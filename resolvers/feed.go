package resolvers

import (
	"context"

	"meterbook/graph"
	"meterbook/internal/rental"
)

type subscriptionResolver struct{ *Resolver }

// Subscription implements graph.ResolverRoot.
func (r *Resolver) Subscription() graph.SubscriptionResolver { return subscriptionResolver{r} }

func (r queryResolver) EventFeed(
	ctx context.Context, after *rental.ID, kinds []rental.EventKind, first int,
) (*rental.EventFeedPage, error) {
	return r.svc.EventFeed(ctx, orZero(after), kinds, first)
}

func (r subscriptionResolver) Events(ctx context.Context, after *rental.ID, kinds []rental.EventKind) (<-chan *rental.Event, error) {
	return r.svc.FollowEvents(ctx, after, kinds)
}
