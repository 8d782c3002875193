package server_test

import (
	"io"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"meterbook/db"
	"meterbook/internal/access"
	"meterbook/internal/demo"
	"meterbook/internal/testing/apitest"
	"meterbook/internal/testing/dbtest"
	"meterbook/server"
)

const allEvents = `subscription { events { id } }`

// openStream gives a function that reads the stream to its end, which must be an error and then complete.
func openStream(t *testing.T, client apitest.Client, query, accept string) (lastError func() apitest.JSON) {
	t.Helper()
	response, err := client.Open(http.MethodGet, "/graphql?query="+url.QueryEscape(query), "", "Accept", accept)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = response.Body.Close() })
	return func() apitest.JSON {
		t.Helper()
		defer time.AfterFunc(time.Minute, func() { _ = response.Body.Close() }).Stop()
		body, _ := io.ReadAll(response.Body)
		_, events, _ := strings.Cut(string(body), "event: next\ndata: ")
		result, isComplete := strings.CutSuffix(events, "\n\nevent: complete\ndata:\n\n")
		if !isComplete || response.StatusCode != http.StatusOK || response.Header.Get("Content-Type") != "text/event-stream" {
			t.Fatalf("%s got %s, %s: %q", query, response.Status, response.Header.Get("Content-Type"), body)
		}
		return apitest.Parse(t, []byte(result)).Refusal()
	}
}

func TestAStreamSaysWhyItCannotStartOrGoOn(t *testing.T) {
	target := dbtest.SQLite(t)
	api := apitest.Start(t, target)
	const onlyEvents, anything = "text/event-stream", "application/graphql-response+json, application/json, text/event-stream"
	viewer := api.As(access.RoleViewer)
	openStream(t, viewer, `subscription {`, onlyEvents)().Want("code", "GRAPHQL_PARSE_FAILED")
	openStream(t, viewer, `{ users { id } }`, onlyEvents)().Want("code", "FORBIDDEN")
	openStream(t, viewer, `subscription { events { nothing } }`, anything)().Want("code", "GRAPHQL_VALIDATION_FAILED")
	wantStatus(t, viewer.Send(http.MethodGet, "/graphql?query={nothing}", "", "Accept", anything), http.StatusBadRequest)

	brief := apitest.Start(t, target, func(o *server.Options) { o.SubscriptionAge = 300 * time.Millisecond })
	if message := openStream(t, brief.Client, allEvents, onlyEvents)().Str("message"); !strings.Contains(message, "Subscribe again") {
		t.Errorf("an old subscription is told %q", message)
	}

	if err := demo.Copiers(api.Context(), api.Service, 1, 1, func(int) {}); err != nil {
		t.Fatal(err)
	}
	for range 50 {
		openStream(t, viewer, allEvents, onlyEvents)
	}
	openStream(t, viewer, allEvents, onlyEvents)().Want("code", "LIMIT_EXCEEDED")

	// This is what a running server sees when PostgreSQL is restored under it.
	another := openStream(t, api.Client, allEvents, onlyEvents)
	loseLastEvent := func(tx *db.Tx) error { return tx.Script(`DELETE FROM events WHERE id = (SELECT max(id) FROM events)`) }
	if err := api.DB.Write(t.Context(), loseLastEvent); err != nil {
		t.Fatal(err)
	}
	another().Want("code", "INVALID_INPUT", "field", "after")
}
