package jobs_test

import (
	"testing"
	"time"

	"meterbook/internal/jobs"
	"meterbook/internal/testing/apitest"
	"meterbook/internal/testing/dbtest"
)

func TestTwoServersMakeOneRunADayOnTheCompanysClock(t *testing.T) {
	t.Parallel()
	dbtest.Each(t, func(t *testing.T, target string) {
		servers := []*apitest.API{apitest.Start(t, target), apitest.Start(t, target)}
		api := servers[0]
		api.Do(`mutation { companyUpdate(input: {timeZone: "America/Chicago"}) { userErrors { message } } }`)
		setTime := func(text string) {
			for _, server := range servers {
				server.SetTime(text)
			}
		}
		// wait gives the days that have had a run, once there are so many and both servers have looked again.
		wait := func(runs string) apitest.JSON {
			const query = `{ billingRuns { totalCount nodes { through startedBy } } }`
			for deadline := time.Now().Add(time.Minute); api.Do(query).Str("billingRuns.totalCount") < runs && time.Now().Before(deadline); {
				time.Sleep(50 * time.Millisecond)
			}
			time.Sleep(600 * time.Millisecond)
			return api.Do(query).Get("billingRuns")
		}

		setTime("2026-03-08T07:59:00Z") // 01:59, a minute before the clocks jump to 03:00
		var at jobs.TimeOfDay
		if at.UnmarshalText([]byte("2.30am")) == nil || at.UnmarshalText([]byte("02:30")) != nil {
			t.Fatal("only HH:MM is a time of day")
		}
		for _, server := range servers {
			stop, err := jobs.Serve(t.Context(), server.Service, server.DB, quiet, &at)
			if err != nil {
				t.Fatal(err)
			}
			t.Cleanup(func() { _ = stop() })
		}
		wait("0").Want("totalCount", "0")
		setTime("2026-03-08T08:00:00Z")
		wait("1").Want("nodes.*.through", `["2026-03-08"]`, "nodes.0.startedBy", "schedule")
		setTime("2026-03-10T04:00:00Z") // late on the 9th
		wait("2").Want("nodes.*.through", `["2026-03-09","2026-03-08"]`)
	})
}
