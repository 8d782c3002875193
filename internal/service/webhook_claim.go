package service

import (
	"context"
	"crypto/rand"
	"errors"
	"sync"
	"time"

	"meterbook/db"
	"meterbook/internal/rental"
)

const (
	// claimSeconds is how long a webhook stands still after its sender is killed.
	claimSeconds = 10
	claimRenewal = 3 * time.Second
)

// DueWebhooks gives those that need a sender.
func (s *Service) DueWebhooks(ctx context.Context) (ids []rental.ID, err error) {
	err = s.read(ctx, func(tx *db.Tx) error {
		ids, err = tx.DueWebhooks(s.Now())
		return err
	})
	return ids, while("looking for webhooks with events to send", err)
}

// WithWebhookClaimed runs fn as the webhook's only sender among all servers, which is what keeps its events in order.
// It does nothing if another has the claim. The claim is renewed while fn runs, and fn's context ends if that fails.
func (s *Service) WithWebhookClaimed(ctx context.Context, id rental.ID, fn func(context.Context) error) error {
	claim := rand.Text()
	held, err := s.claimWebhook(ctx, id, claim)
	if !held || err != nil {
		return err
	}
	whileHeld, stop := context.WithCancel(ctx)
	defer stop()
	var renewing sync.WaitGroup
	renewing.Go(func() {
		defer stop()
		s.keepWebhookClaimed(whileHeld, id, claim)
	})
	err = fn(whileHeld)
	stop()
	renewing.Wait()

	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), claimRenewal)
	defer cancel()
	unreleased := s.db.WriteAside(ctx, func(tx *db.Tx) error { return tx.ReleaseWebhook(id, claim) })
	return errors.Join(err, while("releasing a webhook", unreleased))
}

// keepWebhookClaimed returns when the context ends or the claim is lost.
func (s *Service) keepWebhookClaimed(ctx context.Context, id rental.ID, claim string) {
	for {
		select {
		case <-time.After(claimRenewal):
		case <-ctx.Done():
			return
		}
		held, err := s.claimWebhook(ctx, id, claim)
		if !held || err != nil {
			return
		}
	}
}

func (s *Service) claimWebhook(ctx context.Context, id rental.ID, claim string) (held bool, err error) {
	err = s.db.WriteAside(ctx, func(tx *db.Tx) error {
		now := s.Now()
		held, err = tx.ClaimWebhook(id, claim, now, now+claimSeconds)
		return err
	})
	return held, while("claiming a webhook", err)
}
