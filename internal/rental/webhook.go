package rental

import (
	"database/sql/driver"
	"math/rand/v2"
)

const (
	// longestBackOff is where the wait between attempts stops doubling.
	longestBackOff = Day / 24
	// webhookPatience is how long a webhook may fail without a break before it is paused.
	webhookPatience = 3 * Day
	// httpGone is how a receiver says that it wants no more.
	httpGone = 410
)

// WebhookStatus says whether events are getting through.
type WebhookStatus string

// The states of a webhook.
const (
	WebhookActive  WebhookStatus = "ACTIVE"
	WebhookFailing WebhookStatus = "FAILING"
	WebhookPaused  WebhookStatus = "PAUSED"
)

// Webhook is an address that is sent the event feed, one event after another.
type Webhook struct {
	// ID identifies the webhook.
	ID ID
	// URL is where events are posted.
	URL string `db:"url"`
	// Description says what it is for.
	Description string
	// Kinds are the events that it wants. Nil is all, even those added later.
	Kinds EventKinds
	// Secret signs each request. The tag keeps it out of the answers that are stored for retries.
	Secret string `json:"-"`
	// OldSecret is the one before the last rotation.
	OldSecret string `json:"-"`
	// OldSecretUntil is when OldSecret stops signing beside Secret.
	OldSecretUntil *Time
	// PausedBecause is nil unless it is paused. Events wait meanwhile.
	PausedBecause *string
	// CreatedAt is when it was made. Earlier events are sent only by a replay.
	CreatedAt Time
	// SentThrough is its cursor in the feed: each event up to it was delivered, skipped or not wanted.
	SentThrough ID
	// LastSuccessAt is when an event last got through.
	LastSuccessAt *Time
	// Failures counts the attempts that have failed in a row.
	Failures int
	// Fault says why the last of them failed.
	Fault *string
	// FailingSince is the time of the first of them.
	FailingSince *Time
	// NextAttemptAt ends the wait after a failure.
	NextAttemptAt *Time
}

// EventKinds is a choice of events, stored as JSON.
type EventKinds []EventKind

// Value implements driver.Valuer.
func (k EventKinds) Value() (driver.Value, error) { return toColumn(k) }

// Scan implements sql.Scanner.
func (k *EventKinds) Scan(column any) error { return fromColumn(column, k) }

// Status follows from the pause and the failures.
func (w *Webhook) Status() WebhookStatus {
	switch {
	case w.PausedBecause != nil:
		return WebhookPaused
	case w.Failures > 0:
		return WebhookFailing
	}
	return WebhookActive
}

// MaySend is false while it is paused, or waiting after a failure.
func (w *Webhook) MaySend(now Time) bool {
	return w.PausedBecause == nil && (w.NextAttemptAt == nil || *w.NextAttemptAt <= now)
}

// SigningSecrets gives the secret, and the old one too while the receiver may still be changing over.
func (w *Webhook) SigningSecrets(now Time) []string {
	if w.OldSecretUntil != nil && now < *w.OldSecretUntil {
		return []string{w.Secret, w.OldSecret}
	}
	return []string{w.Secret}
}

// ForgetFailures lets the next attempt be made at once, as a first one.
func (w *Webhook) ForgetFailures() {
	w.Failures = 0
	w.Fault, w.FailingSince, w.NextAttemptAt = nil, nil, nil
}

// NoteAttempt takes in how a delivery went. After a failure it sets the next attempt, or gives up and pauses.
func (w *Webhook) NoteAttempt(d *WebhookDelivery) {
	if d.Succeeded() {
		w.LastSuccessAt = &d.At
		w.ForgetFailures()
		return
	}
	w.Failures++
	w.Fault = d.Fault
	if w.FailingSince == nil {
		w.FailingSince = &d.At
	}
	ended := d.At + Time(d.Milliseconds/1000)
	w.NextAttemptAt = new(ended + max(backOff(w.Failures), min(d.RetryAfter, Day)))
	switch {
	case d.HTTPStatus != nil && *d.HTTPStatus == httpGone:
		w.PausedBecause = new("The receiver answered 410 Gone.")
	case d.At-*w.FailingSince >= webhookPatience:
		w.PausedBecause = new("Every attempt failed for three days.")
	}
}

// backOff doubles from 2 seconds. Up to a tenth is added at random, so that webhooks which failed together come back apart.
func backOff(failures int) Time {
	wait := min(Time(1)<<min(failures, 20), longestBackOff)
	return wait + rand.N(wait/10+1)
}

// WebhookDelivery is one attempt to send one event.
type WebhookDelivery struct {
	// ID rises in the order of a webhook's attempts.
	ID ID
	// WebhookID is where the event was sent.
	WebhookID ID
	// EventID is what was sent.
	EventID ID
	// At is when the attempt began.
	At Time
	// Attempt is 1, plus the failures in a row before it.
	Attempt int
	// HTTPStatus is nil if no answer came.
	HTTPStatus *int `db:"http_status"`
	// Fault is nil if the receiver took the event.
	Fault *string
	// Milliseconds is how long the attempt took.
	Milliseconds int
	// RetryAfter is the seconds that the receiver asked to be left alone. It is not stored.
	RetryAfter Time `db:"-"`
}

// Succeeded reports that the receiver answered with a 2xx status.
func (d *WebhookDelivery) Succeeded() bool { return d.Fault == nil }

// The pages of the delivery log.
//
//nolint:revive // one comment serves both
type (
	WebhookDeliveryConnection = Connection[WebhookDelivery]
	WebhookDeliveryEdge       = Edge[WebhookDelivery]
)
