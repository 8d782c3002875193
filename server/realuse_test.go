package server_test

import (
	"fmt"
	"testing"

	"meterbook/internal/testing/apitest"
	"meterbook/internal/testing/dbtest"
)

const invoiceInFull = ` fragment Full on Invoice {
	id number issuedOn dueOn subtotal tax total balanceDue
	lines { position kind description detail quantity rate amount tax equipment { unitNumber serial } }
	charges { description amount meterCalculation { meterOut meterIn used included charged rate net
		lines { kind description quantity rate amount } steps { kind label formula value } } }
}`

func TestTheLimitsLeaveRealUseAlone(t *testing.T) {
	dbtest.Long(t)
	const units = 300
	api := apitest.Start(t, dbtest.SQLite(t))
	api.SetTime("2026-06-01T08:00:00Z")
	class := api.Do(`mutation { productClassCreate(input: {code: "EX", name: "Excavator", terms: {
		rates: [{unit: DAY, price: 100, allowances: [{kind: HOURS, included: 8}]}], meters: [{price: {perUnit: 10}}]
	}}) { productClass { id } userErrors { code message } } }`).Str("productClassCreate.productClass.id")
	customer := api.Do(`mutation { customerCreate(input: {name: "Sample Works"}) { customer { id } } }`).Str("customerCreate.customer.id")
	var out, back []apitest.Vars
	for i := range units {
		unit := fmt.Sprint("EX-", i)
		api.Do(`mutation($in: EquipmentInput!) { equipmentCreate(input: $in) { userErrors { code message } } }`,
			apitest.Vars{"in": apitest.Vars{"unitNumber": unit, "productClassId": class, "meters": []apitest.Vars{{"kind": "HOURS"}}}})
		out, back = append(out, apitest.Vars{"unitNumber": unit}), append(back, apitest.Vars{"unitNumber": unit, "meterIn": 11})
	}
	contract := api.Do(`mutation($in: ContractInput!) { contractCreate(input: $in) { contract { id } userErrors { code message } } }`,
		apitest.Vars{"in": apitest.Vars{"customerId": customer, "lines": out}}).Str("contractCreate.contract.id")
	api.Do(`mutation { contractOpen(input: {contractId: ` + contract + `}) { userErrors { code message } } }`)
	api.SetTime("2026-06-02T08:00:00Z")

	invoice := api.Do(`mutation($in: ReturnInput!) { rentalReturn(input: $in) { return { invoice { ...Full } } userErrors { code message } } }`+invoiceInFull,
		apitest.Vars{"in": apitest.Vars{"lines": back}}).Get("rentalReturn.return.invoice").Want("total", "39000.00")
	if got := len(invoice.List("charges")); got != 2*units {
		t.Errorf("the invoice has %d charges", got)
	}

	const page = `contracts(first: %d) { edges { cursor node { id number status balanceDue customer { id name }
		lines { id description equipment { unitNumber meters { name ltd } } meters { name meterOut unbilled } } lastInvoice { %s } } } }`
	api.Do(fmt.Sprintf(`{`+page+`}`, 500, "number total")).Want("contracts.edges.0.node.lastInvoice.total", "39000.00")
	api.Do(fmt.Sprintf(`{`+page+`}`+invoiceInFull, 100, "...Full")).Want("contracts.edges.0.node.lastInvoice.total", "39000.00")

	// Each turn of this cycle multiplies the answer by 300, where the estimate assumes 5.
	api.Refused("LIMIT_EXCEEDED", `{ contract(id: `+contract+`) { lines { contract { lines { contract { lines { id } } } } } } }`)
}
