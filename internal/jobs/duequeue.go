package jobs

import (
	"context"
	"crypto/rand"
	"database/sql"
	"fmt"
	"log/slog"
	"sync"
	"time"

	"github.com/riverqueue/river"

	"meterbook/db"
	"meterbook/internal/rental"
)

// dueQueue makes a job for each record that is due, such as a webhook with events to send, and works those jobs.
// The records hold what is owed and when to try again, so a job that is lost or doubled does no harm.
type dueQueue struct {
	name       string
	workers    *river.Workers
	maxWorkers int
	due        func(context.Context) ([]rental.ID, error)
	job        func(rental.ID) river.JobArgs
	database   *db.DB
	log        *slog.Logger
	// client is nil until the first job, so that a business pays for no queue that it does not use.
	client *river.Client[*sql.Tx]
}

// start works until stop is called, which breaks off the jobs in hand.
func (q *dueQueue) start(ctx context.Context) (stop func()) {
	ctx, cancel := context.WithCancel(ctx)
	var looking sync.WaitGroup
	looking.Go(func() { q.keepLookout(ctx) })
	return func() {
		cancel() // which River passes on to its jobs
		looking.Wait()
		if q.client == nil {
			return
		}
		select {
		case <-q.client.Stopped():
		case <-time.After(stopTime): // they are waiting for the database, and their claims will lapse
		}
	}
}

func (q *dueQueue) keepLookout(ctx context.Context) {
	for failing := false; ; {
		err := q.queueDue(ctx)
		if err != nil && !failing && ctx.Err() == nil {
			q.log.WarnContext(ctx, q.name+" cannot be looked after; trying again", "error", err.Error())
		}
		failing = err != nil
		select {
		case <-time.After(lookout):
		case <-ctx.Done():
			return
		}
	}
}

func (q *dueQueue) queueDue(ctx context.Context) error {
	due, err := q.due(ctx)
	if len(due) == 0 || err != nil {
		return err
	}
	if q.client == nil {
		if err := q.startClient(ctx); err != nil {
			return fmt.Errorf("starting the queue of %s: %w", q.name, err)
		}
	}
	jobs := make([]river.InsertManyParams, len(due))
	for i, id := range due {
		jobs[i] = river.InsertManyParams{Args: q.job(id), InsertOpts: &river.InsertOpts{Queue: q.name}}
	}
	_, err = q.client.InsertMany(ctx, jobs)
	return err
}

func (q *dueQueue) startClient(ctx context.Context) error {
	client, err := river.NewClient(q.database.River(), &river.Config{
		ID: q.name + "-" + rand.Text(), Workers: q.workers, Logger: slog.New(warnings{q.log.Handler()}), PollOnly: true,
		Queues:        map[string]river.QueueConfig{q.name: {MaxWorkers: q.maxWorkers}},
		FetchCooldown: time.Millisecond, JobTimeout: 30 * time.Minute,
		MaxAttempts: 1,
		// The billing queue's leader clears away old jobs of every kind.
		LeaderElectionDisabled: true,
	})
	if err != nil {
		return err
	}
	if err := client.Start(ctx); err != nil {
		return err
	}
	q.client = client
	return nil
}
