package server_test

import (
	"net/http"
	"regexp"
	"strings"
	"testing"

	"meterbook/internal/testing/apitest"
	"meterbook/internal/testing/dbtest"
)

func TestAFailedDatabaseShowsInHealthAndLogButNotToClients(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, target string) {
		var log logBuffer
		api := apitest.Start(t, target, log.capture)
		anyone := apitest.NewClient(t, api.URL, "")
		wantStatus(t, anyone.Get("/healthz"), http.StatusOK)
		if err := api.DB.Close(); err != nil {
			t.Fatal(err)
		}
		wantStatus(t, anyone.Get("/healthz"), http.StatusServiceUnavailable)

		for _, got := range []apitest.Response{api.Get("/graphql?query={users{id}}"), signIn(anyone, "owner", password)} {
			id := got.Header.Get("X-Request-Id")
			got.JSON().Want("errors.0.extensions.code", "INTERNAL", "errors.0.extensions.requestId", id)
			if strings.Contains(string(got.Body), "sql") || !regexp.MustCompile(id+`.*sql: database is closed`).MatchString(log.String()) {
				t.Errorf("the client got %s\nand the log %s", got.Body, &log)
			}
		}
		metrics := string(anyone.Get("/metrics").Body)
		for _, want := range []string{
			"meterbook_internal_errors_total 3",
			`meterbook_graphql_root_fields_total{field="users"} 1`,
			`meterbook_http_requests_total{route="GET /healthz",status="503"} 1`,
		} {
			if !strings.Contains(metrics, want) {
				t.Errorf("no %s in the metrics", want)
			}
		}
	})
}

func TestAQueryCanBeAnsweredAsEvents(t *testing.T) {
	got := apitest.Start(t, dbtest.SQLite(t)).Send(http.MethodGet, "/graphql?query={me{role}}", "", "Accept", "text/event-stream")
	if want := ":\n\nevent: next\ndata: {\"data\":{\"me\":{\"role\":\"ADMIN\"}}}\n\nevent: complete\ndata:\n\n"; string(got.Body) != want {
		t.Errorf("got %q", got.Body)
	}
}

func TestAnUploadMustLeadToAVariable(t *testing.T) {
	api := apitest.Start(t, dbtest.SQLite(t))
	for _, path := range []string{"missing", "list.2", "list.-1", "list.0.deeper", "text.0"} {
		api.Upload(me, apitest.Vars{"list": []any{nil}, "text": "x"}, path, "a.csv", nil).Refusal().Want("code", "INVALID_INPUT", "field", "map")
	}
	wantStatus(t, api.Send(http.MethodPost, "/graphql", "--", "Content-Type", "multipart/form-data; boundary=x"), http.StatusBadRequest)
}
