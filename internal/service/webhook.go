package service

import (
	"context"
	"slices"
	"strings"

	"meterbook/db"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
	"meterbook/internal/webhook"
)

// MaxWebhooks is also the number of senders, so that none ever waits for another.
const MaxWebhooks = 50

// CreateWebhook starts at the end of the feed. A retry gives the webhook without its secret.
func (s *Service) CreateWebhook(ctx context.Context, in rental.WebhookCreateInput, key *string) (*rental.Webhook, error) {
	created := rental.Webhook{Secret: webhook.NewSecret()}
	details := rental.WebhookUpdateInput{URL: &in.URL, Description: &in.Description, Kinds: in.Kinds}
	if err := s.setWebhookDetails(&created, details); err != nil {
		return nil, err
	}
	return write(ctx, s, "webhookCreate", key, in, func(w *work) (*rental.Webhook, error) {
		others, err := w.tx.Webhooks()
		if err != nil {
			return nil, while("counting the webhooks", err)
		}
		if len(others) >= MaxWebhooks {
			return nil, refusal.New(refusal.LimitExceeded, "", "A business has at most %d webhooks. Delete one first.", MaxWebhooks)
		}
		created.CreatedAt = w.now
		created.SentThrough, err = w.tx.LastEventID()
		if err != nil {
			return nil, while("finding the end of the feed", err)
		}
		err = w.tx.AddWebhook(&created)
		w.subject = "webhook " + created.ID.String()
		return &created, err
	})
}

// UpdateWebhook changes its details, or pauses or resumes it. A new address, or resuming, ends the wait after a failure.
func (s *Service) UpdateWebhook(ctx context.Context, in rental.WebhookUpdateInput, key *string) (*rental.Webhook, error) {
	return s.changeWebhook(ctx, "webhookUpdate", key, in, in.WebhookID, func(w *work, hook *rental.Webhook) error {
		switch {
		case in.Paused == nil:
		case *in.Paused:
			hook.PausedBecause = new("Paused by " + w.actor.Name + ".")
		default:
			hook.PausedBecause = nil
			hook.ForgetFailures()
		}
		return s.setWebhookDetails(hook, in)
	})
}

func (s *Service) setWebhookDetails(hook *rental.Webhook, in rental.WebhookUpdateInput) error {
	if in.URL != nil {
		if err := s.setWebhookURL(hook, strings.TrimSpace(*in.URL)); err != nil {
			return err
		}
	}
	if in.Description != nil {
		if err := rental.CheckName("description", *in.Description); err != nil {
			return err
		}
		hook.Description = strings.TrimSpace(*in.Description)
	}
	if in.Kinds != nil {
		hook.Kinds = slices.Compact(slices.Sorted(slices.Values(in.Kinds))) // nil if there are none
	}
	return nil
}

func (s *Service) setWebhookURL(hook *rental.Webhook, url string) error {
	if url != "" && url == hook.URL {
		return nil
	}
	if err := s.Outbound().CheckURL(url); err != nil {
		return refusal.Invalid("url", "This address cannot be used: %s.", err)
	}
	hook.URL = url
	hook.ForgetFailures()
	return nil
}

// RotateWebhookSecret gives the webhook with a new secret. A retry gives it without.
func (s *Service) RotateWebhookSecret(ctx context.Context, in rental.WebhookSecretRotateInput, key *string) (*rental.Webhook, error) {
	return s.changeWebhook(ctx, "webhookSecretRotate", key, in, in.WebhookID, func(w *work, hook *rental.Webhook) error {
		hook.OldSecret, hook.OldSecretUntil = "", nil
		if in.KeepOld {
			hook.OldSecret, hook.OldSecretUntil = hook.Secret, new(w.now+rental.Day)
		}
		hook.Secret = webhook.NewSecret()
		return nil
	})
}

// ReplayWebhook sends an event again, or all from that one on. It also ends the wait after a failure.
func (s *Service) ReplayWebhook(ctx context.Context, in rental.WebhookReplayInput, key *string) (*rental.Webhook, error) {
	return s.changeWebhook(ctx, "webhookReplay", key, in, in.WebhookID, func(w *work, hook *rental.Webhook) error {
		event, err := db.EventByID.Row(w.tx, in.EventID)
		if err != nil {
			return while("finding the event", err)
		}
		if event == nil {
			return refusal.New(refusal.NotFound, "eventId", "There is no event with id %s. Take one from the log or from eventFeed.", in.EventID)
		}
		hook.NextAttemptAt = nil
		switch {
		case event.ID > hook.SentThrough: // its turn is still to come
			return nil
		case in.AndLater:
			hook.SentThrough = event.ID - 1
			return nil
		}
		return w.tx.AddWebhookReplay(hook.ID, event.ID)
	})
}

// SkipWebhookEvent gives up on the event that is next in line, so that those behind it can go.
func (s *Service) SkipWebhookEvent(ctx context.Context, in rental.WebhookSkipInput, key *string) (*rental.Webhook, error) {
	return s.changeWebhook(ctx, "webhookSkip", key, in, in.WebhookID, func(w *work, hook *rental.Webhook) error {
		next, err := nextWebhookBatch(w.tx, hook, 1)
		if err != nil {
			return err
		}
		if len(next.events) == 0 || next.events[0].ID != in.EventID {
			return refusal.New(refusal.WrongStatus, "eventId",
				"Only the event that is next in line can be skipped, and %s is not. It may have just been delivered.", in.EventID)
		}
		hook.ForgetFailures()
		return next.markDone(w.tx, hook, in.EventID)
	})
}

// DeleteWebhook removes it, with its log. What it had still to send is not sent.
func (s *Service) DeleteWebhook(ctx context.Context, in rental.WebhookDeleteInput, key *string) (*rental.ID, error) {
	return write(ctx, s, "webhookDelete", key, in, func(w *work) (*rental.ID, error) {
		if _, err := w.lockWebhook(in.WebhookID); err != nil {
			return nil, err
		}
		return &in.WebhookID, w.tx.DeleteWebhook(in.WebhookID)
	})
}

func (s *Service) changeWebhook(
	ctx context.Context, action string, key *string, input any, id rental.ID, change func(*work, *rental.Webhook) error,
) (*rental.Webhook, error) {
	return write(ctx, s, action, key, input, func(w *work) (*rental.Webhook, error) {
		hook, err := w.lockWebhook(id)
		if err != nil {
			return nil, err
		}
		if err := change(w, hook); err != nil {
			return nil, err
		}
		return hook, w.tx.SaveWebhook(hook)
	})
}

func (w *work) lockWebhook(id rental.ID) (*rental.Webhook, error) {
	w.subject = "webhook " + id.String()
	hook, err := w.tx.LockWebhook(id)
	if hook == nil && err == nil {
		return nil, refusal.New(refusal.NotFound, "webhookId", "There is no webhook with id %s.", id)
	}
	return hook, while("finding the webhook", err)
}
