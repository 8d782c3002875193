package speed_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"meterbook/db"
	"meterbook/internal/access"
	"meterbook/internal/rental"
	"meterbook/internal/service"
)

const (
	clerks       = 8
	previewQuery = `query($unit: String!) { returnPreview(input: {lines: [{unitNumber: $unit, meterIn: "1100"}]}) { userErrors { message }
		preview { amountDue token warnings { message } invoice { subtotal tax total } charges { description amount steps { label formula value } } } } }`
	returnMutation = `mutation($unit: String!) { rentalReturn(input: {lines: [{unitNumber: $unit, meterIn: "1100"}]}, idempotencyKey: $unit) {
		userErrors { message } return { amountDue invoice { number total } } } }`
	// billed is in every right answer: 10 days cost two weeks' rent, and 20 hours are over.
	billed = `"total":"4310.30"`
)

// client does little with an answer, because it shares the cores with the server.
type client struct {
	url, key string
	web      *http.Client
}

func newClient(url string) client {
	return client{url + "/graphql", adminKey, &http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: 2 * clerks}, Timeout: time.Minute}}
}

func (c client) ask(query, unit string) ([]byte, error) {
	body, _ := json.Marshal(map[string]any{"query": query, "variables": map[string]string{"unit": unit}}) // strings always encode
	request, err := http.NewRequest(http.MethodPost, c.url, bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	request.Header = http.Header{"Authorization": {"Bearer " + c.key}, "Content-Type": {"application/json"}}
	response, err := c.web.Do(request)
	if err != nil {
		return nil, err
	}
	answer, err := io.ReadAll(response.Body)
	return answer, errors.Join(err, response.Body.Close())
}

func (c client) expect(part, query, unit string) error {
	answer, err := c.ask(query, unit)
	if err == nil && !bytes.Contains(answer, []byte(part)) {
		return fmt.Errorf("no %s in %.500s", part, answer)
	}
	return err
}

// timings are those of some tasks, in order of length.
type timings struct {
	each []time.Duration
	all  time.Duration
}

// percentile is in milliseconds.
func (t timings) percentile(p int) float64 { return t.each[(len(t.each)*p+99)/100-1].Seconds() * 1000 }

func (t timings) rate() float64 { return float64(len(t.each)) / t.all.Seconds() }

// timed shares numbered tasks among workers, each of which starts its next as soon as it has an answer.
func timed(b *testing.B, workers, tasks int, task func(n int) error) timings {
	var (
		next     atomic.Int64
		group    sync.WaitGroup
		failures = make([]error, workers)
		t, start = timings{each: make([]time.Duration, tasks)}, time.Now()
	)
	for w := range workers {
		group.Go(func() {
			for n := int(next.Add(1) - 1); n < tasks && failures[w] == nil; n = int(next.Add(1) - 1) {
				began := time.Now()
				failures[w] = task(n)
				t.each[n] = time.Since(began)
			}
		})
	}
	group.Wait()
	t.all = time.Since(start)
	check(b, errors.Join(failures...))
	slices.Sort(t.each)
	return t
}

func previews(b *testing.B, meterbook program, target string) timings {
	c, stop := meterbook.serve(b, target)
	defer stop()
	return c.previews(b, previewQuery)
}

func (c client) previews(b *testing.B, query string) timings {
	preview := func(int) error { return c.expect(billed, query, unitNumber(rand.N(rentals))) }
	timed(b, clerks, 2000, preview) // opens the connections, prepares the statements and grows the heap
	return timed(b, clerks, 8000, preview)
}

// posting is one way of posting returns, timed in the program and in bare SQL.
type posting struct {
	name          string
	clerks        int
	start         func(b *testing.B, target string) (post func(n int) error, stop func())
	program, bare timings
}

// returns posts some returns each way, and then writes their rows to the other database with bare SQL.
// Both sides first warm up on returns of their own.
func returns(b *testing.B, meterbook program, used, bare string) []*posting {
	const warmUp, count = 400, 600
	ways := []*posting{
		{name: "no-http", clerks: 1, start: directly}, {name: "1-client", clerks: 1, start: meterbook.overHTTP}, {name: "8-clients", clerks: clerks, start: meterbook.overHTTP},
	}
	measure := func(way int, post func(n int) error) timings {
		first := way * (warmUp + count)
		timed(b, ways[way].clerks, warmUp, func(n int) error { return post(first + n) })
		return timed(b, ways[way].clerks, count, func(n int) error { return post(first + warmUp + n) })
	}
	for i, way := range ways {
		post, stop := way.start(b, used)
		way.program = measure(i, post)
		stop()
	}

	base := newBaseline(b, used, bare)
	defer base.close(b)
	rows := make([][]rowWrite, len(ways)*(warmUp+count))
	for n := range rows {
		rows[n] = base.returnRows(b, unitNumber(n))
	}
	for i, way := range ways {
		way.bare = measure(i, func(n int) error { return base.commit(rows[n]) })
	}
	return ways
}

func (p program) overHTTP(b *testing.B, target string) (post func(n int) error, stop func()) {
	c, stopServer := p.serve(b, target)
	return func(n int) error { return c.expect(billed, returnMutation, unitNumber(n)) }, func() { stopServer() }
}

// directly calls the service as the server would, and so compares like with like: the baseline has no HTTP either.
func directly(b *testing.B, target string) (post func(n int) error, stop func()) {
	database := must(db.Open(b.Context(), target))(b)
	svc, ctx := service.New(database), service.WithActor(b.Context(), access.Actor{Name: "key:ADMIN", Role: access.RoleAdmin})
	return func(n int) error {
		unit := unitNumber(n)
		back, err := svc.ReturnRental(ctx, rental.ReturnInput{Lines: []rental.ReturnLineInput{{UnitNumber: &unit, MeterIn: new(decimal.NewFromInt(1100))}}}, &unit)
		if err == nil && back.Invoice.Total != 431030 {
			err = fmt.Errorf("%s was billed %d", unit, back.Invoice.Total)
		}
		return err
	}, func() { check(b, database.Close()) }
}

// counterDuringRun sends 20 returns a second for as long as the server's own run lasts. They are sent
// on time whatever the answers do, so a long wait is counted in every return that meets it.
func counterDuringRun(b *testing.B, meterbook program, target string) (t timings, run time.Duration) {
	c, stop := meterbook.serve(b, target)
	defer stop()
	var (
		group    sync.WaitGroup
		each     = make([]time.Duration, rentals)
		failures = make([]error, rentals+1)
		ended    = make(chan struct{})
	)
	group.Go(func() {
		defer close(ended)
		start := time.Now()
		failures[rentals] = c.billAll()
		run = time.Since(start)
	})
	sent, ticks := 0, time.NewTicker(50*time.Millisecond)
	defer ticks.Stop()
	for running := true; running && sent < rentals; sent++ {
		n, start := sent, time.Now()
		group.Go(func() {
			failures[n] = c.expect(billed, returnMutation, unitNumber(n))
			each[n] = time.Since(start)
		})
		select {
		case <-ticks.C:
		case <-ended:
			running = false
		}
	}
	group.Wait()
	check(b, errors.Join(failures...))
	return timings{each: slices.Sorted(slices.Values(each[:sent]))}, run
}

func (c client) billAll() error {
	if err := c.expect(`"userErrors":[]`, `mutation { billingRunStart { userErrors { message } } }`, ""); err != nil {
		return err
	}
	const latest = `{ billingRuns(first: 1) { nodes { status invoiceCount } } }`
	for deadline := time.Now().Add(time.Hour); time.Now().Before(deadline) && c.expect("RUNNING", latest, "") == nil; {
		time.Sleep(250 * time.Millisecond)
	}
	return c.expect(fmt.Sprintf(`"FINISHED","invoiceCount":%d}`, *contracts), latest, "")
}
