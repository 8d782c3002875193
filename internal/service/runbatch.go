package service

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"runtime/debug"
	"slices"

	"meterbook/db"
	"meterbook/internal/billing"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// contractAttempts lets a contract outlast a passing fault before it is listed as an exception.
const contractAttempts = 3

// BillBatch bills one of a run's batches, and reports false if there was none to take.
//
// A batch that meets a fault is put back in halves, until the contract at fault stands alone.
// So the error is only ever about the database, and then the batch is still there.
func (s *Service) BillBatch(ctx context.Context, run *rental.BillingRun, log *slog.Logger) (took bool, err error) {
	attempt := s.postBatch
	if run.DryRun {
		attempt = s.tryBatch
	}
	batch, fault := attempt(ctx, run)
	if fault == nil || batch == nil || ctx.Err() != nil {
		return batch != nil, fault
	}
	log.ErrorContext(ctx, "a batch of a billing run failed", "run", run.ID, "firstContractId", batch.Contracts[0], "contracts", len(batch.Contracts), "error", fault.Error())
	if err := s.db.Write(ctx, func(tx *db.Tx) error { return s.narrow(tx, run, batch) }); err != nil {
		return true, errors.Join(fault, err)
	}
	return true, nil
}

func (s *Service) postBatch(ctx context.Context, run *rental.BillingRun) (batch *db.RunBatch, err error) {
	defer asError(&err)
	err = s.db.Write(ctx, func(tx *db.Tx) (err error) {
		if batch, err = tx.TakeRunBatch(run.ID); batch == nil {
			return err
		}
		due, err := tx.StillDue(batch.Contracts, run.Through)
		if err != nil {
			return err
		}
		results, err := s.postContracts(tx, run, due)
		if err != nil {
			return err
		}
		return s.countBatch(tx, run, batch, results)
	})
	return batch, err
}

// postContracts uses the second core. On SQLite that takes several books, each loaded while the one before
// is saved. On PostgreSQL another worker has that core, and one book keeps the locks in order.
func (s *Service) postContracts(tx *db.Tx, run *rental.BillingRun, due []rental.ID) (results []*rental.BillingRunResult, err error) {
	parts := 6
	if s.db.Postgres() {
		parts = 1
	}
	var wants []db.Want
	for part := range slices.Chunk(due, len(due)/parts+1) {
		wants = append(wants, db.Want{Contracts: part, Lean: true})
	}
	books := tx.QueueBooks(wants, s.Now(), rental.Actor{Name: run.StartedBy})
	defer books.Close()
	for i, want := range wants {
		book, err := books.Lock(i)
		if err != nil {
			return nil, err
		}
		billed, err := billContracts(book, run, want.Contracts)
		if err != nil {
			return nil, err
		}
		if err := tx.SaveBook(book); err != nil {
			return nil, err
		}
		results = append(results, billed...)
	}
	return results, nil
}

// tryBatch is a dry run's. It works on a snapshot, and so keeps nobody waiting.
func (s *Service) tryBatch(ctx context.Context, run *rental.BillingRun) (batch *db.RunBatch, err error) {
	defer asError(&err)
	var results []*rental.BillingRunResult
	if err := s.read(ctx, func(tx *db.Tx) (err error) {
		if batch, err = tx.PeekRunBatch(run.ID); batch == nil {
			return err
		}
		book, err := tx.ReadBook(db.Want{Contracts: batch.Contracts, Lean: true}, s.Now(), rental.Actor{Name: run.StartedBy})
		if err == nil {
			results, err = billContracts(book, run, batch.Contracts)
		}
		return err
	}); err != nil || batch == nil {
		return batch, err
	}
	return batch, s.db.Write(ctx, func(tx *db.Tx) error {
		if ours, err := tx.DeleteRunBatch(run.ID, batch); !ours {
			return err
		}
		return s.countBatch(tx, run, batch, results)
	})
}

// asError, when deferred, keeps one contract's panic from ending the process.
func asError(err *error) {
	if failure := recover(); failure != nil {
		*err = fmt.Errorf("panic: %v\n%s", failure, debug.Stack())
	}
}

// billContracts turns refusals into exceptions. A contract that had nothing left to bill has no result.
func billContracts(book *billing.Book, run *rental.BillingRun, due []rental.ID) (results []*rental.BillingRunResult, err error) {
	for _, id := range due {
		result, earlier := &rental.BillingRunResult{RunID: run.ID, ContractID: id}, len(book.New.Invoices)
		err := book.BillThrough(id, run.Through)
		if refused := refusal.From(err); refused != nil {
			result.Code, result.Message = refused.Code, refused.Message
		} else if err != nil {
			return nil, err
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

func (s *Service) countBatch(tx *db.Tx, run *rental.BillingRun, batch *db.RunBatch, results []*rental.BillingRunResult) error {
	latest, err := tx.LockBillingRun(run.ID)
	if err != nil {
		return err
	}
	latest.Count(len(batch.Contracts), results, s.Now())
	return tx.SaveBillingRun(latest, results)
}

// narrow replaces a batch that failed with its halves or, in the end, with an exception.
func (s *Service) narrow(tx *db.Tx, run *rental.BillingRun, batch *db.RunBatch) error {
	if ours, err := tx.DeleteRunBatch(run.ID, batch); !ours {
		return err
	}
	if half := len(batch.Contracts) / 2; half > 0 {
		return tx.AddRunBatches(run.ID, db.RunBatch{Contracts: batch.Contracts[:half]}, db.RunBatch{Contracts: batch.Contracts[half:]})
	}
	if batch.Failures+1 < contractAttempts {
		return tx.AddRunBatches(run.ID, db.RunBatch{Contracts: batch.Contracts, Failures: batch.Failures + 1})
	}
	return s.countBatch(tx, run, batch, []*rental.BillingRunResult{{
		RunID: run.ID, ContractID: batch.Contracts[0], Code: refusal.Internal,
		Message: "A fault stopped this contract, and nothing was posted on it. The log has the cause; meterbook verify shows damaged records.",
	}})
}
