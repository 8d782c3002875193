package mailer_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"meterbook/internal/rental"
	"meterbook/internal/testing/apitest"
)

const (
	account = "/customer/api/account"
	ask     = `mutation($in: ReadingRequestsSendInput! = {}) { readingRequestsSend(input: $in) { round { queued noAddress alreadySent }` + refusals + `} }`
)

func (d *dealer) newLink(customer string) (id, token string) {
	link := d.Do(`mutation($in: CustomerLinkCreateInput!) { customerLinkCreate(input: $in) { link { id url }`+refusals+`} }`,
		input(apitest.Vars{"customerId": customer, "days": 1})).Get("customerLinkCreate.link")
	_, token, _ = strings.Cut(link.Str("url"), "#")
	return link.Str("id"), token
}

func give(holder apitest.Client, meter, value string, checked bool) apitest.Response {
	return holder.Send(http.MethodPost, "/customer/api/readings",
		fmt.Sprintf(`{"readings": [{"meterId": %q, "value": %q, "checked": %t}]}`, meter, value, checked))
}

func TestALinkOpensItsOwnCustomersRecordsUntilItEnds(t *testing.T) {
	t.Parallel()
	apitest.Each(t, func(t *testing.T, api *apitest.API) {
		d := newDealer(t, api)
		api.Bill(rental.BillingRunStartInput{})
		id, token := d.newLink(d.first)
		_, othersToken := d.newLink(d.last)
		own, other := d.holder(token), d.holder(othersToken)
		status := func(want int, got apitest.Response) {
			t.Helper()
			if got.Status != want {
				t.Errorf("status %d, want %d: %.200s", got.Status, want, got.Body)
			}
		}

		clerks := d.Do(`{ invoice(id: 1) { total charges { amount steps { label formula value } } } }`).Get("invoice")
		shown := own.Get("/customer/api/invoices/1").JSON()
		for _, path := range []string{"total", "charges.*.amount", "charges.*.steps.*.label", "charges.*.steps.*.formula", "charges.*.steps.*.value"} {
			shown.Want(path, clerks.Str(path))
		}
		status(http.StatusOK, own.Get("/customer/api/invoices/1/pdf"))

		other.Get(account).JSON().Want("invoices.*.number", `["INV-000006"]`)
		status(http.StatusNotFound, other.Get("/customer/api/invoices/1/pdf"))
		other.Get("/customer/api/invoices/1").JSON().Want("errors", other.Get("/customer/api/invoices/99").JSON().Str("errors"))
		status(http.StatusNotFound, give(other, own.Get(account).JSON().Str("meters.0.id"), "999999", true))
		d.Do(`{ readingBatches { nodes { id } } }`).Want("readingBatches.nodes", "[]")
		status(http.StatusUnauthorized, own.Get("/invoices/1/pdf"))
		status(http.StatusUnauthorized, own.Send(http.MethodPost, "/graphql", `{"query": "{ me { name } }"}`))
		status(http.StatusUnauthorized, d.Get(account))

		const revoke = `mutation($in: CustomerLinkRevokeInput!) { customerLinkRevoke(input: $in) { customer { links { id } }` + refusals + `} }`
		d.Refused("NOT_FOUND", revoke, input(apitest.Vars{"customerId": d.last, "linkId": id}))
		d.Do(revoke, input(apitest.Vars{"customerId": d.first})).Want("customerLinkRevoke.customer.links", "[]")
		status(http.StatusUnauthorized, own.Get(account))
		status(http.StatusOK, other.Get(account))
		d.SetTime("2026-06-16T15:00:00Z")
		status(http.StatusUnauthorized, other.Get(account))
	})
}

func TestMissingReadingsAreAskedForOnceAndRemindedOnce(t *testing.T) {
	t.Parallel()
	apitest.Each(t, func(t *testing.T, api *apitest.API) {
		d := newDealer(t, api)
		api.Bill(rental.BillingRunStartInput{})
		d.Do(setMail, input(apitest.Vars{"askDaysBefore": 2}))
		d.SetTime("2026-07-12T15:00:00Z")
		d.deliverNone()
		d.Refused("INVALID_INPUT", ask, input(apitest.Vars{"through": "2026-08-15"}))
		d.SetTime("2026-07-13T15:00:00Z")
		holder := d.holder(d.deliverOne("Jul 15, 2026", "CP-000001 Mono", "CP-000005 Colour").Token())
		d.deliverNone()
		d.setAddress(d.last, "accounts@last.example")
		d.Do(ask, input(apitest.Vars{"through": "2026-07-15"})).Get("readingRequestsSend.round").Want("queued", "1", "alreadySent", "1")
		prompt := d.holder(d.deliverOne("CP-000006").Token())
		for _, m := range prompt.Get(account).JSON().List("meters") {
			give(prompt, m.Str("id"), m.Str("lastCount"), false).JSON().Want("doubts", "[]")
		}

		meter := holder.Get(account).JSON().Get("meters.0").Want("unitNumber", "CP-000001", "name", "Mono", "wanted", "true")
		for _, wrong := range []string{"1", "-5", "1e9", "99999.5", "ten"} {
			give(holder, meter.Str("id"), wrong, true).JSON().Want("doubts.*.unlikely", "[false]")
		}
		give(holder, meter.Str("id"), "900000", false).JSON().Want("doubts.*.unlikely", "[true]")
		give(holder, meter.Str("id"), "900000", true).JSON().Want("doubts", "[]")
		const batches = `{ readingBatches { nodes { id status rows { nodes { status } } } } }`
		d.Do(batches).Want("readingBatches.nodes.*.status", `["PENDING"]`, "readingBatches.nodes.0.rows.nodes.*.status", `["READY","READY","WARNING"]`)
		give(holder, meter.Str("id"), "15000", false).JSON().Want("doubts", "[]")
		batch := d.Do(batches).Get("readingBatches.nodes.0").Want("rows.nodes.*.status", `["READY","READY","DROPPED","READY"]`)
		holder.Get(account).JSON().Get("meters.0").Want("lastCount", meter.Str("lastCount"), "pending", "15000", "wanted", "false")

		d.SetTime("2026-07-16T15:00:00Z")
		if reminder := d.deliverOne("reminder", "CP-000001 Colour"); strings.Contains(reminder.Text, "CP-000001 Mono") {
			t.Errorf("the reminder asks for a reading that was given:\n%s", reminder.Text)
		}
		d.Do(ask, input(apitest.Vars{"customerId": d.first}))
		d.deliverOne("request")
		d.SetTime("2026-07-25T15:00:00Z")
		d.deliverNone()

		d.Do(`mutation($in: ReadingBatchPostInput!) { readingBatchPost(input: $in) {`+refusals+`} }`, input(apitest.Vars{"batchId": batch.Str("id")}))
		d.Do(`{ equipment(unitNumber: "CP-000001") { meters { readings(first: 1) { nodes { value source } } } } }`).
			Get("equipment.meters.0.readings.nodes.0").Want("value", "15000", "source", "CUSTOMER")
		if run := api.Bill(rental.BillingRunStartInput{}); run.InvoiceCount != 1 {
			t.Errorf("%d invoices, want that of the customer who gave every reading", run.InvoiceCount)
		}
		api.Verify()
	})
}
