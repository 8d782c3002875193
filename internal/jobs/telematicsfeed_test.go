package jobs_test

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"path"
	"strings"
	"sync"
	"testing"
	"time"

	"meterbook/internal/outbound"
	"meterbook/internal/testing/apitest"
	"meterbook/internal/testing/dbtest"
)

const feedSecret = "s3cret-of-the-feed"

// provider is a loopback ISO 15143-3 server. Its next links all point at a path that must never be asked for.
type provider struct {
	url string

	mu      sync.Mutex
	answers map[string]http.HandlerFunc
	asked   []string
}

func newProvider(t *testing.T, signedIn func(*http.Request) bool) *provider {
	p := &provider{}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		p.mu.Lock()
		name := path.Base(r.URL.Path)
		p.asked = append(p.asked, name)
		answer := p.answers[name]
		p.mu.Unlock()
		switch {
		case name != "token" && !signedIn(r):
			http.Error(w, "refused: "+feedSecret, http.StatusUnauthorized)
		case answer == nil:
			http.NotFound(w, r)
		default:
			answer(w, r)
		}
	}))
	t.Cleanup(server.Close)
	p.url = server.URL
	return p
}

func (p *provider) gives(answers map[string]http.HandlerFunc) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.answers, p.asked = answers, nil
}

func (p *provider) wasAsked(t *testing.T, want string) {
	t.Helper()
	p.mu.Lock()
	defer p.mu.Unlock()
	if got := strings.Join(p.asked, " "); got != want {
		t.Errorf("the provider was asked for %q, want %q", got, want)
	}
}

// page lists machines as "unit serial hours day".
func (p *provider) page(hasNext bool, machines ...string) http.HandlerFunc {
	var links string
	if hasNext {
		links = fmt.Sprintf(`{"rel": "next", "href": "%s/linked"}`, p.url)
	}
	entries := make([]string, len(machines))
	for i, machine := range machines {
		f := strings.Fields(machine)
		entries[i] = fmt.Sprintf(`{"EquipmentHeader": {"EquipmentID": %q, "SerialNumber": %q},
			"CumulativeOperatingHours": {"Hour": %s, "datetime": "2026-03-%sT06:00:00Z"}}`, f[0], f[1], f[2], f[3])
	}
	return saying(fmt.Sprintf(`{"Links": [%s], "Equipment": [%s]}`, links, strings.Join(entries, ",")))
}

func saying(body string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		_, _ = io.WriteString(w, body)
	}
}

func trackedYard(t *testing.T, target string) *apitest.API {
	api := apitest.Start(t, target)
	api.SetTime("2026-03-10T12:00:00Z")
	api.Service.SetReach(outbound.Loopback)
	for _, n := range []string{"1", "2", "3"} {
		api.Do(`mutation($unit: String!, $serial: String!) { equipmentCreate(input: {unitNumber: $unit, serial: $serial,
			description: "Excavator", acquiredAt: "2026-01-01T00:00:00Z", meters: [{kind: HOURS, current: "100"}]}) { userErrors { message } } }`,
			apitest.Vars{"unit": "EX-" + n, "serial": "S" + n}).Want("equipmentCreate.userErrors", "[]")
	}
	return api
}

func saveFeed(api *apitest.API, input apitest.Vars) apitest.JSON {
	return api.Try(`mutation($in: TelematicsFeedInput!) { telematicsFeedSave(input: $in) {
		feed { id } userErrors { field } } }`, apitest.Vars{"in": input}).Get("data.telematicsFeedSave")
}

// poll runs what is due at a time, and gives the first feed.
func poll(t *testing.T, api *apitest.API, at string) apitest.JSON {
	t.Helper()
	api.SetTime("2026-03-" + at + ":00Z")
	due, err := api.Service.DueFeeds(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	for _, id := range due {
		if _, err := api.Service.PollFeed(t.Context(), id); err != nil {
			t.Fatal(err)
		}
	}
	return api.Do(`{ telematicsFeeds { lastSuccessAt fault nextPollAt lastBatchId } }`).Get("telematicsFeeds.0")
}

func meters(api *apitest.API) apitest.JSON {
	return api.Do(`{ equipmentList { nodes { meters { id current feedCount { value } } } } }`).Get("equipmentList.nodes")
}

func TestAFeedPostsCleanReadingsOnceAndHoldsTheRest(t *testing.T) {
	t.Parallel()
	dbtest.Each(t, func(t *testing.T, target string) {
		api := trackedYard(t, target)
		p := newProvider(t, func(r *http.Request) bool {
			user, password, _ := r.BasicAuth()
			return user == "yard" && password == feedSecret
		})
		fleet := map[string]http.HandlerFunc{
			"1": p.page(true, "EX-1 S1 120.5 09", "THEIRS X9 7 09"),
			"2": p.page(true, "EX-2 S2 15 08", "EX-3 OTHER 130 09"),
		}
		p.gives(fleet)
		id := saveFeed(api, apitest.Vars{
			"name": "Trackers", "url": p.url + "/Fleet", "signIn": "BASIC", "username": "yard", "secret": "wrong", "postClean": true,
		}).Str("feed.id")
		poll(t, api, "10T12:00").Want("fault", "Page 0 failed: the provider answered 401 Unauthorized. Check the credentials.")
		saveFeed(api, apitest.Vars{"feedId": id, "url": p.url + "/Elsewhere"}).Want("userErrors.0.field", "secret")
		saveFeed(api, apitest.Vars{"feedId": id, "secret": feedSecret})

		p.gives(fleet)
		batch := poll(t, api, "10T12:01").Want("fault", "null", "nextPollAt", "2026-03-10T18:01:00Z").Str("lastBatchId")
		p.wasAsked(t, "0 1 2 3")
		api.Do(`{ readingBatch(id: `+batch+`) { rows { nodes { status } } } }`).
			Want("readingBatch.rows.nodes.*.status", `["POSTED","EXCEPTION","EXCEPTION","WARNING"]`)
		// The tracker of EX-2 was fitted at 100 hours. That of the other serial is not offered at the counter.
		api.Do(`mutation { meterUpdate(input: {meterId: ` + meters(api).Str("1.meters.0.id") + `, trackerOffset: "100"}) { meter { id } }
			readingBatchPost(input: {batchId: ` + batch + `}) { userErrors { message } } }`)
		meters(api).Want("*.meters.0.current", `["120.5","115","100"]`, "1.meters.0.feedCount.value", "115", "2.meters.0.feedCount", "null")

		// Asking early waits out the quarter of an hour, and the same counts make no batch.
		p.gives(fleet)
		api.Do(`mutation { telematicsFeedPoll(input: {feedId: ` + id + `}) { feed { id } } }`)
		poll(t, api, "10T12:15")
		p.wasAsked(t, "")
		poll(t, api, "10T12:16").Want("lastSuccessAt", "2026-03-10T12:16:00Z", "lastBatchId", batch)

		// What came before a 429 counts, and the next poll goes on from that page when the provider allows.
		p.gives(map[string]http.HandlerFunc{
			"1": p.page(true, "EX-1 S1 126 10", "THEIRS X9 9 10"),
			"2": answering(http.StatusTooManyRequests, "Retry-After", "7200"),
		})
		batch = poll(t, api, "11T12:00").Want("lastSuccessAt", "2026-03-10T12:16:00Z", "nextPollAt", "2026-03-11T14:00:00Z").Str("lastBatchId")
		api.Do(`{ readingBatch(id: `+batch+`) { rows { nodes { status } } } }`).Want("readingBatch.rows.nodes.*.status", `["POSTED"]`)
		p.gives(map[string]http.HandlerFunc{"2": p.page(false, "EX-2 S2 19 09")})
		poll(t, api, "11T14:00").Want("fault", "null")
		p.wasAsked(t, "2")
		meters(api).Want("*.meters.0.current", `["126","119","100"]`)

		trail := api.Do(`{ auditTrail { nodes { input } } }`).Str("auditTrail.nodes")
		if strings.Contains(trail, feedSecret) || !strings.Contains(trail, "Trackers") {
			t.Errorf("the audit trail must have the feed but not its secret: %s", trail)
		}
		api.Verify()
	})
}

func TestAFeedFindsTheEndOfAnyProvidersPages(t *testing.T) {
	t.Parallel()
	api := trackedYard(t, dbtest.SQLite(t))
	p := newProvider(t, func(r *http.Request) bool { return r.Header.Get("Authorization") == "Bearer issued" })
	saveFeed(api, apitest.Vars{
		"name": "Trackers", "url": p.url + "/fleet/{page}", "signIn": "OAUTH2", "tokenUrl": p.url + "/token", "username": "yard", "secret": feedSecret,
	})
	token := saying(`{"access_token": "issued", "token_type": "bearer", "expires_in": 3600}`)
	one, two := p.page(true, "EX-1 S1 101 09"), p.page(true, "EX-2 S2 102 09")
	hundred := make([]string, 100)
	for i := range hundred {
		hundred[i] = fmt.Sprintf("T%d X%d 1 09", i, i)
	}
	type pages = map[string]http.HandlerFunc
	for i, c := range []struct {
		pages        pages
		asked, fault string
	}{
		{pages{"0": one, "1": p.page(false, "EX-2 S2 102 09")}, "token 0 1", "null"},
		{pages{"0": one, "1": one, "2": two, "3": two, "4": two}, "token 0 1 2 3", "null"},
		{pages{"0": p.page(false), "1": p.page(false, hundred...), "2": p.page(false)}, "token 0 1 2", "null"},
		{pages{}, "token 0 1", "Page 1 failed: the provider answered 404 Not Found. Check the address."},
		{pages{"0": saying("<html>" + feedSecret + "</html>")}, "token 0",
			"Page 0 failed: the answer is not an ISO 15143-3 fleet snapshot. Check the address."},
		{pages{"0": answering(http.StatusFound, "Location", p.url+"/linked")}, "token 0",
			"Page 0 failed: the provider answered 302 Found. Redirects are not followed: give the address that it points at."},
		{pages{"token": saying(`{"error": "` + feedSecret + `"}`)}, "token token",
			"Signing in failed: the provider answered 200 OK."},
	} {
		if c.pages["token"] == nil {
			c.pages["token"] = token
		}
		p.gives(c.pages)
		poll(t, api, fmt.Sprint(11+i, "T12:00")).Want("fault", c.fault)
		p.wasAsked(t, c.asked)
	}
	// Nothing posts unasked, but the counter is offered the counts.
	meters(api).Want("*.meters.0.current", `["100","100","100"]`, "1.meters.0.feedCount.value", "102")

	api.Service.SetReach(outbound.Public)
	p.gives(pages{"token": token})
	if fault := poll(t, api, "20T12:00").Str("fault"); !strings.Contains(fault, "--allow-private-destinations") {
		t.Errorf("a loopback token address gave %q", fault)
	}
	p.wasAsked(t, "")
	saveFeed(api, apitest.Vars{"name": "Other", "url": p.url, "signIn": "BEARER", "secret": "x"}).Want("userErrors.0.field", "url")
}

func TestAStalledFeedDelaysNoOther(t *testing.T) {
	t.Parallel()
	api := trackedYard(t, dbtest.SQLite(t))
	bearer := func(r *http.Request) bool { return r.Header.Get("Authorization") == "Bearer "+feedSecret }
	stalled, prompt := newProvider(t, bearer), newProvider(t, bearer)
	stalled.gives(map[string]http.HandlerFunc{"1": func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() }})
	prompt.gives(map[string]http.HandlerFunc{"1": prompt.page(false, "EX-1 S1 110 09")})
	for _, p := range []*provider{stalled, prompt} {
		saveFeed(api, apitest.Vars{"name": "Trackers", "url": p.url, "signIn": "BEARER", "secret": feedSecret, "firstPage": 1, "postClean": true})
	}
	api.WorkRuns()
	for giveUp := time.Now().Add(30 * time.Second); meters(api).Str("0.meters.0.current") != "110"; time.Sleep(20 * time.Millisecond) {
		if time.Now().After(giveUp) {
			t.Fatal("the prompt feed's reading was never posted")
		}
	}
	api.Do(`{ telematicsFeeds { lastSuccessAt } }`).Want("telematicsFeeds.*.lastSuccessAt", `[null,"2026-03-10T12:00:00Z"]`)
	prompt.wasAsked(t, "1")
}
