package jobs

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"strings"
	"time"

	"meterbook/db"
	"meterbook/internal/rental"
	"meterbook/internal/service"
)

const (
	// patience is how long a command's jobs may keep failing before it gives up.
	patience = 15 * time.Second
	// stalled is how long a command waits for a server that makes no progress.
	stalled = 3 * time.Second
)

// Bill starts a run and sees it to its end, with a worker of its own. Progress may be nil.
//
// That worker posts nothing that the run itself would not have. Once it is over it
// closes the earlier runs that it has done the work of, such as one that was killed.
func Bill(ctx context.Context, svc *service.Service, database *db.DB, log *slog.Logger,
	in rental.BillingRunStartInput, progress func(*rental.BillingRun),
) (*rental.BillingRun, error) {
	run, err := svc.StartBillingRun(ctx, in, nil)
	if err != nil {
		return nil, err
	}
	c := command{svc, database, log}
	run, err = c.finish(ctx, run, progress)
	if err != nil || run.Status == rental.RunStopped {
		return run, err
	}
	others, err := svc.RunningBillingRuns(ctx)
	if err != nil {
		return run, fmt.Errorf("looking for unfinished runs: %w", err)
	}
	for _, other := range others {
		if !didTheWorkOf(run, other) {
			continue
		}
		if _, err := c.finish(ctx, other, nil); err != nil {
			return run, fmt.Errorf("closing the earlier run %s: %w", other.ID, err)
		}
	}
	return run, nil
}

func didTheWorkOf(run, earlier *rental.BillingRun) bool {
	return !run.DryRun && earlier.ID < run.ID && earlier.Through <= run.Through
}

type command struct {
	svc      *service.Service
	database *db.DB
	log      *slog.Logger
}

// finish gives the run as it last stood, even with an error.
func (c command) finish(ctx context.Context, run *rental.BillingRun, progress func(*rental.BillingRun)) (_ *rental.BillingRun, err error) {
	if progress == nil {
		progress = func(*rental.BillingRun) {}
	}
	run, err = c.leaveToServer(ctx, run, progress)
	if err != nil || run.Status != rental.RunRunning {
		return run, err
	}
	id := run.ID
	q, err := newQueue(c.svc, c.database, c.log, "command-", func(other rental.ID) bool { return other == id })
	if err == nil {
		err = q.start(ctx, run)
	}
	if err != nil {
		return run, err
	}
	defer func() { err = errors.Join(err, q.stop(ctx)) }()
	looks := time.NewTicker(lookout / 2)
	defer looks.Stop()
	var failingSince time.Time
	for ; run.Status == rental.RunRunning; progress(run) {
		var failure error
		select {
		case <-looks.C:
			failure = q.fill(ctx, run)
		case failure = <-q.ended:
		case <-ctx.Done():
			return run, ctx.Err()
		}
		latest, unread := c.svc.BillingRun(ctx, id)
		if unread == nil {
			if latest.ContractsDone > run.ContractsDone {
				failingSince = time.Time{}
			}
			run = latest
		}
		failure = errors.Join(failure, unread)
		switch {
		case failure == nil:
		case failingSince.IsZero():
			failingSince = time.Now()
		case time.Since(failingSince) > patience:
			return run, fmt.Errorf("the database kept failing, after %d of %d contracts. What is posted stays posted, and the next run bills the rest: %w",
				run.ContractsDone, run.ContractsDue, failure)
		}
	}
	return run, nil
}

// leaveToServer watches while a server on the same SQLite file bills the run. Inside one process
// batches and clerks hand the lock to each other at once; between two, every handing over is a wait.
func (c command) leaveToServer(ctx context.Context, run *rental.BillingRun, progress func(*rental.BillingRun)) (*rental.BillingRun, error) {
	var leader string
	err := c.database.Read(ctx, func(tx *db.Tx) (err error) {
		leader, err = tx.JobLeader()
		return err
	})
	if err != nil {
		return run, fmt.Errorf("looking for a running server: %w", err)
	}
	serverSharesFile := !c.database.Postgres() && strings.HasPrefix(leader, serverName)
	if !serverSharesFile {
		return run, nil
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	states, err := c.svc.FollowBillingRun(ctx, run.ID)
	for err == nil && run.Status == rental.RunRunning {
		select {
		case latest := <-states:
			if latest == nil {
				return run, ctx.Err()
			}
			run = latest
			progress(run)
		case <-time.After(stalled):
			return run, nil
		}
	}
	return run, err
}
