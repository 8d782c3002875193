package view_test

import (
	"fmt"
	"strings"
	"testing"

	"meterbook/internal/testing/apitest"
)

// walk pages through a list two at a time and gives one field of each item.
func (y yard) walk(query, path, field string) string {
	y.t.Helper()
	var values []string
	for after := "null"; ; {
		selection := fmt.Sprintf("(first: 2, after: %s) { edges { cursor node { %s } } pageInfo { hasNextPage hasPreviousPage endCursor } }", after, field)
		page := y.ask(query, selection).Get(path).Want("pageInfo.hasPreviousPage", fmt.Sprint(after != "null"))
		edges := page.List("edges")
		for _, edge := range edges {
			values = append(values, edge.Str("node."+field))
		}
		page.Want("pageInfo.endCursor", edges[len(edges)-1].Str("cursor"))
		if page.Str("pageInfo.hasNextPage") == "false" {
			return strings.Join(values, " ")
		}
		after = `"` + page.Str("pageInfo.endCursor") + `"`
	}
}

func TestPagesMissNothingAndRepeatNothing(t *testing.T) {
	inYard(t, func(t *testing.T, y yard) {
		for _, name := range []string{"Émile", "b", "Acme", "Acme", "Acme", "A-Z"} {
			y.customer(name)
		}
		customer := y.customer("Zed")
		for _, unit := range []string{"b", "A10", "A2", "a-1"} {
			y.rent(customer, unit, "")
		}
		y.SetTime("2026-06-02T08:00:00Z")
		for _, value := range []string{"1001", "1002", "1003", "1004"} {
			y.read("b", value)
		}
		for _, c := range [][4]string{
			{"customers%s", "", "number", "CU-000006 CU-000003 CU-000004 CU-000005 CU-000002 CU-000007 CU-000001"},
			{"equipmentList%s", "", "unitNumber", "a-1 A10 A2 b"},
			{`productClass(code: "EXC") { equipment%s }`, "equipment", "unitNumber", "a-1 A10 A2 b"},
			{"contracts%s", "", "number", "C-000004 C-000003 C-000002 C-000001"},
			{`customer(id: ` + customer + `) { contracts%s }`, "contracts", "number", "C-000004 C-000003 C-000002 C-000001"},
			{`equipment(unitNumber: "B") { meters { readings%s } }`, "meters.0.readings", "value", "1004 1003 1002 1001 1000"},
			{"readings%s", "", "value", "1004 1003 1002 1001 1000 1000 1000 1000"},
		} {
			if got := y.walk(c[0], c[1], c[2]); got != c[3] {
				t.Errorf("%s gave %s, want %s", c[0], got, c[3])
			}
		}

		cursor := y.ask(`contracts(first: 1) { pageInfo { endCursor } }`).Str("pageInfo.endCursor")
		y.rent(customer, "newer", "")
		y.ask(`contracts(first: 1, after: %q) { totalCount nodes { number } }`, cursor).Want("nodes.0.number", "C-000003", "totalCount", "5")
		y.ask(`contracts(first: 0) { nodes { id } pageInfo { hasNextPage endCursor } }`).Want("nodes", "[]", "pageInfo", `{"endCursor":null,"hasNextPage":true}`)
		for _, bad := range []string{cursor, "", "not a cursor"} {
			y.Refused("INVALID_INPUT", `query($after: String) { invoices(after: $after) { totalCount } }`, apitest.Vars{"after": bad}).Want("field", "after")
		}
		y.Refused("LIMIT_EXCEEDED", `{ contracts(first: 501) { totalCount } }`)
	})
}

func TestFilters(t *testing.T) {
	inYard(t, func(t *testing.T, y yard) {
		acme, bygg := y.customer("Acme 100%"), y.customer("Øre Bygg")
		late := y.rent(acme, "EX-1", `dueBackAt: "2026-06-05T08:00:00Z", poNumber: "Job_7"`)
		held, returned := y.rent(acme, "EX-2", `poNumber: "Job-7"`), y.rent(bygg, "EX-3", "")
		y.run("contract { id }", `contractCreate(input: {kind: RECURRING, customerId: %s})`, bygg)
		y.run("contract { id }", `contractHold(contractId: %s, reason: "Dispute")`, held)
		y.SetTime("2026-06-02T08:00:00Z")
		y.run("return { amountDue }", `rentalReturn(input: {contractId: %s, lines: [{unitNumber: "EX-3", meterIn: 1004}]})`, returned).Want("amountDue", "-190.00")
		y.run("reading { id }", `readingRecord(input: {unitNumber: "EX-2", value: 1900, source: TELEMATICS, confirmLater: true})`)
		y.SetTime("2026-06-29T09:00:00Z")
		y.bill(late)

		for _, c := range [][4]string{
			{"contracts", `overdue: true`, "number", "C-000001"},
			{"contracts", `onHold: true`, "number", "C-000002"},
			{"contracts", `withBalance: true`, "number", "C-000003 C-000001"},
			{"contracts", `status: OPEN, customerId: ` + acme, "number", "C-000002 C-000001"},
			{"contracts", `kind: RECURRING`, "number", "C-000004"},
			{"contracts", `billDueBy: "2026-06-30"`, "number", "C-000002"},
			{"contracts", `text: "b_7"`, "number", "C-000001"},
			{"contracts", `text: "øRE"`, "number", "C-000004 C-000003"},
			{"customers", `text: "%"`, "name", "Acme 100%"},
			{"customers", `text: "'; --"`, "name", ""},
			{"equipmentList", `status: AVAILABLE`, "unitNumber", "EX-3"},
			{"equipmentList", `text: "CAVAT", customerId: ` + acme, "unitNumber", "EX-1 EX-2"},
			{"equipmentList", `text: "snex-2", productClassId: ` + y.class, "unitNumber", "EX-2"},
			{"equipmentList", `modelId: 1`, "unitNumber", ""},
			{"invoices", `customerId: ` + bygg, "number", "INV-000501"},
			{"invoices", `contractId: ` + late + `, kind: INVOICE`, "number", "INV-000502"},
			{"invoices", `reason: RETURN`, "number", "INV-000501"},
			{"invoices", `from: "2026-06-02", through: "2026-06-02"`, "number", "INV-000501"},
			{"invoices", `text: "inv-502"`, "number", "INV-000502"},
			{"invoices", `text: "bygg"`, "number", "INV-000501"},
			{"readings", `unconfirmed: true`, "value", "1900"},
			{"readings", `source: RETURN, from: "2026-06-02T08:00:00Z"`, "value", "1004"},
			{"payments", `kind: DEPOSIT, customerId: ` + acme, "amount", "300.00 300.00"},
			{"payments", `to: "2026-06-01T08:00:00Z"`, "amount", ""},
		} {
			page := y.ask("%s(filter: {%s}) { totalCount nodes { %s } }", c[0], c[1], c[2])
			var values []string
			for _, node := range page.List("nodes") {
				values = append(values, node.Str(c[2]))
			}
			if got := strings.Join(values, " "); got != c[3] || page.Str("totalCount") != fmt.Sprint(len(values)) {
				t.Errorf("%s with %s gave %s, want %s", c[0], c[1], page, c[3])
			}
		}
		y.ask(`customers { nodes { balanceDue invoices { nodes { number } } contracts(status: ENDED) { totalCount } } }`).
			Want("nodes.*.balanceDue", `["1100.00","-190.00"]`, "nodes.*.invoices.nodes.*.number", `[["INV-000502"],["INV-000501"]]`, "nodes.*.contracts.totalCount", "[0,1]")
	})
}

func TestTheCountersOneBox(t *testing.T) {
	inYard(t, func(t *testing.T, y yard) {
		acme, lokke := y.customer("Acme Paving"), y.customer("Ex-1 Løkke")
		y.rent(acme, "EX-10", `poNumber: "Ørsted-7"`)
		out := y.rent(acme, "EX-1", `poNumber: "ex-1"`)
		back := y.rent(lokke, "501", "")
		y.SetTime("2026-06-02T08:00:00Z")
		y.run("return { amountDue }", `rentalReturn(input: {contractId: %s, lines: [{unitNumber: "501", meterIn: 1004}]})`, back)

		for text, want := range map[string]string{
			" eX-1\r\n":  "UNIT_NUMBER! PO_NUMBER! UNIT_NUMBER CUSTOMER_NAME",
			"snex-1":     "SERIAL! SERIAL",
			"c-000002":   "CONTRACT_NUMBER!",
			"C-0":        "CONTRACT_NUMBER CONTRACT_NUMBER CONTRACT_NUMBER",
			"501":        "UNIT_NUMBER! INVOICE_NUMBER!",
			"INV-000501": "INVOICE_NUMBER!",
			"CN-501":     "",
			"cu-000001":  "CUSTOMER_NUMBER!",
			"acme":       "CUSTOMER_NAME",
			"LØKKE":      "CUSTOMER_NAME",
			"ØRSTED-7":   "PO_NUMBER!",
			"%_%":        "",
			" ":          "",
		} {
			var got []string
			for _, found := range y.Do(`query($text: String!) { search(text: $text) { matched exact } }`, apitest.Vars{"text": text}).List("search") {
				got = append(got, found.Str("matched")+map[string]string{"true": "!"}[found.Str("exact")])
			}
			if strings.Join(got, " ") != want {
				t.Errorf("%q found %v, want %s", text, got, want)
			}
		}
		const leads = `{ kind equipment { unitNumber } line { out } contract { id } invoice { number } customer { name } }`
		y.ask(`search(text: "ex-1", first: 1)`+leads).Want("*.kind", `["EQUIPMENT"]`, "0.equipment.unitNumber", "EX-1", "0.line.out", "true", "0.contract.id", out, "0.customer.name", "Acme Paving")
		y.ask(`search(text: "501")`+leads).Want("0.line", "null", "0.contract", "null", "1.invoice.number", "INV-000501", "1.contract.id", back, "1.customer.name", "Ex-1 Løkke")
		y.Refused("INVALID_INPUT", `query($text: String!) { search(text: $text) { kind } }`, apitest.Vars{"text": strings.Repeat("x", 201)}).Want("field", "text")
	})
}
