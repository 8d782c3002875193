package service

import (
	"context"
	"fmt"

	"meterbook/db"
	"meterbook/internal/rental"
	"meterbook/internal/verify"
)

// Verify works every stored figure out again, on one snapshot.
func (s *Service) Verify(ctx context.Context) (*rental.Verification, error) {
	return s.VerifyShowing(ctx, func(int, int) {})
}

// VerifyShowing is Verify that tells how many of the contracts are done.
func (s *Service) VerifyShowing(ctx context.Context, progress func(done, of int)) (report *rental.Verification, err error) {
	err = s.read(ctx, func(tx *db.Tx) error {
		report, err = verify.Database(tx, s.Now(), progress)
		return err
	})
	return report, while("verifying the database", err)
}

// RebuildProjections works out again the figures that are kept only for speed. It changes no fact.
func (s *Service) RebuildProjections(ctx context.Context) (err error) {
	defer db.AsError(&err)
	const chargesAtOnce = 2000
	for after, more := rental.ID(0), true; more; {
		var page []rental.ID
		err := s.db.Write(ctx, func(tx *db.Tx) (err error) {
			page, err = tx.FamiliesAfter(after, chargesAtOnce)
			if len(page) == 0 {
				return err
			}
			book, err := tx.LockBook(db.Want{Contracts: page, Lean: true}, s.Now(), ActorOf(ctx))
			if err != nil {
				return err
			}
			return tx.SaveBook(book)
		})
		if err != nil {
			return fmt.Errorf("rebuilding the projections of the contracts after %s: %w", after, err)
		}
		more = len(page) > 0
		if more {
			after = page[len(page)-1]
		}
	}
	_, err = write(ctx, s, "projectionsRebuild", nil, struct{}{}, func(w *work) (struct{}, error) {
		return struct{}{}, w.tx.RebuildProjections()
	})
	return err
}
