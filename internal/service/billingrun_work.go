package service

import (
	"context"
	"errors"
	"fmt"
	"log/slog"

	"meterbook/db"
	"meterbook/internal/access"
	"meterbook/internal/billing"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

const (
	// contractAttempts is how often a contract fails by itself before it is listed as an exception.
	contractAttempts = 3
	// batchesPerTransaction share a commit, unless another writer is waiting.
	batchesPerTransaction = 20
)

// BillBatches bills some of a run's batches, and reports false if there was none to take.
//
// A batch that meets a fault of its own is put back in halves, until the contract at fault stands alone.
// So the error is only ever about the database, and then the batch is still there, whole.
func (s *Service) BillBatches(ctx context.Context, run *rental.BillingRun, log *slog.Logger) (took bool, err error) {
	bill := s.postBatches
	if run.DryRun {
		bill = s.priceBatch
	}
	batch, fault := bill(ctx, run)
	if fault == nil || batch == nil || ctx.Err() != nil || db.IsOutage(fault) {
		return batch != nil, fault
	}
	log.ErrorContext(ctx, "a batch of a billing run failed",
		"run", run.ID, "firstContractId", batch.Contracts[0], "contracts", len(batch.Contracts), "error", fault.Error())
	if err := s.db.Write(ctx, func(tx *db.Tx) error { return s.splitFailedBatch(tx, run, batch) }); err != nil {
		return true, errors.Join(fault, fmt.Errorf("putting back a batch of billing run %s: %w", run.ID, err))
	}
	return true, nil
}

// postBatches gives the last batch that it came to, which after a failure is the one at fault.
func (s *Service) postBatches(ctx context.Context, run *rental.BillingRun) (batch *db.RunBatch, err error) {
	defer db.AsError(&err)
	err = s.db.Write(ctx, func(tx *db.Tx) error {
		pipeline, err := tx.StartPipeline(s.Now(), access.Actor{Name: run.StartedBy})
		if err != nil {
			return err
		}
		batches, err := tx.NextRunBatches(run.ID, batchesPerTransaction)
		if len(batches) == 0 {
			return err
		}
		var (
			contracts int
			results   []*rental.BillingRunResult
		)
		billBatch := func(i int, reader *db.Tx, load db.BookLoader) (*billing.Book, func() error, error) {
			due, err := reader.StillDue(batches[i].Contracts, run.Through)
			if err != nil {
				return nil, nil, err
			}
			book, billed, err := billContracts(load, run, due)
			afterSave := func() error {
				contracts += len(batches[i].Contracts)
				results = append(results, billed...)
				return nil
			}
			return book, afterSave, err
		}
		done, err := pipeline.RunSome(len(batches), billBatch)
		if err != nil {
			batch = batches[min(done, len(batches)-1)]
			return err
		}
		batch = batches[done-1]
		if err := tx.DeleteRunBatchesTo(run.ID, batch); err != nil {
			return err
		}
		return s.recordProgress(tx, run, contracts, results)
	})
	return batch, while("posting batches of billing run "+run.ID.String(), err)
}

// priceBatch is a dry run's. It prices on a snapshot, and so keeps nobody waiting.
func (s *Service) priceBatch(ctx context.Context, run *rental.BillingRun) (batch *db.RunBatch, err error) {
	defer db.AsError(&err)
	var results []*rental.BillingRunResult
	if err := s.read(ctx, func(tx *db.Tx) (err error) {
		batch, err = tx.PeekRunBatch(run.ID)
		if batch == nil {
			return err
		}
		read := func(want db.Want) (*billing.Book, error) {
			return tx.ReadBook(want, s.Now(), access.Actor{Name: run.StartedBy})
		}
		_, results, err = billContracts(read, run, batch.Contracts)
		return err
	}); err != nil || batch == nil {
		return batch, while("pricing a batch of a dry run", err)
	}
	return batch, while("recording a dry run's progress", s.db.Write(ctx, func(tx *db.Tx) error {
		ours, err := tx.DeleteRunBatch(run.ID, batch)
		if !ours {
			return err
		}
		return s.recordProgress(tx, run, len(batch.Contracts), results)
	}))
}

func billContracts(load db.BookLoader, run *rental.BillingRun, due []rental.ID) (*billing.Book, []*rental.BillingRunResult, error) {
	return runOnBook(db.Want{Contracts: due, Lean: true}, load, func(book *billing.Book) ([]*rental.BillingRunResult, error) {
		return billEach(book, run, due)
	})
}

// billEach turns refusals into exceptions. A contract that had nothing left to bill has no result.
// It goes on past one that lacks its history, so that one more load serves all that do.
func billEach(book *billing.Book, run *rental.BillingRun, due []rental.ID) (results []*rental.BillingRunResult, err error) {
	for _, id := range due {
		result := &rental.BillingRunResult{RunID: run.ID, ContractID: id}
		earlier := len(book.New.Invoices)
		err := book.BillThrough(id, run.Through)
		if refused := refusal.From(err); refused != nil {
			result.Code, result.Message = refused.Code, refused.Message
		} else if err != nil && !errors.Is(err, billing.ErrLack) {
			return nil, fmt.Errorf("billing contract %s: %w", id, err)
		}
		for _, invoice := range book.New.Invoices[earlier:] {
			result.Add(invoice, run.DryRun)
		}
		if result.InvoiceCount > 0 || result.Code != "" {
			results = append(results, result)
		}
	}
	return results, nil
}

func (s *Service) recordProgress(tx *db.Tx, run *rental.BillingRun, contracts int, results []*rental.BillingRunResult) error {
	latest, err := tx.LockBillingRun(run.ID)
	if err != nil {
		return err
	}
	latest.Count(contracts, results, s.Now())
	return tx.SaveBillingRun(latest, results)
}

// splitFailedBatch replaces a batch that failed with its halves or, in the end, with an exception.
func (s *Service) splitFailedBatch(tx *db.Tx, run *rental.BillingRun, batch *db.RunBatch) error {
	ours, err := tx.DeleteRunBatch(run.ID, batch)
	if !ours {
		return err
	}
	if half := len(batch.Contracts) / 2; half > 0 {
		return tx.AddRunBatches(run.ID, db.RunBatch{Contracts: batch.Contracts[:half]}, db.RunBatch{Contracts: batch.Contracts[half:]})
	}
	if batch.Failures+1 < contractAttempts {
		return tx.AddRunBatches(run.ID, db.RunBatch{Contracts: batch.Contracts, Failures: batch.Failures + 1})
	}
	return s.recordProgress(tx, run, len(batch.Contracts), []*rental.BillingRunResult{{
		RunID: run.ID, ContractID: batch.Contracts[0], Code: refusal.Internal,
		Message: "A fault stopped this contract, and nothing was posted on it. " +
			"The log has the cause; meterbook verify shows damaged records.",
	}})
}
