package db

import (
	"meterbook/db/internal/engine"
	"meterbook/internal/rental"
)

// EventByID finds entries of the feed.
var EventByID = lookupByID("events", func(e *rental.Event) rental.ID { return e.ID })

// DueWebhooks gives those that may send, have something to look at, and are claimed by nobody.
func (tx *Tx) DueWebhooks(now rental.Time) (ids []rental.ID, err error) {
	err = tx.sql.Select(&ids, `SELECT id FROM webhooks
		WHERE paused_because IS NULL AND coalesce(next_attempt_at, 0) <= $1 AND claimed_until <= $1
		AND (sent_through < (SELECT max(id) FROM events) OR id IN (SELECT webhook_id FROM webhook_replays))`, now)
	return ids, err
}

// ClaimWebhook makes one sender the only one until a time, or extends its claim. It reports false if another has it.
func (tx *Tx) ClaimWebhook(id rental.ID, claim string, now, until rental.Time) (bool, error) {
	claimed, err := tx.sql.Affected(`UPDATE webhooks SET claim = $2, claimed_until = $4
		WHERE id = $1 AND (claim = $2 OR claimed_until <= $3)`, id, claim, now, until)
	return claimed == 1, err
}

// ReleaseWebhook ends a claim, unless another sender has taken over.
func (tx *Tx) ReleaseWebhook(id rental.ID, claim string) error {
	return tx.sql.Exec(`UPDATE webhooks SET claim = '', claimed_until = 0 WHERE id = $1 AND claim = $2`, id, claim)
}

// WebhookReplays gives the events that wait to be sent again, oldest first.
func (tx *Tx) WebhookReplays(webhook rental.ID, limit int) ([]*rental.Event, error) {
	return engine.SelectRows[rental.Event](tx.sql, `SELECT * FROM events
		WHERE id IN (SELECT event_id FROM webhook_replays WHERE webhook_id = $1) ORDER BY id LIMIT $2`, webhook, limit)
}

// AddWebhookReplay does nothing if the event is waiting already.
func (tx *Tx) AddWebhookReplay(webhook, event rental.ID) error {
	return tx.sql.Exec(`INSERT INTO webhook_replays (webhook_id, event_id) VALUES ($1, $2) ON CONFLICT DO NOTHING`, webhook, event)
}

// DeleteWebhookReplay takes an event out of those that wait to be sent again.
func (tx *Tx) DeleteWebhookReplay(webhook, event rental.ID) error {
	return tx.sql.Exec(`DELETE FROM webhook_replays WHERE webhook_id = $1 AND event_id = $2`, webhook, event)
}

// CountWaitingEvents counts a webhook's replays and the events beyond its cursor that it wants.
func (tx *Tx) CountWaitingEvents(w *rental.Webhook) (count int, err error) {
	inFeed, args := `SELECT count(*) FROM events WHERE id > $2`, []any{w.ID, w.SentThrough}
	if w.Kinds != nil {
		inFeed += ` AND kind` + tx.sql.Among(3)
		args = append(args, tx.kindList(w.Kinds))
	}
	err = tx.sql.Get(&count, `SELECT (SELECT count(*) FROM webhook_replays WHERE webhook_id = $1) + (`+inFeed+`)`, args...)
	return count, err
}

func (tx *Tx) kindList(kinds []rental.EventKind) any {
	names := make([]string, len(kinds))
	for i, kind := range kinds {
		names[i] = string(kind)
	}
	return tx.sql.TextList(names)
}
