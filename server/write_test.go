package server_test

import (
	"strings"
	"sync"
	"testing"

	"meterbook/internal/access"
	"meterbook/internal/testing/apitest"
)

const createKey = `mutation($name: String!, $key: String) {
	apiKeyCreate(input: {name: $name, role: VIEWER}, idempotencyKey: $key) { apiKey { id } secret userErrors { field code } } }`

func TestRetriesAtOnceWriteOnceAndGetOneAnswer(t *testing.T) {
	apitest.Each(t, func(t *testing.T, api *apitest.API) {
		answers := make([]apitest.JSON, 8)
		var clients sync.WaitGroup
		for i := range answers {
			clients.Go(func() { answers[i] = api.Try(createKey, apitest.Vars{"name": "feed", "key": "one"}) })
		}
		clients.Wait()
		secrets := 0
		for _, answer := range answers {
			answer.Want("data.apiKeyCreate.apiKey.id", "1")
			if answer.Get("data.apiKeyCreate.secret").Exists() {
				secrets++
			}
		}
		if secrets != 1 {
			t.Errorf("the secret was shown %d times", secrets)
		}
		api.Do(`{ auditTrail { nodes { action } } }`).Want("auditTrail.nodes.*.action", `["apiKeyCreate"]`)

		api.Refused("IDEMPOTENCY_KEY_REUSED", createKey, apitest.Vars{"name": "other", "key": "one"}).Want("field", "idempotencyKey")
		api.Refused("INVALID_INPUT", createKey, apitest.Vars{"name": "other", "key": ""})
		api.As(access.RoleAdmin).Do(createKey, apitest.Vars{"name": "another actor's", "key": "one"})

		api.Refused("TAKEN", createKey, apitest.Vars{"name": "Feed", "key": "two"})
		api.Do(createKey, apitest.Vars{"name": "a refusal frees its key", "key": "two"})
	})
}

func TestARevokedKeyStopsAtOnce(t *testing.T) {
	apitest.Each(t, func(t *testing.T, api *apitest.API) {
		api.SetTime("2026-06-01T08:00:00Z")
		client := api.As(access.RoleViewer)
		client.Do(me)
		api.Do(`mutation { apiKeyRevoke(input: {id: 1}) { apiKey { revokedAt } } }`).Want("apiKeyRevoke.apiKey.revokedAt", "2026-06-01T08:00:00Z")
		client.Refused("UNAUTHENTICATED", me)
	})
}

func TestTheAuditTrailSaysWhoDidWhatAndWhen(t *testing.T) {
	apitest.Each(t, func(t *testing.T, api *apitest.API) {
		for _, day := range []string{"01", "02", "03"} {
			api.SetTime("2026-06-" + day + "T08:00:00Z")
			addUser(api, "user"+day, "VIEWER")
		}
		const trail = `query($filter: AuditFilter, $after: String) { auditTrail(filter: $filter, first: 2, after: $after) {
			nodes { at actor action subject input } pageInfo { hasNextPage endCursor } } }`
		page := api.Do(trail).Get("auditTrail").Want("nodes.*.subject", `["user user03","user user02"]`, "pageInfo.hasNextPage", "true")
		api.Do(trail, apitest.Vars{"after": page.Str("pageInfo.endCursor")}).Get("auditTrail").Want("pageInfo.hasNextPage", "false",
			"nodes.0.at", "2026-06-01T08:00:00Z", "nodes.0.actor", "key:ADMIN", "nodes.0.action", "userCreate", "nodes.0.input", `{"username":"user01","role":"VIEWER"}`)
		api.Do(trail, apitest.Vars{"filter": apitest.Vars{"actor": "key:ADMIN", "from": "2026-06-02T08:00:00Z", "to": "2026-06-03T08:00:00Z"}}).
			Want("auditTrail.nodes.*.subject", `["user user02"]`)
		api.Do(trail, apitest.Vars{"filter": apitest.Vars{"overridesOnly": true}}).Want("auditTrail.nodes", "[]")
		api.Refused("INVALID_INPUT", trail, apitest.Vars{"after": "x"}).Want("field", "after")
	})
}

func TestAConfirmedWarningIsInTheAuditTrail(t *testing.T) {
	apitest.Each(t, func(t *testing.T, api *apitest.API) {
		api.SetTime("2026-06-01T08:00:00Z")
		api.Do(`mutation { equipmentCreate(input: {unitNumber: "EX-1", meters: [{kind: HOURS}]}) { userErrors { code message } } }`)
		api.Do(`mutation { readingRecord(input: {unitNumber: "EX-1", value: 1}) { userErrors { code message } } }`)
		api.SetTime("2026-06-02T08:00:00Z")
		const record = `mutation($confirm: Boolean!) { readingRecord(input: {unitNumber: "EX-1", value: 90, confirm: $confirm}) { userErrors { code message } } }`
		clerk := api.As(access.RoleCounter)
		warned := clerk.Refused("NEEDS_CONFIRMATION", record, apitest.Vars{"confirm": false}).Str("message")
		clerk.Do(record, apitest.Vars{"confirm": true})
		trail := api.Do(`{ auditTrail(filter: {overridesOnly: true}) { nodes { actor action overrides } } }`).Get("auditTrail.nodes").
			Want("*.action", `["readingRecord"]`, "0.actor", clerk.Do(me).Str("me.name"))
		if override := trail.Str("0.overrides.0"); override == "" || !strings.Contains(warned, override) {
			t.Errorf("the clerk was told %q, and the trail has %q", warned, override)
		}
	})
}

func TestIdempotencyKeysAreForgottenByAgeAndCount(t *testing.T) {
	apitest.Each(t, func(t *testing.T, api *apitest.API) {
		const create = `mutation($name: String!, $key: String) { customerCreate(input: {name: $name}, idempotencyKey: $key) { userErrors { code } } }`
		other := api.As("COUNTER")
		use := func(client apitest.Client, day, key string) {
			api.SetTime(day + "T12:00:00Z")
			client.Do(create, apitest.Vars{"name": "First " + key, "key": key})
		}
		use(other, "2026-01-01", "old")
		use(other, "2026-01-03", "young")
		use(api.Client, "2026-03-01", "third last")
		use(api.Client, "2026-03-02", "second last")
		use(api.Client, "2026-04-02", "last") // 91 days after the first
		if err := api.Service.ForgetOldKeys(t.Context(), 2); err != nil {
			t.Fatal(err)
		}
		other.Do(create, apitest.Vars{"name": "Again", "key": "old"})
		other.Refused("IDEMPOTENCY_KEY_REUSED", create, apitest.Vars{"name": "Again", "key": "young"})
		api.Do(create, apitest.Vars{"name": "Once more", "key": "third last"})
		api.Refused("IDEMPOTENCY_KEY_REUSED", create, apitest.Vars{"name": "Again", "key": "second last"})
	})
}
