package jobs_test

import (
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	standardwebhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"

	"meterbook/internal/outbound"
	"meterbook/internal/rental"
	"meterbook/internal/testing/apitest"
	"meterbook/internal/testing/dbtest"
)

// receiver is a loopback server with a webhook of its own.
type receiver struct {
	t          *testing.T
	api        *apitest.API
	id, secret string

	mu       sync.Mutex
	answer   http.HandlerFunc
	requests []received
}

type received struct {
	header http.Header
	body   []byte
}

func newReceiver(t *testing.T, api *apitest.API, answer http.HandlerFunc, kinds ...string) *receiver {
	r := &receiver{t: t, api: api, answer: answer}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, request *http.Request) {
		body, _ := io.ReadAll(request.Body)
		r.mu.Lock()
		r.requests = append(r.requests, received{request.Header, body})
		answer := r.answer
		r.mu.Unlock()
		answer(w, request)
	}))
	t.Cleanup(server.Close)
	const create = `mutation($in: WebhookCreateInput!, $key: String) {
		webhookCreate(input: $in, idempotencyKey: $key) { secret webhook { id } userErrors { message } } }`
	vars := apitest.Vars{"in": apitest.Vars{"url": server.URL, "kinds": kinds}, "key": server.URL}
	made := api.Do(create, vars).Get("webhookCreate")
	r.id, r.secret = made.Str("webhook.id"), made.Str("secret")
	if api.Do(create, vars).Want("webhookCreate.webhook.id", r.id).Get("webhookCreate.secret").Exists() {
		t.Error("a retry showed the secret again")
	}
	return r
}

func answering(status int, headers ...string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		for pair := range slices.Chunk(headers, 2) {
			w.Header().Set(pair[0], pair[1])
		}
		w.WriteHeader(status)
	}
}

func (r *receiver) recover() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.answer = answering(http.StatusNoContent)
}

func (r *receiver) do(mutation, fields string) apitest.JSON {
	r.t.Helper()
	return r.api.Do(`mutation { ` + mutation + `(input: {webhookId: ` + r.id + `, ` + fields + `}) { userErrors { message } } }`)
}

// await gives the webhook once a field has a value.
func (r *receiver) await(path, value string) apitest.JSON {
	r.t.Helper()
	for deadline := time.Now().Add(30 * time.Second); ; time.Sleep(30 * time.Millisecond) {
		hook := r.api.Do(`{ webhook(id: ` + r.id + `) { status fault failures waitingCount nextAttemptAt pausedBecause nextEvent { id }
			deliveries { totalCount nodes { attempt httpStatus event { id } } } } }`).Get("webhook")
		if hook.Str(path) == value {
			return hook
		}
		if time.Now().After(deadline) {
			r.t.Fatalf("%s never became %s: %s", path, value, hook)
		}
	}
}

// got checks the requests since it was last called: their events, in order, and their signatures.
func (r *receiver) got(events ...string) {
	r.t.Helper()
	r.mu.Lock()
	defer r.mu.Unlock()
	verifier, err := standardwebhooks.NewWebhook(r.secret)
	if err != nil {
		r.t.Fatal(err)
	}
	var ids []string
	for _, request := range r.requests {
		id := apitest.Parse(r.t, request.body).Str("data.id")
		ids = append(ids, id)
		if err := verifier.Verify(request.body, request.header); err != nil || request.header.Get("Webhook-Id") != "evt_"+id {
			r.t.Errorf("event %s came with %v: %v", id, request.header, err)
		}
	}
	if !slices.Equal(ids, events) {
		r.t.Errorf("webhook %s got %v, want %v", r.id, ids, events)
	}
	r.requests = nil
}

func feedAfter(api *apitest.API, cursor, kinds string) (ids []string) {
	for _, event := range api.Do(`{ eventFeed(after: ` + cursor + `, kinds: ` + kinds + `) { nodes { id } } }`).List("eventFeed.nodes") {
		ids = append(ids, event.Str("id"))
	}
	return ids
}

func TestWebhooksGetTheFeedInOrderWhateverTheOthersDo(t *testing.T) {
	t.Parallel()
	dbtest.Each(t, func(t *testing.T, target string) {
		api, other := apitest.Start(t, target), apitest.Start(t, target)
		setTime := func(text string) {
			api.SetTime(text)
			other.SetTime(text)
		}
		setTime(today)
		copiers(t, api, 3)
		api.Service.SetReach(outbound.Loopback)
		other.Service.SetReach(outbound.Loopback)
		hung := newReceiver(t, api, func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() })
		healthy := newReceiver(t, api, func(w http.ResponseWriter, _ *http.Request) { _, _ = w.Write(make([]byte, 1<<20)) })
		failing := newReceiver(t, api, answering(http.StatusTooManyRequests, "Retry-After", "120"), "INVOICE_POSTED")
		moved := newReceiver(t, api, answering(http.StatusTemporaryRedirect, "Location", "/elsewhere"))
		gone := newReceiver(t, api, answering(http.StatusGone))
		api.WorkRuns()
		other.WorkRuns()

		before := api.Do(`{ eventFeed { cursor } }`).Str("eventFeed.cursor")
		// The database refuses the last step of this posting, so its events are rolled back.
		alter(t, api, `ALTER TABLE audit_entries RENAME TO set_aside`)
		api.Refused("INTERNAL", `mutation { contractBill(input: {contractId: `+contractID(api, "C-000001")+`}) { userErrors { message } } }`)
		alter(t, api, `ALTER TABLE set_aside RENAME TO audit_entries`)
		api.Bill(rental.BillingRunStartInput{})
		all, posted := feedAfter(api, before, "null"), feedAfter(api, before, "[INVOICE_POSTED]")
		if len(posted) != 3 {
			t.Fatalf("invoices posted: %v", posted)
		}
		healthy.await("waitingCount", "0").Want("status", "ACTIVE")
		healthy.got(all...)
		gone.await("status", "PAUSED").Want("pausedBecause", "The receiver answered 410 Gone.")
		moved.await("status", "FAILING").Want("nextAttemptAt", "2026-06-15T15:00:02Z", "deliveries.nodes.*.httpStatus", "[307]")
		moved.got(all[0])
		failing.await("status", "FAILING").Want("nextAttemptAt", "2026-06-15T15:02:00Z", "waitingCount", "3", "nextEvent.id", posted[0])
		hung.await("deliveries.totalCount", "0")

		setTime("2026-06-15T15:02:00Z")
		// The old secret signs for a day more, so the receiver's check goes on passing.
		healthy.do("webhookSecretRotate", "")
		healthy.do("webhookReplay", "eventId: "+all[0])
		moved.await("failures", "2").Want("nextAttemptAt", "2026-06-15T15:02:04Z")
		failing.await("failures", "2").Want("deliveries.nodes.*.attempt", "[2,1]")
		failing.got(posted[0], posted[0])
		healthy.await("waitingCount", "0")
		healthy.got(all[0])

		healthy.secret = api.Do(`mutation { webhookSecretRotate(input: {webhookId: ` + healthy.id + `, keepOld: false}) { secret } }`).
			Str("webhookSecretRotate.secret")
		healthy.do("webhookReplay", "andLater: true, eventId: "+all[1])
		failing.recover()
		api.Refused("WRONG_STATUS", `mutation { webhookSkip(input: {webhookId: `+failing.id+`, eventId: `+posted[1]+`}) { userErrors { code } } }`)
		failing.do("webhookSkip", "eventId: "+posted[0])
		gone.recover()
		gone.do("webhookUpdate", "paused: false")
		healthy.await("waitingCount", "0")
		healthy.got(all[1:]...)
		failing.await("waitingCount", "0").Want("status", "ACTIVE")
		failing.got(posted[1:]...)
		gone.await("waitingCount", "0")
		gone.got(append(all[:1:1], all...)...)
		setTime("2026-06-18T15:00:00Z")
		moved.await("status", "PAUSED").Want("pausedBecause", "Every attempt failed for three days.")

		if trail := api.Do(`{ auditTrail(first: 500) { nodes { action input } } }`).String(); strings.Contains(trail, "whsec_") {
			t.Errorf("a secret is in the audit trail: %s", trail)
		}
	})
}

func TestAWebhookIsRefusedAPrivateAddressWhenTypedAndWhenDialled(t *testing.T) {
	t.Parallel()
	api := apitest.Start(t, dbtest.SQLite(t))
	copiers(t, api, 1)
	for _, url := range []string{"", "books", "http://127.0.0.1:1/"} {
		api.Refused("INVALID_INPUT", `mutation($url: String!) { webhookCreate(input: {url: $url}) { userErrors { code field } } }`,
			apitest.Vars{"url": url}).Want("field", "url")
	}
	api.Service.SetReach(outbound.Loopback)
	local := newReceiver(t, api, answering(http.StatusOK))
	api.Service.SetReach(outbound.Public)
	api.Bill(rental.BillingRunStartInput{})
	api.WorkRuns()
	if fault := local.await("status", "FAILING").Str("fault"); !strings.Contains(fault, "--allow-private-destinations") {
		t.Errorf("the fault is %q", fault)
	}
	local.got()
}
