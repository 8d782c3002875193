// Package jobs works through billing runs, as River jobs.
//
// A job bills whichever of its run's batches are free, so no batch depends on any one job.
// When a process dies, any other that has an idle worker queues a new job within a second.
// River clears the dead one away in its own time.
package jobs

import (
	"context"
	"crypto/rand"
	"database/sql"
	"errors"
	"log/slog"
	"sync/atomic"
	"time"

	"github.com/riverqueue/river"

	"meterbook/db"
	"meterbook/internal/rental"
	"meterbook/internal/service"
)

const (
	// turn is how long a job bills before it hands on to a new one, which lets other runs in.
	turn = 2 * time.Second
	// lookout is the time between looks for a run that needs a worker.
	lookout = 500 * time.Millisecond
	// stopTime is what the batches in hand get to finish, and then again to give up.
	stopTime = 10 * time.Second
)

// billBatches is a job's arguments. Their JSON is a stored format.
type billBatches struct {
	Run rental.ID `json:"run"`
}

func (billBatches) Kind() string { return "bill_batches" }

// queue is one process's worker. One is enough, because it keeps the ledger busy.
type queue struct {
	river.WorkerDefaults[billBatches]
	svc    *service.Service
	log    *slog.Logger
	client *river.Client[*sql.Tx]
	// wanted picks the runs that this process works on.
	wanted func(rental.ID) bool
	// ended is told of each job's outcome, if it is listening.
	ended    chan error
	busy     atomic.Bool
	stopping atomic.Bool
}

// newQueue's name says, to other processes, what kind of process leads the queue.
func newQueue(svc *service.Service, database *db.DB, log *slog.Logger, name string, wanted func(rental.ID) bool) (q *queue, err error) {
	q = &queue{svc: svc, log: log, wanted: wanted, ended: make(chan error, 8)}
	workers := river.NewWorkers()
	river.AddWorker(workers, q)
	q.client, err = river.NewClient(database.River(), &river.Config{
		ID: name + rand.Text(), Workers: workers, Logger: slog.New(warnings{log.Handler()}), PollOnly: true,
		Queues:        map[string]river.QueueConfig{river.QueueDefault: {MaxWorkers: 1}},
		FetchCooldown: time.Millisecond, JobTimeout: 30 * time.Minute,
		// The lookout replaces a job that fails, sooner than River would try it again.
		MaxAttempts: 1,
	})
	return q, err
}

// start queues the first jobs beforehand, or they might wait a second for River to look.
func (q *queue) start(ctx context.Context, runs ...*rental.BillingRun) error {
	if err := q.fill(ctx, runs...); err != nil {
		return err
	}
	return q.client.Start(context.WithoutCancel(ctx))
}

// stop waits a little for the batches in hand, and then rolls them back. They may be waiting for a ledger that never comes free.
func (q *queue) stop(ctx context.Context) error {
	q.stopping.Store(true)
	stopWithin := func(stop func(context.Context) error) error {
		limited, cancel := context.WithTimeout(context.WithoutCancel(ctx), stopTime)
		defer cancel()
		return stop(limited)
	}
	if err := stopWithin(q.client.Stop); !errors.Is(err, context.DeadlineExceeded) {
		return err
	}
	// River may be unable to record its own stop, for the same reason. Its next leader clears up after it.
	if err := stopWithin(q.client.StopAndCancel); !errors.Is(err, context.DeadlineExceeded) {
		return err
	}
	return nil
}

// fill gives an idle worker a job of each run.
func (q *queue) fill(ctx context.Context, runs ...*rental.BillingRun) error {
	if q.busy.Load() || len(runs) == 0 {
		return nil
	}
	jobs := make([]river.InsertManyParams, len(runs))
	for i, run := range runs {
		jobs[i].Args = billBatches{run.ID}
	}
	_, err := q.client.InsertMany(ctx, jobs)
	return err
}

// Work implements river.Worker.
func (q *queue) Work(ctx context.Context, job *river.Job[billBatches]) error {
	if !q.wanted(job.Args.Run) {
		return river.JobSnooze(turn)
	}
	q.busy.Store(true)
	defer q.busy.Store(false)
	more, err := q.bill(ctx, job.Args.Run)
	if more && err == nil {
		_, err = q.client.Insert(ctx, job.Args, nil)
	}
	if err != nil {
		q.log.ErrorContext(ctx, "a billing run is held up, and will be tried again", "run", job.Args.Run, "error", err.Error())
	}
	select {
	case q.ended <- err:
	default:
	}
	return err
}

// bill takes one turn at a run, and reports whether it should have another.
func (q *queue) bill(ctx context.Context, id rental.ID) (more bool, err error) {
	run, err := q.svc.BillingRun(ctx, id)
	if run == nil || run.Status != rental.RunRunning {
		return false, err
	}
	for start := time.Now(); !q.stopping.Load(); {
		more, err = q.svc.BillBatches(ctx, run, q.log)
		if !more || err != nil || time.Since(start) > turn {
			return more, err
		}
	}
	return false, nil
}

// warnings keeps River's routine out of the log.
type warnings struct{ slog.Handler }

func (w warnings) Enabled(ctx context.Context, level slog.Level) bool {
	return level >= slog.LevelWarn && w.Handler.Enabled(ctx, level)
}
