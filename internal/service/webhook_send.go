package service

import (
	"context"
	"time"

	"meterbook/db"
	"meterbook/internal/rental"
)

const (
	// A batch of deliveries is recorded in one transaction, so that a month-end's events do not each take
	// the database from the counter. The price is that a crash sends that much again.
	webhookBatchSize = 100
	webhookBatchTime = time.Second
	// webhookLogAge is how long a delivery stays in the log.
	webhookLogAge = 30 * rental.Day
	// webhookRecordTime is what recording gets, even from a server that is stopping.
	webhookRecordTime = 10 * time.Second
)

// webhookBatch is what a webhook sends next: replays if any are waiting, or else a stretch of the feed.
type webhookBatch struct {
	// hook is the webhook as it stood when the batch was read.
	hook    rental.Webhook
	events  []*rental.Event
	replays bool
	// searchedThrough is how far the feed was read. It lies past the last event if unwanted ones follow that.
	searchedThrough rental.ID
}

func nextWebhookBatch(tx *db.Tx, hook *rental.Webhook, size int) (*webhookBatch, error) {
	batch := &webhookBatch{hook: *hook, searchedThrough: hook.SentThrough}
	replays, err := tx.WebhookReplays(hook.ID, size)
	if err != nil || len(replays) > 0 {
		batch.events, batch.replays = replays, true
		return batch, while("reading a webhook's replays", err)
	}
	batch.searchedThrough, err = tx.LastEventID()
	if err != nil {
		return nil, while("finding the end of the feed", err)
	}
	batch.events, err = tx.EventsAfter(hook.SentThrough, hook.Kinds, size)
	if len(batch.events) == size {
		batch.searchedThrough = batch.events[size-1].ID
	}
	return batch, while("reading a webhook's events", err)
}

func (b *webhookBatch) isEmpty() bool {
	return len(b.events) == 0 && b.searchedThrough <= b.hook.SentThrough
}

// markDone takes one of the batch's events out of the line.
func (b *webhookBatch) markDone(tx *db.Tx, hook *rental.Webhook, event rental.ID) error {
	if b.replays {
		return tx.DeleteWebhookReplay(hook.ID, event)
	}
	hook.SentThrough = event
	return nil
}

// NextWebhookEvent gives the event that is first in a webhook's line, or nil.
func (s *Service) NextWebhookEvent(ctx context.Context, hook *rental.Webhook) (event *rental.Event, err error) {
	err = s.read(ctx, func(tx *db.Tx) error {
		batch, err := nextWebhookBatch(tx, hook, 1)
		if err == nil && len(batch.events) > 0 {
			event = batch.events[0]
		}
		return err
	})
	return event, err
}

// SendEvent makes one attempt at a delivery. The sample business has one that invents the outcome.
type SendEvent func(ctx context.Context, to *rental.Webhook, event *rental.Event) *rental.WebhookDelivery

// SendWebhookBatch sends a webhook's next events in order, up to the first failure, and records how they went.
// It reports whether it had anything to do. No transaction is open while it sends. The caller must hold the webhook's claim.
func (s *Service) SendWebhookBatch(ctx context.Context, id rental.ID, send SendEvent) (worked bool, err error) {
	var batch *webhookBatch
	err = s.read(ctx, func(tx *db.Tx) error {
		hook, err := tx.Webhook(id)
		if hook == nil || !hook.MaySend(s.Now()) {
			return err
		}
		batch, err = nextWebhookBatch(tx, hook, webhookBatchSize)
		return err
	})
	if err != nil || batch == nil || batch.isEmpty() {
		return false, while("finding what a webhook sends next", err)
	}
	deliveries := batch.send(ctx, send)

	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), webhookRecordTime)
	defer cancel()
	err = s.db.WriteAside(ctx, func(tx *db.Tx) error { return batch.record(tx, deliveries, s.Now()) })
	return true, while("recording a webhook's deliveries", err)
}

func (b *webhookBatch) send(ctx context.Context, send SendEvent) (deliveries []*rental.WebhookDelivery) {
	started := time.Now()
	for _, event := range b.events {
		delivery := send(ctx, &b.hook, event)
		if !delivery.Succeeded() && ctx.Err() != nil { // we broke it off, which is no fault of the receiver's
			break
		}
		deliveries = append(deliveries, delivery)
		if !delivery.Succeeded() || time.Since(started) > webhookBatchTime {
			break
		}
	}
	return deliveries
}

func (b *webhookBatch) record(tx *db.Tx, deliveries []*rental.WebhookDelivery, now rental.Time) error {
	hook, err := tx.LockWebhook(b.hook.ID)
	if hook == nil { // it was deleted meanwhile
		return err
	}
	// An admin may have moved the cursor or the address meanwhile. That stands, and the attempts only go in the log.
	overtaken := hook.SentThrough != b.hook.SentThrough || hook.URL != b.hook.URL
	delivered := 0
	for _, delivery := range deliveries {
		delivery.Attempt = hook.Failures + 1
		if err := tx.AddWebhookDelivery(delivery); err != nil {
			return err
		}
		if overtaken {
			continue
		}
		hook.NoteAttempt(delivery)
		if !delivery.Succeeded() {
			break
		}
		delivered++
		if err := b.markDone(tx, hook, delivery.EventID); err != nil {
			return err
		}
	}
	if !overtaken && delivered == len(b.events) {
		hook.SentThrough = b.searchedThrough
	}
	if err := tx.DeleteWebhookDeliveriesBefore(hook.ID, now-webhookLogAge); err != nil {
		return err
	}
	return tx.SaveWebhook(hook)
}
