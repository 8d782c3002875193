package scenario

import (
	"meterbook/internal/access"
	"meterbook/internal/testing/apitest"
)

// The law_ files hold each of the five laws to the histories that once broke it. These are their shared steps. Dates are in 2025.

const (
	hireRates = `rates: [{unit: DAY, price: "100", allowances: [{included: "8"}]}, {unit: WEEK, price: "300", allowances: [{included: "40"}]},
		{unit: WEEK, count: 4, price: "900", allowances: [{included: "160"}]}]`
	hireTerms    = hireRates + `, meters: [{price: {perUnit: "10"}}]`
	dime         = `price: {perUnit: "0.10"}`
	cent         = `price: {perUnit: "0.01"}`
	fivePercent  = `taxCodes: [{code: "T", percent: "5"}], defaultTaxCode: "T"`
	aPoolAtADime = `pools: [{name: "All", plan: {` + dime + `}}]`
)

// on sets the clock to 08:00 on a day of 2025.
func (b *business) on(day string) { b.at("2025-" + day + "T08:00") }

// hire sends EX-1 out at 0 hours on 6 January. EX-2 is in the yard.
func (b *business) hire(terms, more string) apitest.JSON {
	b.t.Helper()
	b.on("01-06")
	b.machines(terms, "0", "0")
	return b.open(oneMachine + more)
}

// copier starts CP-1 at 0 on 1 January.
func (b *business) copier(plan, more string) apitest.JSON {
	b.t.Helper()
	b.on("01-01")
	return b.lease(plan, more)
}

// readAndBill does both on a day of 2025.
func (b *business) readAndBill(c apitest.JSON, day, unit, value string) apitest.JSON {
	b.t.Helper()
	b.on(day)
	b.do("readingRecord", `unitNumber: %q, value: %q, confirm: true`, unit, value)
	return b.bill(c)
}

func (b *business) estimateAndBill(c apitest.JSON, day, value string) apitest.JSON {
	b.t.Helper()
	b.on(day)
	b.do("readingEstimate", `meterId: %s, value: %q`, b.unit("CP-1").Str("meters.0.id"), value)
	return b.bill(c)
}

func (b *business) back(unit, value, more string) apitest.JSON {
	b.t.Helper()
	return b.do("rentalReturn", `lines: [{unitNumber: %q, meterIn: %q}], confirm: true %s`, unit, value, more)
}

func (b *business) terminate(value, more string) apitest.JSON {
	b.t.Helper()
	return b.do("contractTerminate", `lines: [{unitNumber: "CP-1", meterIn: %q}], confirm: true %s`, value, more)
}

func (b *business) invoiced(c apitest.JSON, total string) {
	b.t.Helper()
	b.contract(c).Want("invoiced", total, "waitingCharges", "[]")
}

func (b *business) raiseTax() { b.do("companyUpdate", `taxCodes: [{code: "T", percent: "20"}]`) }

// asClerk runs an operation in the counter role.
func (b *business) asClerk(name, fields string, args ...any) apitest.JSON {
	b.t.Helper()
	return b.As(access.RoleCounter).Do(operation(name, fields, args...)).Get("answer.result")
}

func (b *business) forbidsClerk(name, fields string, args ...any) {
	b.t.Helper()
	b.As(access.RoleCounter).Refused("FORBIDDEN", operation(name, fields, args...))
}

func (b *business) readingOf(c apitest.JSON, which string) string {
	b.t.Helper()
	return b.Do(`{ contractMeter(id: ` + c.Str("meters.0.id") + `) { it: ` + which + ` { id } } }`).Str("contractMeter.it.id")
}
