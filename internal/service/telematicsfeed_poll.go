package service

import (
	"context"
	"fmt"
	"time"

	"meterbook/db"
	"meterbook/internal/access"
	"meterbook/internal/batch"
	"meterbook/internal/rental"
	"meterbook/internal/telematics"
)

const (
	feedQuietTime = rental.Time(rental.FeedQuietMinutes * 60)
	// pollTime ends a poll before another server may begin the next.
	pollTime = 10 * time.Minute
	// feedStaleDays is what an imported file has unless told.
	feedStaleDays = 90
)

// DueFeeds gives those that need polling.
func (s *Service) DueFeeds(ctx context.Context) (ids []rental.ID, err error) {
	err = s.read(ctx, func(tx *db.Tx) error {
		ids, err = tx.DueFeeds(s.Now())
		return err
	})
	return ids, while("looking for feeds to poll", err)
}

// PollFeed fetches a feed that is due, and puts what is new in a batch. It gives the provider's fault, if there was one.
// No transaction is open while it waits for the network.
func (s *Service) PollFeed(ctx context.Context, id rental.ID) (fault string, err error) {
	feed, company, err := s.claimFeed(ctx, id)
	if feed == nil || err != nil {
		return "", err
	}
	polling, cancel := context.WithTimeout(ctx, pollTime)
	defer cancel()
	snapshot := telematics.Fetch(polling, s.Outbound(), feed, companyDefaults(company, s.Now()))
	if ctx.Err() != nil {
		return "", ctx.Err()
	}
	return snapshot.Fault, s.TakeSnapshot(ctx, feed, snapshot)
}

// claimFeed gives nil unless the feed is due. It moves the next poll on before any request is made,
// so that neither another server nor a restart asks the provider too soon.
func (s *Service) claimFeed(ctx context.Context, id rental.ID) (claimed *rental.TelematicsFeed, company *rental.Company, err error) {
	err = s.db.WriteAside(ctx, func(tx *db.Tx) error {
		claimed = nil
		now := s.Now()
		feed, err := tx.LockFeed(id)
		if err != nil || feed == nil || feed.Paused || feed.NextPollAt > now {
			return err
		}
		feed.QuietUntil = now + feedQuietTime
		feed.NextPollAt = feed.QuietUntil
		if company, err = tx.Company(); err != nil {
			return err
		}
		claimed = feed
		return tx.SaveFeed(feed)
	})
	return claimed, company, while("claiming a feed", err)
}

// TakeSnapshot stores what a poll of the feed got, and checks or posts the readings that are new, as an import does.
func (s *Service) TakeSnapshot(ctx context.Context, polled *rental.TelematicsFeed, snapshot telematics.Snapshot) error {
	ctx = WithActor(ctx, access.Actor{Name: "feed: " + polled.Name, Role: access.RoleCounter})
	var made *rental.ReadingBatch
	postClean, err := write(ctx, s, "telematicsFeedRead", nil, map[string]rental.ID{"feedId": polled.ID}, func(w *work) (bool, error) {
		feed, err := w.lockFeed(polled.ID)
		if err != nil {
			return false, err
		}
		made, err = batchSnapshot(w, feed, snapshot)
		if err != nil {
			return false, err
		}
		if made != nil {
			feed.LastBatchID = &made.ID
		}
		// A feed that was mended meanwhile is due again, and this outcome says nothing of it.
		if feed.Secret == polled.Secret && feed.URL == polled.URL {
			noteOutcome(feed, snapshot, w.now)
		}
		return feed.PostClean, w.tx.SaveFeed(feed)
	})
	if made == nil || err != nil {
		return err
	}
	_, err = s.processBatch(ctx, made.ID, db.RowFilter{}, postingModeOf(postClean, false), nil)
	return while("checking a feed's readings", err)
}

func noteOutcome(feed *rental.TelematicsFeed, snapshot telematics.Snapshot, now rental.Time) {
	const hour, longestWait = 60 * 60, 7 * rental.Day
	interval := rental.Time(feed.EveryMinutes * 60)
	feed.ResumePage = snapshot.ResumePage
	feed.QuietUntil = now + min(max(feedQuietTime, snapshot.Wait), longestWait)
	if snapshot.Fault == "" {
		feed.LastSuccessAt = &now
		feed.Fault, feed.FaultAt = nil, nil
	} else {
		feed.Fault, feed.FaultAt = &snapshot.Fault, &now
		interval = min(interval, hour)
	}
	feed.NextPollAt = max(now+interval, feed.QuietUntil)
}

// batchSnapshot gives nil if the snapshot holds nothing new.
func batchSnapshot(w *work, feed *rental.TelematicsFeed, snapshot telematics.Snapshot) (*rental.ReadingBatch, error) {
	if len(snapshot.Pages) == 0 {
		return nil, nil
	}
	format := rental.ReadingBatchFormat(snapshot.Pages[0].Format)
	rows := snapshotRows(snapshot, w.now)
	if err := matchRows(w.tx, format, rows); err != nil {
		return nil, err
	}
	known, err := w.tx.FeedCounters(feed.ID)
	if err != nil {
		return nil, while("reading a feed's last counts", err)
	}
	fresh, changed := batch.NewInFeed(feed.ID, rows, known)
	for _, counter := range changed {
		if err := w.tx.SaveFeedCounter(counter); err != nil {
			return nil, while("keeping a feed's last counts", err)
		}
	}
	if len(fresh) == 0 {
		return nil, nil
	}
	b := &rental.ReadingBatch{Name: feed.Name, Format: format, StaleAfterDays: feedStaleDays}
	return b, addBatch(w, b, fresh)
}

func snapshotRows(snapshot telematics.Snapshot, now rental.Time) (rows []*rental.BatchRow) {
	siblings := batch.NewSiblings()
	for _, page := range snapshot.Pages {
		siblings.Note(page.Entries)
		for _, row := range batch.RowsOf(page.File, len(rows), now, false) {
			row.Sheet = fmt.Sprint("Page ", page.Number)
			rows = append(rows, row)
		}
	}
	siblings.Mark(rows)
	return rows
}
