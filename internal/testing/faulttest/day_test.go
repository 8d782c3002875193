//go:build unix

package faulttest

import (
	"encoding/json"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"meterbook/internal/testing/apitest"
)

const (
	clerks = 3
	// patience only turns a hang into a failure.
	patience = 5 * time.Minute
)

// day is one round's work: clerks take returns, a feed imports files, and the billing run goes.
// Every client retries with its idempotency key until it has an answer, as a real one should.
type day struct {
	*business
	t       *testing.T
	target  string
	client  apitest.Client
	servers []atomic.Pointer[process]
	giveUp  time.Time

	returned, imported, billed, retries atomic.Int64
	// writes are what was acknowledged, by idempotency key.
	writes sync.Map
}

type write struct {
	query  string
	vars   apitest.Vars
	answer apitest.JSON
}

// open starts the servers, all at once.
func (b *business) open(t *testing.T, target string, servers int) *day {
	d := &day{
		business: b, t: t, target: target, client: apitest.NewClient(t, "", apitest.AdminKey),
		servers: make([]atomic.Pointer[process], servers), giveUp: time.Now().Add(patience),
	}
	var starting sync.WaitGroup
	for i := range servers {
		starting.Go(func() { d.servers[i].Store(serve(t, target)) })
	}
	starting.Wait()
	return d
}

// call gives the first answer that is not a failure of the server.
func (d *day) call(query string, vars apitest.Vars) apitest.JSON {
	body, _ := json.Marshal(apitest.Vars{"query": query, "variables": vars})
	for ; time.Now().Before(d.giveUp); time.Sleep(20 * time.Millisecond) {
		server := d.servers[rand.IntN(len(d.servers))].Load()
		if server == nil {
			continue
		}
		if response, err := d.client.Open(http.MethodPost, server.url+"/graphql", string(body)); err == nil {
			text, err := io.ReadAll(response.Body)
			_ = response.Body.Close()
			if err == nil && !strings.Contains(string(text), `"code":"INTERNAL"`) {
				return apitest.Parse(d.t, text)
			}
		}
		d.retries.Add(1)
	}
	d.t.Errorf("no answer to %s", query)
	return apitest.Parse(d.t, []byte("null"))
}

func (d *day) write(key, query string, input apitest.Vars) apitest.JSON {
	vars := apitest.Vars{"key": key, "input": input}
	answer := d.call(query, vars)
	if !answer.Refusal().Exists() {
		d.writes.Store(key, write{query, vars, answer})
	}
	return answer
}

func (d *day) work() {
	var staff sync.WaitGroup
	for clerk := range clerks {
		staff.Go(func() {
			for i := clerk; i < returns; i += clerks {
				d.takeReturn(i)
			}
		})
	}
	staff.Go(d.importFiles)
	staff.Go(d.bill)
	staff.Go(d.serveWalkIns)
	staff.Wait()
}

// takeReturn has two clerks return one unit at once. One must post, and the other be told.
func (d *day) takeReturn(i int) {
	const query = `mutation($input: ReturnInput!, $key: String) { rentalReturn(input: $input, idempotencyKey: $key) {
		return { invoice { id number total } } userErrors { code message } } }`
	input := apitest.Vars{"inAt": d.inAt, "confirm": true, "lines": []apitest.Vars{{"unitNumber": d.comingBack[i], "meterIn": 1300 + 7*i}}}
	var (
		codes [2]string
		both  sync.WaitGroup
	)
	for n := range codes {
		both.Go(func() { codes[n] = d.write(fmt.Sprint("return ", i, " ", n), query, input).Refusal().Str("code") })
	}
	both.Wait()
	if min(codes[0], codes[1]) != "ALREADY_RETURNED" || max(codes[0], codes[1]) != "null" {
		d.t.Errorf("the two returns of %s got %v", d.comingBack[i], codes)
	}
	d.returned.Add(1)
}

func (d *day) importFiles() {
	const query = `mutation($input: ReadingBatchImportInput!, $key: String) { readingBatchImport(input: $input, idempotencyKey: $key) {
		batch { id status } userErrors { code message } } }`
	for i, text := range d.files {
		d.write(fmt.Sprint("file ", i), query, apitest.Vars{"file": apitest.Vars{"text": text}, "post": true}).
			Want("data.readingBatchImport.batch.status", "POSTED")
		d.imported.Add(1)
	}
}

func (d *day) bill() {
	id := d.write("run", `mutation($input: BillingRunStartInput!, $key: String) { billingRunStart(input: $input, idempotencyKey: $key) {
		billingRun { id } userErrors { code message } } }`, apitest.Vars{}).Str("data.billingRunStart.billingRun.id")
	for {
		run := d.call(`query($id: ID!) { billingRun(id: $id) { status exceptionCount contractsDone } }`, apitest.Vars{"id": id}).Get("data.billingRun")
		done, _ := strconv.ParseInt(run.Str("contractsDone"), 10, 64)
		d.billed.Store(done)
		if run.Str("status") != "RUNNING" {
			run.Want("status", "FINISHED", "exceptionCount", "0")
			return
		}
		time.Sleep(20 * time.Millisecond)
	}
}

// books is what a day must end with, whatever befell it: the readings, and each contract's sum before tax.
// A rental's sum is the same whether the run or its return came first.
type books struct {
	readings string
	invoiced map[string]string
}

// close checks that nothing acknowledged was lost and no number skipped, stops the servers, and verifies.
func (d *day) close() books {
	result, sums, stored := books{invoiced: map[string]string{}}, map[string]decimal.Decimal{}, map[string]string{}
	for after, more := any(nil), true; more; {
		page := d.call(`query($after: String) { readings { totalCount } invoices(first: 500, after: $after) {
			nodes { id number total subtotal contract { number } } pageInfo { hasNextPage endCursor } } }`, apitest.Vars{"after": after}).Get("data")
		for _, invoice := range page.List("invoices.nodes") {
			contract := invoice.Str("contract.number")
			sums[contract] = sums[contract].Add(decimal.RequireFromString(invoice.Str("subtotal")))
			result.invoiced[contract], stored[invoice.Str("id")] = sums[contract].String(), invoice.Str("number")+" "+invoice.Str("total")
		}
		result.readings = page.Str("readings.totalCount")
		after, more = page.Str("invoices.pageInfo.endCursor"), page.Str("invoices.pageInfo.hasNextPage") == "true"
	}
	for n := 1; n <= len(stored); n++ {
		if stored[fmt.Sprint(n)] == "" {
			d.t.Errorf("invoice %d of %d is missing", n, len(stored))
		}
	}
	for key, value := range d.writes.Range {
		w := value.(write)
		if invoice := w.answer.Get("data.rentalReturn.return.invoice"); invoice.Exists() && stored[invoice.Str("id")] != invoice.Str("number")+" "+invoice.Str("total") {
			d.t.Errorf("%s was answered with %s, and the books have %q", key, invoice, stored[invoice.Str("id")])
		}
		d.call(w.query, w.vars).Want("", w.answer.String())
	}
	for i := range d.servers {
		if server := d.servers[i].Load(); server != nil {
			server.stop(d.t)
		}
	}
	command(d.t, d.target, "verify")
	return result
}
