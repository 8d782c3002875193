package db

import (
	"meterbook/db/internal/engine"
	"meterbook/internal/rental"
)

// FeedCountersOfMeter gives what trackers last said of each meter, newest first.
var FeedCountersOfMeter = Lookup[rental.FeedCounter]{
	`SELECT * FROM feed_counts WHERE meter_id AMONG ORDER BY read_at DESC, feed_id, counter`,
	func(c *rental.FeedCounter) rental.ID { return *c.MeterID },
}

// TelematicsFeeds lists them, oldest first.
func (tx *Tx) TelematicsFeeds() ([]*rental.TelematicsFeed, error) {
	return engine.SelectRows[rental.TelematicsFeed](tx.sql, `SELECT * FROM telematics_feeds ORDER BY id`)
}

// DueFeeds gives those whose next poll has come.
func (tx *Tx) DueFeeds(now rental.Time) (ids []rental.ID, err error) {
	err = tx.sql.Select(&ids, `SELECT id FROM telematics_feeds WHERE NOT paused AND next_poll_at <= $1`, now)
	return ids, err
}

// LockFeed gives a feed that is to be saved, or nil if there is none.
func (tx *Tx) LockFeed(id rental.ID) (*rental.TelematicsFeed, error) {
	found, err := engine.SelectRows[rental.TelematicsFeed](tx.sql, `SELECT * FROM telematics_feeds WHERE id = $1`+tx.sql.ForUpdate(), id)
	if len(found) == 0 {
		return nil, err
	}
	return found[0], err
}

// AddFeed sets the feed's id.
func (tx *Tx) AddFeed(f *rental.TelematicsFeed) (err error) {
	f.ID, err = tx.sql.InsertID(`INSERT INTO telematics_feeds (name, url, sign_in, username, secret, token_url, scope,
			first_page, every_minutes, post_clean, paused, next_poll_at, quiet_until)
		VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13)`,
		f.Name, f.URL, f.SignIn, f.Username, f.Secret, f.TokenURL, f.Scope,
		f.FirstPage, f.EveryMinutes, f.PostClean, f.Paused, f.NextPollAt, f.QuietUntil)
	return err
}

// SaveFeed writes back one that LockFeed gave.
func (tx *Tx) SaveFeed(f *rental.TelematicsFeed) error {
	return tx.sql.Exec(`UPDATE telematics_feeds SET name = $2, url = $3, sign_in = $4, username = $5, secret = $6, token_url = $7,
			scope = $8, first_page = $9, every_minutes = $10, post_clean = $11, paused = $12, next_poll_at = $13, quiet_until = $14,
			resume_page = $15, last_success_at = $16, fault = $17, fault_at = $18, last_batch_id = $19
		WHERE id = $1`,
		f.ID, f.Name, f.URL, f.SignIn, f.Username, f.Secret, f.TokenURL,
		f.Scope, f.FirstPage, f.EveryMinutes, f.PostClean, f.Paused, f.NextPollAt, f.QuietUntil,
		f.ResumePage, f.LastSuccessAt, f.Fault, f.FaultAt, f.LastBatchID)
}

// DeleteFeed takes its latest counts with it. Its batches and readings stay.
func (tx *Tx) DeleteFeed(id rental.ID) error {
	if err := tx.sql.Exec(`DELETE FROM feed_counts WHERE feed_id = $1`, id); err != nil {
		return err
	}
	return tx.sql.Exec(`DELETE FROM telematics_feeds WHERE id = $1`, id)
}

// FeedCounters gives the last that a feed said of each counter.
func (tx *Tx) FeedCounters(feed rental.ID) ([]*rental.FeedCounter, error) {
	return engine.SelectRows[rental.FeedCounter](tx.sql, `SELECT * FROM feed_counts WHERE feed_id = $1`, feed)
}

// SaveFeedCounter adds or replaces one.
func (tx *Tx) SaveFeedCounter(c *rental.FeedCounter) error {
	return tx.sql.Exec(`INSERT INTO feed_counts (feed_id, counter, meter_id, given, measure, read_at, batched_at)
		VALUES ($1, $2, $3, $4, $5, $6, $7)
		ON CONFLICT (feed_id, counter) DO UPDATE SET meter_id = $3, given = $4, measure = $5, read_at = $6, batched_at = $7`,
		c.FeedID, c.Counter, c.MeterID, c.Given, c.Measure, c.ReadAt, c.BatchedAt)
}
