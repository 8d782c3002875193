package batch_test

import (
	"testing"

	"meterbook/internal/testing/apitest"
)

func TestKeyedBatchWithAnExchangeAndACredit(t *testing.T) {
	eachOffice(t, func(o office) {
		colour := o.unit("CP-101").Str("meters.1.id")
		b := o.act("readingBatchCreate", `name: "March", rows: [
			{unitNumber: "qx7001", meter: "B/W", value: 2000, readOn: "2026-03-14"},
			{meterId: `+colour+`, value: 8310, credit: 10, readOn: "2026-03-14"},
			{meterId: 99999, value: 1}]`).
			Want("rows.nodes.*.problem", `["LOWER_READING",null,"UNKNOWN_METER"]`, "rows.nodes.1.equipmentText", "CP-101", "rows.nodes.1.running.calculation.net", "26.00")
		id := "batchId: " + b.Str("id")
		// (119,000 − 114,000) + (2,000 − 100) = 6,900 used; less 4,000 and 500 credits, at 0.009.
		o.act("readingBatchEdit", id+`, drop: [3], change: [{position: 1, reason: NEW_METER, meterOutEnd: 119000, meterInStart: 100}],
			add: [{unitNumber: "EX-1001", value: 1190}]`).
			Want("rows.nodes.*.status", `["READY","READY","DROPPED","READY"]`, "rows.nodes.0.usage", "6900", "rows.nodes.0.running.calculation.net", "21.60")
		o.Refused("NOT_FOUND", action("readingBatchEdit", id+", confirm: [9]")).Want("field", "confirm.0")
		o.Refused("INVALID_INPUT", action("readingBatchEdit", id+`, add: [{unitNumber: "EX-1001", value: -1}]`)).Want("field", "add.0.value")

		post := `mutation { readingBatchPost(input: {` + id + `}, idempotencyKey: "once") { batch { status counts { posted } } userErrors { message } } }`
		for range 2 {
			o.Do(post).Want("readingBatchPost.batch", `{"counts":{"posted":3},"status":"POSTED"}`)
		}
		o.same("the invoice with its base charge of 95.00", o.bill("M-2041"), `["142.60"]`)
	})
}

func TestTheEditListShowsUndersAvailable(t *testing.T) {
	eachOffice(t, func(o office) {
		o.Do(`mutation { ratePlanCreate(input: {name: "Minimum", plan: {price: {minimumVolume: {minimum: 1000, rate: "0.01", clawback: AUC}}}}) { userErrors { message } } }`)
		o.moveIn("Unit Number,Meter Kind\nP-1,pages",
			"Contract,Customer,Kind,Start Date,Billed Through,Unit,Rate Plan,Last Billed Reading,Unders\nV-1,1001,recurring,2026-01-15,2026-02-14,P-1,Minimum,700,300")
		// 1,500 used at 0.01, less the 300 unders that were already paid for.
		o.act("readingBatchCreate", `rows: [{unitNumber: "P-1", value: 2200, readOn: "2026-03-14"}]`).
			Want("rows.nodes.0.running.undersAvailable", "300", "rows.nodes.0.running.calculation.net", "12.00")
	})
}

func TestPostingChecksAgainAndDiscardingKeepsWhatIsPosted(t *testing.T) {
	eachOffice(t, func(o office) {
		const rows = `rows: [{unitNumber: "EX-1001", value: 1190, readOn: "2026-03-19"}, {unitNumber: "CP-102", value: 52000}]`
		unposted := "batchId: " + o.act("readingBatchCreate", rows).Str("id")
		o.act("readingBatchDiscard", unposted).Want("status", "DISCARDED", "counts.dropped", "2", "rows.nodes.*.status", `["DROPPED","DROPPED"]`)
		o.Refused("WRONG_STATUS", action("readingBatchPost", unposted))

		b := o.act("readingBatchCreate", rows).Want("counts.ready", "2")
		o.Do(`mutation { readingRecord(input: {unitNumber: "EX-1001", value: 1195, readAt: "2026-03-01T08:00:00Z"}) { userErrors { message } } }`)
		o.act("readingBatchPost", "batchId: "+b.Str("id")).Want("status", "PARTLY_POSTED", "rows.nodes.*.problem", `["LOWER_READING",null]`)
		o.act("readingBatchDiscard", "batchId: "+b.Str("id")).Want("status", "POSTED", "rows.nodes.*.status", `["DROPPED","POSTED"]`)

		const page = `query($id: ID!, $after: String) { readingBatch(id: $id) { rows(first: 1, after: $after) { nodes { position } pageInfo { hasNextPage endCursor } } } }`
		first := o.Do(page, apitest.Vars{"id": b.Str("id")}).Get("readingBatch.rows").Want("nodes.0.position", "1", "pageInfo.hasNextPage", "true")
		o.Do(page, apitest.Vars{"id": b.Str("id"), "after": first.Str("pageInfo.endCursor")}).Get("readingBatch.rows").
			Want("nodes.0.position", "2", "pageInfo.hasNextPage", "false")
	})
}
