package jobs

import (
	"context"
	"crypto/rand"
	"database/sql"
	"errors"
	"fmt"
	"log/slog"
	"sync"
	"time"

	"github.com/riverqueue/river"

	"meterbook/db"
	"meterbook/internal/rental"
	"meterbook/internal/service"
	"meterbook/internal/webhook"
)

const webhookQueue = "webhooks"

// sendWebhook is a job's arguments. Their JSON is a stored format.
type sendWebhook struct {
	Webhook rental.ID `json:"webhook"`
}

func (sendWebhook) Kind() string { return "send_webhook" }

// webhookSender queues and works the jobs that send webhooks their events.
//
// What is owed to a webhook is in the database without any job: the events beyond its cursor, each
// committed with its cause. A job only sends what is owed, so one that is lost or doubled does no harm.
type webhookSender struct {
	river.WorkerDefaults[sendWebhook]
	svc      *service.Service
	database *db.DB
	log      *slog.Logger
	// client is nil until the first job, so that a business without webhooks pays for no second queue.
	client *river.Client[*sql.Tx]
	// sending has the ids of the webhooks that this process is working on.
	sending sync.Map
}

// sendWebhooks delivers events to webhooks until stop is called. Requests in flight are then broken off, and made again later.
func sendWebhooks(ctx context.Context, svc *service.Service, database *db.DB, log *slog.Logger) (stop func()) {
	sender := &webhookSender{svc: svc, database: database, log: log}
	ctx, cancel := context.WithCancel(ctx)
	var looking sync.WaitGroup
	looking.Go(func() { sender.keepLookout(ctx) })
	return func() {
		cancel() // which River passes on to its jobs
		looking.Wait()
		if sender.client == nil {
			return
		}
		select {
		case <-sender.client.Stopped():
		case <-time.After(stopTime): // they are waiting for the database, and their claims will lapse
		}
	}
}

func (s *webhookSender) keepLookout(ctx context.Context) {
	for failing := false; ; {
		err := s.queueDue(ctx)
		if err != nil && !failing && ctx.Err() == nil {
			s.log.WarnContext(ctx, "webhooks cannot be looked after; trying again", "error", err.Error())
		}
		failing = err != nil
		select {
		case <-time.After(lookout):
		case <-ctx.Done():
			return
		}
	}
}

func (s *webhookSender) queueDue(ctx context.Context) error {
	due, err := s.svc.DueWebhooks(ctx)
	if len(due) == 0 || err != nil {
		return err
	}
	if s.client == nil {
		if err := s.startClient(ctx); err != nil {
			return fmt.Errorf("starting the webhooks' queue: %w", err)
		}
	}
	jobs := make([]river.InsertManyParams, len(due))
	for i, id := range due {
		jobs[i] = river.InsertManyParams{Args: sendWebhook{id}, InsertOpts: &river.InsertOpts{Queue: webhookQueue}}
	}
	_, err = s.client.InsertMany(ctx, jobs)
	return err
}

func (s *webhookSender) startClient(ctx context.Context) error {
	workers := river.NewWorkers()
	river.AddWorker(workers, s)
	client, err := river.NewClient(s.database.River(), &river.Config{
		ID: webhookQueue + "-" + rand.Text(), Workers: workers, Logger: slog.New(warnings{s.log.Handler()}), PollOnly: true,
		Queues:        map[string]river.QueueConfig{webhookQueue: {MaxWorkers: service.MaxWebhooks + 1}},
		FetchCooldown: time.Millisecond, JobTimeout: 30 * time.Minute,
		// The webhook holds its own count of failures and time to try again, for the whole line of events.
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
	s.client = client
	return nil
}

// Work implements river.Worker.
func (s *webhookSender) Work(ctx context.Context, job *river.Job[sendWebhook]) error {
	id := job.Args.Webhook
	// The claim alone would let this process overtake itself, when a busy database delays its renewal.
	_, busy := s.sending.LoadOrStore(id, true)
	if busy {
		return nil
	}
	defer s.sending.Delete(id)
	err := s.svc.WithWebhookClaimed(ctx, id, func(ctx context.Context) error {
		for ctx.Err() == nil {
			worked, err := s.svc.SendWebhookBatch(ctx, id, s.send)
			if !worked || err != nil {
				return err
			}
		}
		return nil
	})
	if err == nil || errors.Is(err, context.Canceled) {
		return nil
	}
	s.log.ErrorContext(ctx, "a webhook is held up, and will be tried again", "webhook", id, "error", err.Error())
	return err
}

func (s *webhookSender) send(ctx context.Context, to *rental.Webhook, event *rental.Event) *rental.WebhookDelivery {
	delivery := webhook.Send(ctx, s.svc.Outbound(), to, event, s.svc.Now())
	if !delivery.Succeeded() && ctx.Err() == nil {
		s.log.WarnContext(ctx, "a webhook's delivery failed", "webhook", to.ID, "event", event.ID, "fault", *delivery.Fault)
	}
	return delivery
}
