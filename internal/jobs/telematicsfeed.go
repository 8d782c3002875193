package jobs

import (
	"context"
	"errors"
	"log/slog"

	"github.com/riverqueue/river"

	"meterbook/db"
	"meterbook/internal/rental"
	"meterbook/internal/service"
)

// pollFeed is a job's arguments. Their JSON is a stored format.
type pollFeed struct {
	Feed rental.ID `json:"feed"`
}

func (pollFeed) Kind() string { return "poll_feed" }

// feedPoller works the jobs that poll telematics feeds. A feed holds its own schedule, so a doubled job does nothing.
type feedPoller struct {
	river.WorkerDefaults[pollFeed]
	svc *service.Service
	log *slog.Logger
}

// pollFeeds polls each feed when it is due, until stop is called.
func pollFeeds(ctx context.Context, svc *service.Service, database *db.DB, log *slog.Logger) (stop func()) {
	workers := river.NewWorkers()
	river.AddWorker(workers, &feedPoller{svc: svc, log: log})
	q := &dueQueue{
		name: "feeds", workers: workers, maxWorkers: service.MaxFeeds, database: database, log: log,
		due: svc.DueFeeds,
		job: func(id rental.ID) river.JobArgs { return pollFeed{id} },
	}
	return q.start(ctx)
}

// Work implements river.Worker.
func (p *feedPoller) Work(ctx context.Context, job *river.Job[pollFeed]) error {
	fault, err := p.svc.PollFeed(ctx, job.Args.Feed)
	if fault != "" {
		p.log.WarnContext(ctx, "a feed's poll failed", "feed", job.Args.Feed, "fault", fault)
	}
	if err == nil || errors.Is(err, context.Canceled) {
		return nil
	}
	p.log.ErrorContext(ctx, "a feed's poll was not finished", "feed", job.Args.Feed, "error", err.Error())
	return err
}
