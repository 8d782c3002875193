package jobs

import (
	"context"
	"fmt"
	"time"

	"meterbook/internal/access"
	"meterbook/internal/calc"
	"meterbook/internal/rental"
	"meterbook/internal/service"
)

// TimeOfDay is a time on the company's wall clock, in minutes from midnight.
type TimeOfDay int

// UnmarshalText reads HH:MM.
func (t *TimeOfDay) UnmarshalText(text []byte) error {
	clock, err := time.Parse("15:04", string(text))
	if err != nil {
		return fmt.Errorf("%.20q is not a time of day. Write it on the 24-hour clock, such as 02:30", text)
	}
	*t = timeOfDay(clock)
	return nil
}

func timeOfDay(t time.Time) TimeOfDay { return TimeOfDay(t.Hour()*60 + t.Minute()) }

// schedule starts one run a day, as soon as the clock is at or past its time. So a server that was
// down at that time, or a clock change that skips it, makes the run late rather than lost.
type schedule struct {
	at      *TimeOfDay
	started calc.Date
}

func (s *schedule) startIfDue(ctx context.Context, svc *service.Service) error {
	if s.at == nil {
		return nil
	}
	company, err := svc.Company(ctx)
	if err != nil {
		return err
	}
	now := svc.Now().In(company.Zone())
	today := calc.DateOf(now)
	if today == s.started || timeOfDay(now) < *s.at {
		return nil
	}
	// The key makes it one run, however many servers there are and however often they restart.
	ctx = service.WithActor(ctx, access.Actor{Name: "schedule"})
	if _, err := svc.StartBillingRun(ctx, rental.BillingRunStartInput{Through: &today}, new("daily run "+string(today))); err != nil {
		return err
	}
	s.started = today
	return nil
}
