package view_test

import (
	"fmt"
	"testing"

	"meterbook/internal/testing/apitest"
)

// yard is a business with 10% tax, one class and one plan. It is 1 June 2026.
type yard struct {
	*apitest.API
	t           *testing.T
	class, plan string
}

func inYard(t *testing.T, test func(*testing.T, yard)) {
	t.Parallel()
	apitest.Each(t, func(t *testing.T, api *apitest.API) {
		api.SetTime("2026-06-01T08:00:00Z")
		y := yard{API: api, t: t}
		y.run("company { name }", `companyUpdate(input: {name: "Yard", taxCodes: [{code: "TAX", percent: 10}], defaultTaxCode: "TAX", nextInvoiceNumber: 501})`)
		y.class = y.run("productClass { id }", `productClassCreate(input: {code: "EXC", name: "Excavator", terms: {
			rates: [{unit: DAY, price: 100, allowances: [{included: 8}]}, {unit: WEEK, count: 4, price: 1000, allowances: [{included: 160}]}]
			meters: [{price: {perUnit: 10}}]}})`).Str("id")
		y.plan = y.run("ratePlan { id }", `ratePlanCreate(input: {name: "Mono", plan: {included: 1000, price: {perUnit: "0.01"}}})`).Str("id")
		test(t, y)
	})
}

func mutation(selection, field string, args ...any) string {
	return "mutation { done: " + fmt.Sprintf(field, args...) + " { " + selection + " userErrors { field code message } } }"
}

// run sends one mutation and gives the one result that the selection names.
func (y yard) run(selection, field string, args ...any) apitest.JSON {
	y.t.Helper()
	return y.Do(mutation("result: "+selection, field, args...)).Get("done.result")
}

// ask sends a query of one field and gives its value.
func (y yard) ask(field string, args ...any) apitest.JSON {
	y.t.Helper()
	return y.Do("{ result: " + fmt.Sprintf(field, args...) + " }").Get("result")
}

func (y yard) customer(name string) string {
	y.t.Helper()
	return y.run("customer { id }", `customerCreate(input: {name: %q})`, name).Str("id")
}

// rent sends a new excavator out at 1,000 hours and gives the contract's id.
func (y yard) rent(customer, unit, details string) string {
	y.t.Helper()
	y.run("equipment { id }", `equipmentCreate(input: {unitNumber: %q, serial: %q, productClassId: %s, meters: [{current: 1000}]})`, unit, "SN"+unit, y.class)
	id := y.run("contract { id }", `contractCreate(input: {customerId: %s, details: {%s}, lines: [{unitNumber: %q}]})`, customer, details, unit).Str("id")
	y.run("contract { id }", `contractOpen(input: {contractId: %s, deposit: {amount: 300}})`, id)
	return id
}

func (y yard) read(unit, value string) string {
	y.t.Helper()
	return y.run("reading { id }", `readingRecord(input: {unitNumber: %q, value: %q, confirm: true})`, unit, value).Str("id")
}

func (y yard) bill(contract string) {
	y.t.Helper()
	y.run("posting { difference }", `contractBill(input: {contractId: %s})`, contract)
}
