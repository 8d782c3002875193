package server_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"meterbook/db"
	"meterbook/internal/access"
	"meterbook/internal/testing/apitest"
	"meterbook/internal/testing/dbtest"
	"meterbook/server"
)

// numbered repeats a format, which is given each number and the next.
func numbered(format string, count int) string {
	var text strings.Builder
	for i := range count {
		fmt.Fprintf(&text, format+"%.0[2]s ", i, "", i+1)
	}
	return text.String()
}

func TestOversizedQueriesAreRefusedBeforeTheyRun(t *testing.T) {
	api := apitest.Start(t, dbtest.SQLite(t))
	for says, query := range map[string]string{
		"longer than":     me + strings.Repeat(" ", 256<<10),
		"tokens":          `{ me(x: [` + strings.Repeat("1 ", 15_000) + `]) }`,
		"nested":          `{ __type(name: "Query") {` + strings.Repeat("ofType {", 19) + "name" + strings.Repeat("}", 21),
		"aliases":         `{` + numbered(`a%[1]d: __typename`, 201) + `}`,
		"selects more":    `{ ...f0 }` + numbered(`fragment f%[1]d on Query { ...f%[3]d ...f%[3]d }`, 100) + `fragment f100 on Query { __typename }`,
		"200 fragments":   `{ __typename }` + numbered(`fragment f%[1]d on Query { __typename }`, 201),
		"names the field": `{ __typename } fragment unused on Query {` + strings.Repeat("__typename ", 301) + `}`,
		"A page holds":    `{ auditTrail(first: 501) { nodes { id } } }`,
		"could cost":      `{` + numbered(`a%[1]d: auditTrail(first: 500) { nodes { ...E ...E ...E } }`, 30) + `} fragment E on AuditEntry { id at actor action subject input overrides }`,
	} {
		before := api.DB.Statements()
		if message := api.Refused("LIMIT_EXCEEDED", query).Str("message"); !strings.Contains(message, says) {
			t.Errorf("want %q in: %s", says, message)
		}
		if api.DB.Statements() != before {
			t.Errorf("the query refused with %q ran", says)
		}
	}
	api.Do(`{` + numbered(`a%[1]d: __typename`, 200) + `}`)
	api.Refused("GRAPHQL_VALIDATION_FAILED", `{ ...f } fragment f on Query { ...f }`)

	const page = `query($n: Int!) { auditTrail(first: $n) { nodes { id } } }`
	api.Do(page, apitest.Vars{"n": 500})
	api.Refused("LIMIT_EXCEEDED", page, apitest.Vars{"n": 501}).Want("field", "first")
	api.Refused("INVALID_INPUT", page, apitest.Vars{"n": -1}).Want("field", "first")
}

func TestAnAnswerFarBeyondItsEstimateIsStopped(t *testing.T) {
	api := apitest.Start(t, dbtest.SQLite(t))
	if err := api.DB.Write(t.Context(), func(tx *db.Tx) error {
		return tx.AddAuditEntry(access.AuditEntry{Overrides: strings.Fields(strings.Repeat("warning ", 30_000))})
	}); err != nil {
		t.Fatal(err)
	}
	lists := func(count int) string {
		return `{ auditTrail { nodes {` + numbered(`a%[1]d: overrides`, count) + `} } }`
	}
	api.Do(lists(2))
	if message := api.Refused("LIMIT_EXCEEDED", lists(20)).Str("message"); !strings.Contains(message, "The answer would hold") {
		t.Error(message)
	}
}

func TestALargeBodyIsRefused(t *testing.T) {
	api := apitest.Start(t, dbtest.SQLite(t))
	body := `{"query":"{__typename}","variables":{"x":"` + strings.Repeat("x", 4<<20) + `"}}`
	api.HTTP.Transport.(*http.Transport).ExpectContinueTimeout = time.Minute
	wantStatus(t, api.Send(http.MethodPost, "/graphql", body, "Expect", "100-continue"), http.StatusRequestEntityTooLarge).JSON().Refusal().Want("code", "LIMIT_EXCEEDED")
	wantStatus(t, signIn(api.Client, "owner", strings.Repeat("x", 9000)), http.StatusRequestEntityTooLarge)
}

func TestEachKeyHasItsOwnRate(t *testing.T) {
	api := apitest.Start(t, dbtest.SQLite(t), func(o *server.Options) { o.RateLimit = 1 })
	answered, last := 0, apitest.Response{}
	for ; answered < 100; answered++ {
		if last = api.Get("/graphql?query={__typename}"); last.Status != http.StatusOK {
			break
		}
	}
	if answered < 5 || last.Status != http.StatusTooManyRequests || last.Header.Get("Retry-After") == "" {
		t.Errorf("after %d requests: %d %s", answered, last.Status, last.Body)
	}
	api.As(access.RoleViewer).Do(me)
}

func TestARequestThatWaitsTooLongIsRefusedAndWritesNothing(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, target string) {
		api := apitest.Start(t, target, func(o *server.Options) { o.Timeout = 200 * time.Millisecond })
		if err := api.DB.Write(t.Context(), func(tx *db.Tx) error {
			_, err := tx.ClaimKey("key:ADMIN", "held", "", 0)
			api.Refused("LIMIT_EXCEEDED", createKey, apitest.Vars{"name": "late", "key": "held"})
			return err
		}); err != nil {
			t.Fatal(err)
		}
		if keys, err := api.Service.APIKeys(t.Context()); len(keys) > 0 || err != nil {
			t.Errorf("got %v, %v", keys, err)
		}
	})
}
