package server_test

import (
	"encoding/json"
	"strings"
	"testing"

	"meterbook/internal/testing/apitest"
	"meterbook/internal/testing/dbtest"
)

const quoteOfVariables = `query($input: MeterQuoteInput!) { meterQuote(input: $input) { meterIn net } }`

func quoteOfLiterals(price, meterIn string) string {
	return `{ meterQuote(input: {plan: {mode: ENHANCED, price: ` + price + `}, meterOut: 0, periods: [{meterIn: ` + meterIn + `}]}) { meterIn net } }`
}

func quoteInput(mode string, price apitest.Vars, meterIn any) apitest.Vars {
	return apitest.Vars{"input": apitest.Vars{
		"plan": apitest.Vars{"mode": mode, "price": price}, "meterOut": 0, "periods": apitest.Vars{"meterIn": meterIn},
	}}
}

func TestADecimalIsExactHoweverItIsSent(t *testing.T) {
	api := apitest.Start(t, dbtest.SQLite(t))
	const beyondFloat = "999999999999998.0001"
	free := apitest.Vars{"perUnit": 0}
	for _, data := range []apitest.JSON{
		api.Do(quoteOfLiterals("{perUnit: 0}", beyondFloat)),
		api.Do(quoteOfLiterals("{perUnit: 0}", `"`+beyondFloat+`"`)),
		api.Do(`query($in: Decimal! = ` + beyondFloat + `)` + quoteOfLiterals("{perUnit: 0}", "$in")),
		api.Do(`{ ...Q } fragment Q on Query` + quoteOfLiterals("{perUnit: 0}", beyondFloat)),
		api.Do(quoteOfVariables, quoteInput("ENHANCED", free, json.Number(beyondFloat))),
	} {
		data.Want("meterQuote.0.meterIn", beyondFloat, "meterQuote.0.net", "0.00")
	}
}

func TestBadValuesAreInvalidInput(t *testing.T) {
	api := apitest.Start(t, dbtest.SQLite(t))
	price := apitest.Vars{"perUnit": 1}
	for _, bad := range []any{"", "1,250", "NaN", "1e999999999", "1e-60", "0x10", ".-5", strings.Repeat("9", 1_000_000), true, []int{1}} {
		api.Refused("INVALID_INPUT", quoteOfVariables, quoteInput("ENHANCED", price, bad)).Want("field", "periods.0.meterIn")
	}
	for _, query := range []string{
		quoteOfLiterals("{perUnit: 1}", "1e999999999"),
		quoteOfLiterals("{perUnit: 1}", "99999999999999999999"),
		quoteOfLiterals("{perUnit: 1}", "{a: 99999999999999999999}"),
		quoteOfLiterals("{perUnit: 1, shift: [1.5]}", "1"),
		quoteOfLiterals("{}", "1"),
		`{ auditTrail(filter: {from: "2026-06-01T08:00:00"}) { nodes { id } } }`,
		`{ auditTrail(filter: {from: 99999999999999999999}) { nodes { id } } }`,
		`{ auditTrail(filter: {actor: "a\u0000"}) { nodes { id } } }`,
		`{ auditTrail(first: 4294967297) { nodes { id } } }`,
		`mutation { apiKeyRevoke(input: {id: "C-1"}) { secret } }`,
	} {
		api.Refused("INVALID_INPUT", query)
	}
	api.Refused("INVALID_INPUT", quoteOfVariables, quoteInput("enhanced", price, 1)).Want("field", "plan.mode")
	api.Refused("INVALID_INPUT", quoteOfVariables, quoteInput("ENHANCED", apitest.Vars{"perUnit": 1, "shift": nil}, 1)).Want("field", "plan.price")
	api.Refused("INVALID_INPUT", quoteOfVariables, quoteInput("ENHANCED", price, nil)).Want("field", "periods.0.meterIn")
	api.Refused("INVALID_INPUT", quoteOfVariables).Want("field", "input")
}
