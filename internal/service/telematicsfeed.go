package service

import (
	"context"

	"meterbook/internal/refusal"
	"meterbook/internal/rental"
	"meterbook/internal/telematics"
)

// MaxFeeds is also the number of pollers, so that a slow provider delays no other.
const MaxFeeds = 20

// SaveFeed adds a feed, whose first poll is due at once, or changes the one that the input names.
func (s *Service) SaveFeed(ctx context.Context, in rental.TelematicsFeedInput, key *string) (*rental.TelematicsFeed, error) {
	if in.FeedID == nil {
		return s.createFeed(ctx, in, key)
	}
	return write(ctx, s, "telematicsFeedSave", key, in, func(w *work) (*rental.TelematicsFeed, error) {
		feed, err := w.lockFeed(*in.FeedID)
		if err != nil {
			return nil, err
		}
		if err := s.changeFeed(feed, in, w.now); err != nil {
			return nil, err
		}
		return feed, w.tx.SaveFeed(feed)
	})
}

func (s *Service) createFeed(ctx context.Context, in rental.TelematicsFeedInput, key *string) (*rental.TelematicsFeed, error) {
	const sixHours = 360
	return write(ctx, s, "telematicsFeedSave", key, in, func(w *work) (*rental.TelematicsFeed, error) {
		others, err := w.tx.TelematicsFeeds()
		if err != nil {
			return nil, while("counting the feeds", err)
		}
		if len(others) >= MaxFeeds {
			return nil, refusal.New(refusal.LimitExceeded, "", "A business has at most %d feeds. Delete one first.", MaxFeeds)
		}
		feed := &rental.TelematicsFeed{EveryMinutes: sixHours}
		if err := s.changeFeed(feed, in, w.now); err != nil {
			return nil, err
		}
		err = w.tx.AddFeed(feed)
		w.subject = feedSubject(feed.ID)
		return feed, err
	})
}

// changeFeed judges only addresses that are new, so that a feed can be paused on a server that no longer reaches it.
func (s *Service) changeFeed(feed *rental.TelematicsFeed, in rental.TelematicsFeedInput, now rental.Time) error {
	was := *feed
	if err := feed.Change(in); err != nil {
		return err
	}
	feed.NextPollAt = max(feed.NextPollAt, now)
	if feed.URL == "" || feed.URL != was.URL {
		if err := s.Outbound().CheckURL(telematics.PageURL(feed.URL, 1)); err != nil {
			return refusal.Invalid("url", "This address cannot be used: %s.", err)
		}
	}
	newTokenURL := feed.TokenURL == "" || feed.TokenURL != was.TokenURL
	if feed.SignIn == rental.OAuthSignIn && newTokenURL {
		if err := s.Outbound().CheckURL(feed.TokenURL); err != nil {
			return refusal.Invalid("tokenUrl", "This address cannot be used: %s.", err)
		}
	}
	return nil
}

// HurryFeed brings the next poll forward to now, or as near as the provider allows.
func (s *Service) HurryFeed(ctx context.Context, id rental.ID, key *string) (*rental.TelematicsFeed, error) {
	return write(ctx, s, "telematicsFeedPoll", key, map[string]rental.ID{"feedId": id}, func(w *work) (*rental.TelematicsFeed, error) {
		feed, err := w.lockFeed(id)
		if err != nil {
			return nil, err
		}
		if feed.Paused {
			return nil, refusal.New(refusal.WrongStatus, "feedId", "%s is paused. Resume it first.", feed.Name)
		}
		feed.NextPollAt = max(w.now, feed.QuietUntil)
		return feed, w.tx.SaveFeed(feed)
	})
}

// DeleteFeed leaves its batches and readings.
func (s *Service) DeleteFeed(ctx context.Context, id rental.ID, key *string) (*rental.ID, error) {
	return write(ctx, s, "telematicsFeedDelete", key, map[string]rental.ID{"feedId": id}, func(w *work) (*rental.ID, error) {
		if _, err := w.lockFeed(id); err != nil {
			return nil, err
		}
		return &id, w.tx.DeleteFeed(id)
	})
}

func (w *work) lockFeed(id rental.ID) (*rental.TelematicsFeed, error) {
	w.subject = feedSubject(id)
	feed, err := w.tx.LockFeed(id)
	if feed == nil && err == nil {
		return nil, refusal.New(refusal.NotFound, "feedId", "There is no feed with id %s.", id)
	}
	return feed, while("finding the feed", err)
}

func feedSubject(id rental.ID) string { return "feed " + id.String() }
