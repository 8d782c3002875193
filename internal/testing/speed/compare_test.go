package speed_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"
)

var (
	oldProgram = flag.String("old", "", "the path of the meterbook to compare with")
	newProgram = flag.String("new", "", "the path of the meterbook to judge; by default it is built from this source")
	rounds     = flag.Int("rounds", 3, "how many times each program does each piece of work")
)

// memoryLimitMB is the most that a command of the new program may hold.
const memoryLimitMB = 256

// comparison is one piece of work that both programs do, each on its own copy of a business.
type comparison struct {
	name     string
	business func(*testing.B, program, store) string
	work     func(*testing.B, program, string) cost
	// These are how many times as long as the old program the new one may take.
	sqliteLimit, postgresLimit float64
}

var comparisons = []comparison{
	{"month-end", billedBefore, monthEnd, 1.3, 1.3},
	{"first-month-end", neverBilled, monthEnd, 1.3, 1.3},
	{"first-move-in", emptyBusiness, moveIn, 1.3, 1.3},
	{"first-import", movedIn, importReadings, 1.3, 1.3},
	{"preview", billedBefore, previewReturns, 1.3, 2},
	{"return", billedBefore, postReturns, 1.3, 2},
	{"page-of-contracts", billedBefore, listContracts, 1.3, 2},
}

// BenchmarkCompare runs two programs in turns, so that a machine whose speed drifts treats them alike.
// It fails where the median of the rounds is over a limit. Run it with -benchtime 1x, as scripts/compare does.
func BenchmarkCompare(b *testing.B) {
	if *oldProgram == "" {
		b.Skip("there is no -old program to compare with")
	}
	old, latest := program(*oldProgram), program(*newProgram)
	if latest == "" {
		latest = build(b)
	}
	b.Run("sqlite", func(b *testing.B) {
		s := newFiles(b)
		for _, c := range comparisons {
			b.Run(c.name, func(b *testing.B) { c.judge(b, s, old, latest, c.sqliteLimit) })
		}
	})
	b.Run("postgres", func(b *testing.B) {
		s := newCluster(b)
		for _, c := range comparisons {
			b.Run(c.name, func(b *testing.B) { c.judge(b, s, old, latest, c.postgresLimit) })
		}
	})
}

func (c comparison) judge(b *testing.B, s store, old, latest program, limit float64) {
	// The old program makes the business, because it cannot open one of a newer format.
	business := c.business(b, old, s)
	measure := func(p program) cost {
		target := s.copy(b, business, "compared")
		defer s.drop(b, target)
		p.run(b, "user", "list", "--db", target) // migrates it
		s.settle(b)
		return c.work(b, p, target)
	}
	var oldTimes, newTimes, ratios, cpuRatios []float64
	peakMB := 0.0
	for round := range *rounds {
		var before, after cost
		if round%2 == 0 {
			before, after = measure(old), measure(latest)
		} else {
			after, before = measure(latest), measure(old)
		}
		oldTimes = append(oldTimes, before.took.Seconds()*1000)
		newTimes = append(newTimes, after.took.Seconds()*1000)
		ratios = append(ratios, ratio(after.took, before.took))
		cpuRatios = append(cpuRatios, ratio(after.cpu, before.cpu))
		peakMB = max(peakMB, after.peakMB)
	}
	found := figures{
		"old-ms": median(oldTimes), "new-ms": median(newTimes), "peak-MB": peakMB,
		"x": median(ratios), "x-least": slices.Min(ratios), "x-most": slices.Max(ratios), "x-cpu": median(cpuRatios),
	}
	found.report(b)
	if median(ratios) > limit || peakMB > memoryLimitMB {
		b.Errorf("over %.1f times as long, or %d MB: %v", limit, memoryLimitMB, found)
	}
}

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }

func monthEnd(b *testing.B, p program, target string) cost { return p.bill(b, target, *contracts) }

func moveIn(b *testing.B, p program, target string) cost {
	spent, _ := p.run(b, append([]string{"move-in", "--post", "--db", target}, copierFiles(b)...)...)
	return spent
}

func importReadings(b *testing.B, p program, target string) cost {
	spent, said := p.run(b, "import", readingsFile(b), "--post", "--json", "--db", target)
	wantText(b, said, fmt.Sprintf(`"posted":%d,`, 2**contracts))
	return spent
}

func previewReturns(b *testing.B, p program, target string) cost {
	return p.requests(b, target, 2000, func(c client, _ int) error {
		return c.expect(billedMovedIn, previewQuery, unitNumber(rand.N(rentals)))
	})
}

func postReturns(b *testing.B, p program, target string) cost {
	return p.requests(b, target, 600, func(c client, n int) error { return c.expect(billedMovedIn, returnMutation, unitNumber(n)) })
}

func listContracts(b *testing.B, p program, target string) cost {
	const page = `{ contracts(first: 100, filter: {kind: RECURRING}) {
		nodes { number customer { name } lines { description meters { name } } lastInvoice { total } } } }`
	return p.requests(b, target, 200, func(c client, _ int) error { return c.expect(`"lastInvoice":{"total"`, page, "") })
}

// requests gives the median time of one client's requests, after a quarter as many to warm up.
// The processor time and the memory are those of the server's whole life.
func (p program) requests(b *testing.B, target string, count int, request func(c client, n int) error) cost {
	c, stop := p.serve(b, target)
	warmUp := count / 4
	timed(b, 1, warmUp, func(n int) error { return request(c, n) })
	times := timed(b, 1, count, func(n int) error { return request(c, warmUp+n) })
	spent := stop()
	spent.took = time.Duration(times.percentile(50) * float64(time.Millisecond))
	return spent
}
