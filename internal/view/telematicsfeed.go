package view

import (
	"meterbook/db"
	"meterbook/internal/rental"
)

// TelematicsFeeds is oldest first.
func (v *View) TelematicsFeeds() ([]*rental.TelematicsFeed, error) {
	return read(v, (*db.Tx).TelematicsFeeds)
}

// FeedCounter is the newest that any tracker has said, by meter.
func (v *View) FeedCounter() *Loader[*rental.FeedCounter] {
	return single(v, "FeedCounter", db.FeedCountersOfMeter)
}
