package service

import (
	"context"
	"time"

	"meterbook/db"
	"meterbook/internal/access"
)

// SQLite has one writer, so storing a sign-in must wait for whoever has the ledger. The user need not:
// the sign-in counts from memory until it is stored. If the server stops before then, they sign in again.

func (s *Service) storeSignInNowOrLater(ctx context.Context, in *signIn) error {
	soon, cancel := context.WithTimeout(ctx, time.Second/2)
	defer cancel()
	err := s.storeSignIn(soon, in)
	if outOfTime := soon.Err() != nil && ctx.Err() == nil; err == nil || !outOfTime {
		return err
	}
	s.waitingSignIns.Store(in.hash, in)
	go func() {
		defer s.waitingSignIns.Delete(in.hash)
		for s.Now() < in.expires {
			if err := s.storeSignIn(context.WithoutCancel(ctx), in); !db.IsBusy(err) {
				return
			}
		}
	}()
	return nil
}

func (s *Service) waitingSignIn(hash string) *signIn {
	waiting, _ := s.waitingSignIns.Load(hash)
	in, _ := waiting.(*signIn)
	return in
}

// actorOfSignIn gives nil for a token that is unknown or has ended. Memory comes first, since a sign-in leaves it only once it is stored.
func (s *Service) actorOfSignIn(ctx context.Context, hash string) (*access.Actor, error) {
	in := s.waitingSignIn(hash)
	if in == nil {
		return s.db.ActorOfSignIn(ctx, hash, s.Now())
	}
	current, err := s.UserNamed(ctx, in.user.Username)
	if err != nil || !in.stillHoldsFor(current) || s.Now() >= in.expires {
		return nil, err
	}
	return &access.Actor{Name: current.Username, Role: current.Role}, nil
}
