package service

import (
	"context"
	"log/slog"
	"math"
	"time"

	"meterbook/db"
	"meterbook/internal/rental"
)

// These are listed in docs/limits.md. The count is for each actor, so that nobody can push out another's keys.
const (
	keyAge       = 90 * 24 * time.Hour
	keysPerActor = 1_000_000
)

// KeepForgettingKeys removes old idempotency keys, at once and then every five minutes, until the context ends.
func (s *Service) KeepForgettingKeys(ctx context.Context, log *slog.Logger) {
	for {
		if err := s.ForgetOldKeys(ctx, keysPerActor); err != nil && ctx.Err() == nil {
			log.WarnContext(ctx, "old idempotency keys cannot be removed; trying again later", "error", err.Error())
		}
		select {
		case <-time.After(5 * time.Minute):
		case <-ctx.Done():
			return
		}
	}
}

// ForgetOldKeys removes the idempotency keys that are past their age, and each actor's oldest beyond a number.
func (s *Service) ForgetOldKeys(ctx context.Context, kept int) error {
	var holders []db.KeyHolder
	err := s.read(ctx, func(tx *db.Tx) (err error) {
		holders, err = tx.KeyHolders()
		return err
	})
	if err != nil {
		return while("counting the idempotency keys", err)
	}
	expired := rental.TimeOf(s.Now().In(time.UTC).Add(-keyAge))
	for _, holder := range holders {
		if err := s.forgetKeys(ctx, holder.Actor, math.MaxInt64, holder.Keys-kept); err != nil {
			return err
		}
		if holder.Oldest < expired {
			if err := s.forgetKeys(ctx, holder.Actor, expired, holder.Keys); err != nil {
				return err
			}
		}
	}
	return nil
}

// forgetKeys works in short transactions, so that a posting never waits long for it.
func (s *Service) forgetKeys(ctx context.Context, actor string, before rental.Time, most int) error {
	const atOnce = 1000
	for ; most > 0; most -= atOnce {
		forgotten := 0
		err := s.db.Write(ctx, func(tx *db.Tx) (err error) {
			forgotten, err = tx.ForgetKeys(actor, before, min(most, atOnce))
			return err
		})
		if err != nil || forgotten < atOnce {
			return while("removing old idempotency keys", err)
		}
	}
	return nil
}
