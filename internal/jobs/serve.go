package jobs

import (
	"context"
	"errors"
	"log/slog"
	"time"

	"meterbook/db"
	"meterbook/internal/rental"
	"meterbook/internal/service"
)

const serverName = "server-"

// Serve works on every billing run of a database, whoever started it, until stop is called.
// With a time of day it also starts a run each day.
func Serve(ctx context.Context, svc *service.Service, database *db.DB, log *slog.Logger, daily *TimeOfDay) (stop func() error, err error) {
	q, err := newQueue(svc, database, log, serverName, func(rental.ID) bool { return true })
	if err == nil {
		err = q.start(ctx)
	}
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithCancel(ctx)
	done := make(chan struct{})
	go func() {
		defer close(done)
		q.keepLookout(ctx, &schedule{at: daily})
	}()
	stopWebhooks := sendWebhooks(ctx, svc, database, log)
	stopFeeds := pollFeeds(ctx, svc, database, log)
	return func() error {
		defer stopFeeds()
		defer stopWebhooks()
		cancel()
		<-done
		return q.stop(ctx)
	}, nil
}

func (q *queue) keepLookout(ctx context.Context, daily *schedule) {
	for failing := false; ; {
		unscheduled := daily.startIfDue(ctx, q.svc)
		runs, unread := q.svc.RunningBillingRuns(ctx)
		err := errors.Join(unscheduled, unread, q.fill(ctx, runs...))
		if err != nil && !failing && ctx.Err() == nil {
			q.log.WarnContext(ctx, "billing runs cannot be looked after; trying again", "error", err.Error())
		}
		failing = err != nil
		select {
		case <-time.After(lookout):
		case <-q.svc.RunStarted():
		case <-ctx.Done():
			return
		}
	}
}
