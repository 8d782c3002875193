package report_test

import (
	"bufio"
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"meterbook/internal/testing/apitest"
	"meterbook/internal/testing/dbtest"
)

// follow reads the feed from a cursor to its end.
func follow(api *apitest.API, cursor string, kinds any, first int) (events []apitest.JSON, next string) {
	for more := true; more; {
		page := api.Do(`query($after: ID, $kinds: [EventKind!], $first: Int!) { eventFeed(after: $after, kinds: $kinds, first: $first) {
			nodes { id kind invoice { id } } cursor hasMore } }`, vars{"after": cursor, "kinds": kinds, "first": first}).Get("eventFeed")
		events, cursor, more = append(events, page.List("nodes")...), page.Str("cursor"), page.Str("hasMore") == "true"
	}
	return events, cursor
}

func idsOf(events []apitest.JSON) (ids []string) {
	for _, e := range events {
		ids = append(ids, e.Str("id"))
	}
	return ids
}

// subscribe gives a function that waits for the next event of a subscription.
func subscribe(t *testing.T, api *apitest.API, query string) (next func() apitest.JSON) {
	t.Helper()
	body, _ := json.Marshal(vars{"query": query})
	response, err := api.Open(http.MethodPost, "/graphql", string(body), "Accept", "text/event-stream")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = response.Body.Close() })
	lines := bufio.NewScanner(response.Body)
	return func() apitest.JSON {
		t.Helper()
		defer time.AfterFunc(time.Minute, func() { _ = response.Body.Close() }).Stop()
		for lines.Scan() {
			if data, ok := strings.CutPrefix(lines.Text(), "data: "); ok {
				return apitest.Parse(t, []byte(data))
			}
		}
		t.Fatalf("the stream ended: %v", lines.Err())
		return apitest.JSON{}
	}
}

func TestTheFeedHasEveryInvoiceInOrder(t *testing.T) {
	apitest.Each(t, func(t *testing.T, api *apitest.API) {
		b := trade(t, api)
		all, end := follow(api, "0", nil, 500)
		for _, kind := range []string{"CONTRACT_OPENED", "READING_RECORDED", "LINE_RETURNED", "INVOICE_POSTED", "INVOICE_REVERSED"} {
			if !slices.ContainsFunc(all, func(e apitest.JSON) bool { return e.Str("kind") == kind }) {
				t.Errorf("no event is %s", kind)
			}
		}
		postings, cursor := follow(api, "0", []string{"INVOICE_POSTED", "INVOICE_REVERSED"}, 2)
		for i, e := range postings {
			e.Want("invoice.id", fmt.Sprint(i+1))
		}
		b.Do(`{ invoices { totalCount } }`).Want("invoices.totalCount", fmt.Sprint(len(postings)))
		b.equal(cursor, end)
		b.Do(`{ eventFeed(first: 0) { cursor hasMore } }`).Want("eventFeed", `{"cursor":"0","hasMore":true}`)
		b.Refused("INVALID_INPUT", `{ eventFeed(after: "999999") { cursor } }`).Want("field", "after")
		subscribe(t, api, `subscription { events(after: "999999") { id } }`)().Refusal().Want("field", "after")

		live := subscribe(t, api, `subscription { events(kinds: [PAYMENT_RECORDED]) { summary contract { paid } } }`)
		b.read("EX-2", "210")
		for _, paid := range []string{"5.00", "10.00"} {
			b.pay("R2", `amount: "5"`)
			live().Want("data.events.summary", "Payment of 5.00", "data.events.contract.paid", paid)
		}
	})
}

func TestNoEventIsMissedWhileTwoServersWrite(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, target string) {
		const paymentsEach = 25
		servers := []*apitest.API{apitest.Start(t, target), apitest.Start(t, target)}
		b := setUp(t, servers[0])
		units := []string{"EX-1", "EX-2", "EX-3", "CP-1", "CP-2"}
		for _, unit := range units {
			b.open("R-"+unit, "A", fmt.Sprintf(`lines: [{unitNumber: %q}]`, unit), "")
		}
		_, start := follow(servers[0], "0", nil, 500)
		live := subscribe(t, servers[1], `subscription { events(after: "`+start+`") { id } }`)

		var writers sync.WaitGroup
		for i, unit := range units {
			writers.Go(func() {
				for range paymentsEach {
					answer := servers[i%2].Try(`mutation($id: ID!) { paymentRecord(input: {contractId: $id, amount: "1"}) { userErrors { message } } }`, vars{"id": b.ids["R-"+unit]})
					if answer.Refusal().Exists() {
						t.Error(answer)
					}
				}
			})
		}
		done := make(chan struct{})
		go func() { writers.Wait(); close(done) }()
		var seen []string
		for cursor, writing := start, true; writing; {
			select {
			case <-done:
				writing = false
			default:
			}
			events, next := follow(servers[len(seen)%2], cursor, nil, 3)
			seen, cursor = append(seen, idsOf(events)...), next
		}

		all, _ := follow(servers[0], start, nil, 500)
		if len(all) != paymentsEach*len(units) || !slices.Equal(seen, idsOf(all)) {
			t.Fatalf("read %v while they were written, and %v afterwards", seen, idsOf(all))
		}
		for _, id := range seen {
			live().Want("data.events.id", id)
		}
		b.sumsAreSound()
	})
}
