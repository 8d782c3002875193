package jobs

import (
	"context"
	"crypto/rand"
	"database/sql"
	"errors"
	"log/slog"
	"sync"
	"sync/atomic"
	"time"

	"github.com/riverqueue/river"

	"meterbook/db"
	"meterbook/internal/rental"
	"meterbook/internal/service"
)

const (
	// mailSenders is how many connections are open at once. Hosted mail services allow only a few.
	mailSenders = 3
	// chaseEvery is the time between looks for readings to ask for.
	chaseEvery = time.Minute
)

// sendMail is made in the transaction that queues a mail. It sends whatever is due, so no mail depends on any one job.
type sendMail struct{}

func (sendMail) Kind() string { return db.MailJobKind }

// mailWorker has a queue of its own, so that a slow mail server holds up no billing run.
type mailWorker struct {
	river.WorkerDefaults[sendMail]
	svc      *service.Service
	log      *slog.Logger
	client   *river.Client[*sql.Tx]
	working  atomic.Int32
	stopping atomic.Bool
}

// ServeMail sends a database's mail until stop is called. It does nothing if the service has no mail set up.
func ServeMail(ctx context.Context, svc *service.Service, database *db.DB, log *slog.Logger) (stop func(), err error) {
	if svc.MailSetup().Delivery == rental.DeliveryOff {
		return func() {}, nil
	}
	w := &mailWorker{svc: svc, log: log}
	workers := river.NewWorkers()
	river.AddWorker(workers, w)
	w.client, err = river.NewClient(database.River(), &river.Config{
		ID: "mail-" + rand.Text(), Workers: workers, Logger: slog.New(warnings{log.Handler()}), PollOnly: true,
		// The billing runs' client leads, and clears away old jobs of every kind.
		LeaderElectionDisabled: true,
		Queues:                 map[string]river.QueueConfig{db.MailQueue: {MaxWorkers: mailSenders}},
		FetchCooldown:          time.Millisecond, JobTimeout: 30 * time.Minute,
		// Each mail keeps its own count of tries and its own time for the next.
		MaxAttempts: 1,
	})
	if err == nil {
		err = w.client.Start(context.WithoutCancel(ctx))
	}
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithCancel(ctx)
	var looking sync.WaitGroup
	looking.Go(func() { w.keepLookout(ctx) })
	return func() {
		cancel()
		looking.Wait()
		w.stop(context.WithoutCancel(ctx))
	}, nil
}

// stop gives the mail in hand a little time. Any that is cut off stays queued, so a failure here loses nothing.
func (w *mailWorker) stop(ctx context.Context) {
	w.stopping.Store(true)
	for _, stop := range []func(context.Context) error{w.client.Stop, w.client.StopAndCancel} {
		limited, cancel := context.WithTimeout(ctx, stopTime/2)
		err := stop(limited)
		cancel()
		if err == nil {
			return
		}
	}
}

// Work implements river.Worker. After a minute it leaves the rest to the lookout's next job.
func (w *mailWorker) Work(ctx context.Context, _ *river.Job[sendMail]) error {
	w.working.Add(1)
	defer w.working.Add(-1)
	for start := time.Now(); !w.stopping.Load() && time.Since(start) < time.Minute; {
		found, err := w.svc.DeliverNextMail(ctx, w.log)
		if err != nil {
			w.log.ErrorContext(ctx, "mail is held up, and will be tried again", "error", err.Error())
		}
		if !found || err != nil {
			return err
		}
	}
	return nil
}

// keepLookout makes the jobs that no action does: for a retry, for the mail of a process that died, and for an idle sender.
func (w *mailWorker) keepLookout(ctx context.Context) {
	var chased time.Time
	for failing := false; ; {
		var unchased error
		if time.Since(chased) >= chaseEvery {
			chased = time.Now()
			unchased = w.svc.ChaseReadings(ctx)
		}
		err := errors.Join(unchased, w.fill(ctx))
		if err != nil && !failing && ctx.Err() == nil {
			w.log.WarnContext(ctx, "mail cannot be looked after; trying again", "error", err.Error())
		}
		failing = err != nil
		select {
		case <-time.After(lookout):
		case <-ctx.Done():
			return
		}
	}
}

func (w *mailWorker) fill(ctx context.Context) error {
	if w.working.Load() >= mailSenders {
		return nil
	}
	due, err := w.svc.HasDueMail(ctx)
	if due {
		_, err = w.client.Insert(ctx, sendMail{}, &river.InsertOpts{Queue: db.MailQueue})
	}
	return err
}
