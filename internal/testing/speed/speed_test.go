package speed_test

import (
	"flag"
	"testing"
	"time"
)

var (
	contracts = flag.Int("contracts", 100_000, "the number of two-meter contracts in the large business")
	months    = flag.Int("months", 12, "the months of readings, invoices and payments behind each")
	keep      = flag.String("keep", "", "a folder that keeps the prepared SQLite files")
	postgres  = flag.String("postgres", "", "the URL of a server that keeps the prepared databases, named meterbook_speed_*")
)

const smallContracts = 1000

// BenchmarkSpeed takes each measurement once, so run it with -benchtime 1x.
func BenchmarkSpeed(b *testing.B) {
	meterbook := build(b)
	b.Run("sqlite", func(b *testing.B) { measure(b, meterbook, newFiles(b)) })
	b.Run("postgres", func(b *testing.B) { measure(b, meterbook, newCluster(b)) })
}

// measure works on copies. The program and the baseline each get one, so they start from the same rows.
func measure(b *testing.B, meterbook program, s store) {
	small, tenth, large := prepare(b, s, smallContracts), prepare(b, s, max(*contracts/10, 1)), prepare(b, s, *contracts)
	small, tenth = s.copy(b, small, "small"), s.copy(b, tenth, "tenth")
	bare, used := s.copy(b, large, "bare"), s.copy(b, large, "used")
	s.settle(b)

	// Before the run there is the most unbilled usage to sum, and after it the most unpaid invoices.
	before := dashboards(b, meterbook, used)

	earlier, run := meterbook.bill(b, tenth, max(*contracts/10, 1)), meterbook.bill(b, used, *contracts)
	s.settle(b)
	writing := writeMonthEnd(b, used, bare)
	report(b, "month-end", figures{
		"s": run.took.Seconds(), "contracts/s": float64(*contracts) / run.took.Seconds(), "peak-MB": run.peakMB,
		"baseline-s": writing.Seconds(), "x-baseline": ratio(run.took, writing),
	})
	report(b, "growth", figures{
		"tenth-s": earlier.took.Seconds(), "x-time": ratio(run.took, earlier.took), "tenth-peak-MB": earlier.peakMB, "x-memory": run.peakMB / max(earlier.peakMB, 1),
	})
	s.settle(b)

	after := dashboards(b, meterbook, used)
	for _, d := range dashboardQueries {
		report(b, "dashboard/"+d.name, figures{"before-run-ms": before[d.name], "after-run-ms": after[d.name]})
	}

	few, many := previews(b, meterbook, small), previews(b, meterbook, used)
	report(b, "preview", figures{
		"p50-ms": many.percentile(50), "p99-ms": many.percentile(99), "previews/s": many.rate(),
		"small-p50-ms": few.percentile(50), "small-p99-ms": few.percentile(99), "x-small": many.percentile(99) / few.percentile(99),
	})

	app := appPreviews(b, meterbook, used)
	report(b, "preview-in-the-app", figures{"p50-ms": app.percentile(50), "p99-ms": app.percentile(99), "previews/s": app.rate()})

	for _, way := range returns(b, meterbook, used, bare) {
		report(b, "return/"+way.name, figures{
			"returns/s": way.program.rate(), "p99-ms": way.program.percentile(99), "baseline/s": way.bare.rate(), "of-baseline": way.program.rate() / way.bare.rate(),
		})
	}

	s.drop(b, used)
	s.drop(b, bare)
	busy := s.copy(b, large, "busy")
	s.settle(b)
	counter, took := counterDuringRun(b, meterbook, busy)
	report(b, "counter-during-month-end", figures{
		"p50-ms": counter.percentile(50), "p99-ms": counter.percentile(99), "max-ms": counter.percentile(100), "returns": float64(len(counter.each)), "run-s": took.Seconds(),
	})
}

// figures are by unit.
type figures map[string]float64

func report(b *testing.B, name string, f figures) { b.Run(name, f.report) }

func (f figures) report(b *testing.B) {
	b.ReportMetric(0, "ns/op") // which hides it
	for unit, value := range f {
		b.ReportMetric(value, unit)
	}
}

func ratio(a, b time.Duration) float64 { return a.Seconds() / b.Seconds() }

func must[T any](value T, err error) func(testing.TB) T {
	return func(tb testing.TB) T {
		tb.Helper()
		if err != nil {
			tb.Fatal(err)
		}
		return value
	}
}

func check(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}
