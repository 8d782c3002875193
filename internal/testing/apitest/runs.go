package apitest

import (
	"log/slog"

	"meterbook/internal/jobs"
	"meterbook/internal/rental"
)

func (a *API) log() *slog.Logger { return slog.New(slog.NewTextHandler(a.tb.Output(), nil)) }

// WorkRuns gives the server its billing workers until the test ends. Without them a run
// stays as it started, and nothing but the test's own requests reaches the database.
func (a *API) WorkRuns() {
	a.tb.Helper()
	stop, err := jobs.Serve(a.tb.Context(), a.Service, a.DB, a.log(), nil)
	if err != nil {
		a.tb.Fatal(err)
	}
	a.tb.Cleanup(func() {
		if err := stop(); err != nil {
			a.tb.Error(err)
		}
	})
}

// Bill makes a whole billing run, batch by batch, with no job queue to wait for.
func (a *API) Bill(in rental.BillingRunStartInput) *rental.BillingRun {
	a.tb.Helper()
	ctx := a.Context()
	run, err := a.Service.StartBillingRun(ctx, in, nil)
	for more := true; more && err == nil; {
		more, err = a.Service.BillBatches(ctx, run, a.log())
	}
	if err == nil {
		run, err = a.Service.BillingRun(ctx, run.ID)
	}
	if err != nil {
		a.tb.Fatal(err)
	}
	return run
}
