package jobs

import (
	"context"
	"errors"
	"log/slog"
	"sync"

	"github.com/riverqueue/river"

	"meterbook/db"
	"meterbook/internal/rental"
	"meterbook/internal/service"
	"meterbook/internal/webhook"
)

// sendWebhook is a job's arguments. Their JSON is a stored format.
type sendWebhook struct {
	Webhook rental.ID `json:"webhook"`
}

func (sendWebhook) Kind() string { return "send_webhook" }

// webhookSender works the jobs that send webhooks their events.
//
// What is owed to a webhook is in the database without any job: the events beyond its cursor, each
// committed with its cause. A job only sends what is owed.
type webhookSender struct {
	river.WorkerDefaults[sendWebhook]
	svc *service.Service
	log *slog.Logger
	// sending has the ids of the webhooks that this process is working on.
	sending sync.Map
}

// sendWebhooks delivers events to webhooks until stop is called. Requests in flight are then broken off, and made again later.
func sendWebhooks(ctx context.Context, svc *service.Service, database *db.DB, log *slog.Logger) (stop func()) {
	workers := river.NewWorkers()
	river.AddWorker(workers, &webhookSender{svc: svc, log: log})
	q := &dueQueue{
		name: "webhooks", workers: workers, maxWorkers: service.MaxWebhooks + 1, database: database, log: log,
		due: svc.DueWebhooks,
		job: func(id rental.ID) river.JobArgs { return sendWebhook{id} },
	}
	return q.start(ctx)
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
