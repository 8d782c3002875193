package scenario

import (
	"testing"

	"meterbook/internal/rental"

	"meterbook/internal/testing/apitest"
)

// These are facts that arrive late, or after their contract has ended.

func TestTheMeterInOfAnEndedRentalIsNotStruckOut(t *testing.T) {
	each(t, "", func(b *business) {
		b.machines(yardTerms, "1000")
		contract := b.open(`lines: [{unitNumber: "EX-1"}]`)
		b.at("2026-01-03T08:00")
		b.do("rentalReturn", `contractId: %s, lines: [{meterIn: "1030"}]`, contract.Str("id"))
		b.at("2026-01-09T08:00")
		b.refused("ALREADY_BILLED", "readingRecord", `unitNumber: "EX-1", value: "1020", reason: CORRECTION`)
		next := b.do("contractCreate", `customerId: %s, lines: [{unitNumber: "EX-1"}]`, b.customer)
		b.refused("ALREADY_BILLED", "contractOpen", `contractId: %s, metersOut: [{value: "1020", reason: CORRECTION}]`, next.Str("id"))
		b.unit("EX-1").Want("meters.0.ltd", "30")
	})
}

// datedBack bills a month on 1,300 less a credit of 20, and then takes the machine back at 1,200, three days earlier.
func datedBack(b *business) (contractID, billedReading string) {
	b.t.Helper()
	b.machines(monthlyTerms, "1000")
	contract := b.open(`terms: {cycle: MONTHLY, meterBillingMode: STANDARD}, lines: [{unitNumber: "EX-1"}]`)
	b.at("2026-02-01T09:00")
	reading := b.do("readingRecord", `unitNumber: "EX-1", value: "1300", credit: "20"`)
	b.bill(contract).Want("charges.1.amount", "3545.36")
	b.at("2026-02-05T08:00")
	b.do("rentalReturn", `contractId: %s, inAt: "2026-01-29T08:00:00Z", lines: [{meterIn: "1200"}], confirm: true`, contract.Str("id")).
		Want("charges.1.meter.used", "200", "contract.invoiced", "4818.16")
	return contract.Str("id"), reading.Str("id")
}

func TestUsageGivenBackTakesItsCreditWithIt(t *testing.T) {
	each(t, "", func(b *business) { datedBack(b) })
}

func TestAReadingTakenAfterTheReturnNoLongerCounts(t *testing.T) {
	each(t, "", func(b *business) {
		id, reading := datedBack(b)
		b.do("readingCorrect", `readingId: %s, void: true`, reading).Want("difference", "0.00", "invoices", "[]")
		b.Do(`{ contract(id: `+id+`) { invoiced } }`).Want("contract.invoiced", "4818.16")
	})
}

func TestAReturnThatWasDatedBackCanBeAssessedAgain(t *testing.T) {
	each(t, "", func(b *business) {
		id, _ := datedBack(b)
		meter := b.Do(`{ contract(id: ` + id + `) { meters { id charges { nodes { id } } } } }`).Get("contract.meters.0")
		b.do("chargeReverse", `chargeId: %s, withLater: true`, meter.Str("charges.nodes.1.id")).Want("difference", "-818.16")
		b.do("meterChargeReassess", `contractMeterId: %s, method: REPLACE_INVOICES`, meter.Str("id")).Want("difference", "818.16", "contract.meters.0.settled", "true")
	})
}

func TestAMeterOutIsCorrectedPastTheEstimateThatWasBilled(t *testing.T) {
	each(t, enhanced, func(b *business) {
		contract := b.lease(`price: {perUnit: "0.10"}`, "")
		out := b.Do(`{ contractMeter(id: ` + contract.Str("meters.0.id") + `) { meterOutReading { id } } }`).Str("contractMeter.meterOutReading.id")
		b.at("2026-02-01T08:00")
		b.do("readingEstimate", `meterId: %s, value: "100"`, contract.Str("meters.0.meter.id"))
		b.bill(contract).Want("difference", "10.00")
		b.do("readingCorrect", `readingId: %s, value: "5000"`, out).Want("difference", "-10.00", "charges.0.readings.0.meterIn", "5000", "charges.0.meter.estimated", "true")
		b.month(contract, 3, "5300").Want("total", "30.00")
	})
}

func TestLabourStaysInsideTheTerm(t *testing.T) {
	each(t, enhanced, func(b *business) {
		contract := b.open(`kind: RECURRING, details: {endsOn: "2026-01-31"}, lines: [{description: "Support", meters: [{labour: true, plan: {price: {perUnit: "90"}}}]}]`)
		const work = `contractMeterId: %s, workOrder: "WO-1", minutes: "60"`
		b.at("2026-01-20T08:00")
		entry := b.do("labourRecord", work, contract.Str("meters.0.id"))
		b.refused("INVALID_INPUT", "contractUpdate", `contractId: %s, details: {endsOn: "2026-01-15"}`, contract.Str("id"))
		b.at("2026-02-02T08:00")
		b.refused("INVALID_INPUT", "labourRecord", work, contract.Str("meters.0.id")).Want("field", "stoppedAt")
		b.bill(contract).Want("difference", "90.00", "contract.status", "ENDED")
		b.do("readingCorrect", `readingId: %s, void: true`, entry.Str("id")).Want("difference", "-90.00")
	})
}

func TestAMastersPoolStopsAtTheEndOfAMembersTerm(t *testing.T) {
	each(t, enhanced, func(b *business) {
		b.copiers(1)
		master := b.open(`kind: RECURRING, pools: [{name: "All", plan: {price: {perUnit: "0.10"}}}]`)
		member := b.open(`kind: RECURRING, masterId: %s, details: {endsOn: "2026-01-31"}, lines: [{unitNumber: "CP-1", meters: [{pool: "All"}]}]`, master.Str("id"))
		b.month(master, 2, "1000").Want("total", "100.00")
		b.month(master, 3, "2500").Want("total", "0.00")
		b.bill(member).Want("contract.status", "ENDED", "difference", "0.00")
	})
}

func TestAReadingOnTheLastDayEndsAMastersPoolThatWasEstimated(t *testing.T) {
	each(t, enhanced, func(b *business) {
		b.copiers(1)
		master := b.open(`kind: RECURRING, details: {endsOn: "2026-02-05"}, pools: [{name: "All", plan: {price: {perUnit: "0.10"}}}]`)
		member := b.open(`kind: RECURRING, masterId: %s, lines: [{unitNumber: "CP-1", meters: [{pool: "All"}]}]`, master.Str("id"))
		b.month(master, 2, "1000").Want("total", "100.00")
		b.at("2026-02-06T08:00")
		b.do("readingEstimate", `meterId: %s, value: "1200"`, member.Str("meters.0.meter.id"))
		pool := b.Do(`query($id: ID) { contract(id: $id) { pools { id } } }`, map[string]any{"id": master.Str("id")}).Str("contract.pools.0.id")
		b.do("meterChargeAssess", `contractMeterId: %s`, pool).Want("difference", "20.00")
		b.refused("READING_MISSING", "contractBill", `contractId: %s`, master.Str("id"))
		b.do("readingRecord", `unitNumber: "CP-1", value: "1150", readAt: "2026-02-05T16:00:00Z"`)
		b.Bill(rental.BillingRunStartInput{})
		b.contract(master).Want("status", "ENDED", "invoiced", "115.00")
	})
}

func TestUsageThatAPoolBilledIsGivenBackByThatPool(t *testing.T) {
	each(t, "", func(b *business) {
		b.copiers(2)
		contract := b.open(`kind: RECURRING, terms: {meterBillingMode: STANDARD}, pools: [{name: "All", plan: {price: {perUnit: "0.10"}}}],
			lines: [{unitNumber: "CP-1", meters: [{pool: "All"}]}]`)
		b.month(contract, 2, "1000").Want("total", "100.00")
		b.do("contractMeterUpdate", `contractMeterId: %s, pool: ""`, member(b, contract))
		const exchange = `lineId: %s, unitNumber: "CP-2", at: "2026-01-25T08:00:00Z", metersIn: [{value: "800"}]`
		b.forbidsClerk("equipmentExchange", exchange, contract.Str("lines.0.id"))
		b.do("equipmentExchange", exchange, contract.Str("lines.0.id"))
		b.bill(contract).Want("invoices.0.charges.0.amount", "-20.00", "contract.invoiced", "80.00")
	})
}

func TestAMeterThatLeftAPoolIsNotPutBackOnThePoolsEstimate(t *testing.T) {
	each(t, enhanced, func(b *business) {
		b.copiers(1)
		contract := b.open(`kind: RECURRING, pools: [{name: "All", plan: {price: {perUnit: "0.10"}}}], lines: [{unitNumber: "CP-1", meters: [{pool: "All"}]}]`)
		b.at("2026-02-01T08:00")
		b.do("readingEstimate", `meterId: %s, value: "1000"`, b.unit("CP-1").Str("meters.0.id"))
		estimated := b.bill(contract).Get("invoices.0").Want("total", "100.00")
		read := b.month(contract, 3, "600").Want("total", "0.00")
		b.do("contractMeterUpdate", `contractMeterId: %s, pool: ""`, member(b, contract))
		b.refused("WRONG_STATUS", "invoiceReverse", `invoiceId: %s`, read.Str("id"))
		b.do("chargeReverse", `chargeId: %s, withLater: true`, estimated.Str("charges.0.id")).
			Want("invoices.*.total", `["0.00","-100.00"]`, "contract.invoiced", "0.00", "contract.waitingCharges", "[]")
	})
}

func TestOneReadingClosesACycleAndTheShortPeriodAfterIt(t *testing.T) {
	each(t, enhanced, func(b *business) {
		contract := b.lease(`price: {perUnit: "0.10"}`, `details: {endsOn: "2026-02-02"}`)
		b.at("2026-02-04T08:00")
		b.read("CP-1", "1000")
		b.bill(contract).Want("difference", "100.00", "contract.status", "ENDED")
	})
}

func TestAFinalReadingOnTheLastDayEndsATermThatWasEstimated(t *testing.T) {
	each(t, enhanced, func(b *business) {
		contract := b.lease(`price: {perUnit: "0.10"}`, `details: {endsOn: "2026-02-05"}`)
		b.month(contract, 2, "1000").Want("total", "100.00")
		b.at("2026-02-06T08:00")
		guess := b.do("readingEstimate", `meterId: %s, value: "1200"`, contract.Str("meters.0.meter.id"))
		b.do("meterChargeAssess", `contractMeterId: %s, readingId: %s`, contract.Str("meters.0.id"), guess.Str("id")).Want("difference", "20.00")
		// The reading of 1 February lies in the window too, but says nothing of the days since.
		b.refused("READING_MISSING", "contractBill", `contractId: %s`, contract.Str("id")).
			Want("message", "CP-1 Black: no reading from 27 Jan 2026 to 12 Feb 2026. Record one: a meter cannot end on an estimate.")
		b.do("readingRecord", `unitNumber: "CP-1", value: "1150", readAt: "2026-02-05T16:00:00Z"`)
		// A run loads fewer readings than a clerk's action does.
		b.Bill(rental.BillingRunStartInput{})
		b.contract(contract).Want("status", "ENDED", "invoiced", "115.00")
	})
}

func TestARetiredMeterGetsTheAllowanceOfARenewalNotYetBilled(t *testing.T) {
	each(t, "", func(b *business) {
		contract := b.lease(`included: "1000", allowancePer: TERM, price: {perUnit: "0.10"}`, `details: {endsOn: "2026-01-31", renewMonths: 1}`)
		b.at("2026-02-01T08:00")
		b.read("CP-1", "1000")
		b.at("2026-02-20T08:00")
		b.do("contractMeterRetire", `contractMeterId: %s, reading: {value: "2100"}`, contract.Str("meters.0.id"))
		b.contract(contract).Want("waitingCharges.*.amount", `["0.00","10.00"]`)
	})
}

func TestAPoolDoesNotWaitForAMemberThatIsBilledPastItsPeriod(t *testing.T) {
	each(t, enhanced, func(b *business) {
		b.copiers(1)
		contract := b.open(`kind: RECURRING, pools: [{name: "All", plan: {price: {perUnit: "0.10"}}}], lines: [{unitNumber: "CP-1", meters: [{plan: {price: {perUnit: "0.20"}}}]}]`)
		b.at("2026-02-02T08:00")
		b.read("CP-1", "1000")
		b.do("meterChargeAssess", `contractMeterId: %s`, member(b, contract))
		b.do("contractMeterUpdate", `contractMeterId: %s, pool: "All"`, member(b, contract))
		b.bill(contract).Want("invoices.*.total", `["200.00"]`, "contract.nextBillOn", "2026-03-01")
	})
}

func member(b *business, contract apitest.JSON) string {
	b.t.Helper()
	return b.Do(`{ contractLine(id: ` + contract.Str("lines.0.id") + `) { meters { id } } }`).Str("contractLine.meters.0.id")
}
