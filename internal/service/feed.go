package service

import (
	"context"
	"log/slog"
	"time"

	"meterbook/db"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// feedPause is how long a subscription waits between looks. Asking the database, rather than
// being told by the writer, is what shows it the events of other servers and of commands.
const feedPause = 250 * time.Millisecond

// EventFeed gives the events after a cursor. Nil kinds means all.
func (s *Service) EventFeed(ctx context.Context, after rental.ID, kinds []rental.EventKind, first int) (*rental.EventFeedPage, error) {
	page := &rental.EventFeedPage{}
	return page, while("reading the event feed", s.read(ctx, func(tx *db.Tx) (err error) {
		page.Cursor, err = tx.LastEventID()
		if err != nil || page.Cursor == after {
			return err
		}
		if err := checkCursor(tx, after); err != nil {
			return err
		}
		page.Nodes, err = tx.EventsAfter(after, kinds, first+1)
		if len(page.Nodes) > first {
			page.Nodes = page.Nodes[:first]
			page.HasMore = true
			page.Cursor = after
			if first > 0 {
				page.Cursor = page.Nodes[first-1].ID
			}
		}
		return err
	}))
}

// checkCursor relies on two things: every cursor but 0 is an event's id, and no id is given out twice, even after a restore.
func checkCursor(tx *db.Tx, after rental.ID) error {
	if after == 0 {
		return nil
	}
	known, err := tx.HasEvent(after)
	if known || err != nil {
		return while("looking for the cursor's event", err)
	}
	return refusal.Invalid("after", "No event has the id %s, so this cursor is from another database, or from after the backup "+
		"that was restored. Events that you have handled may be undone. Start again from an earlier cursor, or from none.", after)
}

// FollowEvents sends the events after a cursor, or from now, until the context ends.
// It outlasts a database that is away for a while. If that comes back restored, it ends with a refusal.
func (s *Service) FollowEvents(ctx context.Context, after *rental.ID, kinds []rental.EventKind) (<-chan *rental.Event, error) {
	if after == nil {
		after = new(rental.ID)
		if err := s.read(ctx, func(tx *db.Tx) (err error) {
			*after, err = tx.LastEventID()
			return err
		}); err != nil {
			return nil, while("finding the end of the event feed", err)
		}
	}
	page, err := s.EventFeed(ctx, *after, kinds, rental.MaxPageSize)
	if err != nil {
		return nil, err
	}
	events := make(chan *rental.Event)
	go func() {
		defer close(events)
		for ; page != nil; page = s.awaitEvents(ctx, page, kinds) {
			for _, event := range page.Nodes {
				select {
				case events <- event:
				case <-ctx.Done():
					return
				}
			}
		}
	}()
	return events, nil
}

// awaitEvents gives the page after this one, or nil when there will be none.
func (s *Service) awaitEvents(ctx context.Context, page *rental.EventFeedPage, kinds []rental.EventKind) *rental.EventFeedPage {
	for failed := false; ; failed = true {
		if failed || !page.HasMore {
			select {
			case <-time.After(feedPause):
			case <-ctx.Done():
				return nil
			}
		}
		next, err := s.EventFeed(ctx, page.Cursor, kinds, rental.MaxPageSize)
		switch {
		case err == nil:
			return next
		case ctx.Err() != nil:
			return nil
		case refusal.From(err) != nil:
			endSubscription(ctx, err)
			return nil
		case !failed:
			slog.WarnContext(ctx, "the event feed cannot be read; trying again", "error", err.Error())
		}
	}
}

type endSubscriptionKey struct{}

// WithSubscriptionEnd gives a context for one subscription. If that cannot go on, the context ends, with a refusal as its cause.
func WithSubscriptionEnd(ctx context.Context) (context.Context, context.CancelCauseFunc) {
	ctx, end := context.WithCancelCause(ctx)
	return context.WithValue(ctx, endSubscriptionKey{}, end), end
}

func endSubscription(ctx context.Context, reason error) {
	if end, ok := ctx.Value(endSubscriptionKey{}).(context.CancelCauseFunc); ok {
		end(reason)
	}
}
