package scenario

import "testing"

// These are corners of restating. Dates are in 2025.

func TestAFactTakenBackBeforeItsInvoiceLeavesNoDifference(t *testing.T) {
	each(t, enhanced, func(b *business) {
		c := b.hire(hireTerms, "")
		b.readAndBill(c, "02-03", "EX-1", "100")
		b.do("offRentSet", `lineId: %s, from: "2025-01-08T08:00:00Z", to: "2025-02-03T08:00:00Z"`, c.Str("lines.0.id"))
		b.contract(c).Want("waitingCharges.*.amount", `["-700.00","840.00"]`)
		b.do("offRentRemove", `(lineId: %s, from: "2025-01-08T08:00:00Z")`, c.Str("lines.0.id"))
		b.invoiced(c, "900.00")
	})
}

func TestAMemberThatEndsAfterItsPoolIsBilledForTheTimeBetween(t *testing.T) {
	each(t, enhanced, func(b *business) {
		b.on("01-01")
		b.copiers(1)
		master := b.open(`kind: RECURRING, details: {endsOn: "2025-02-28"}, ` + aPoolAtADime)
		member := b.open(`kind: RECURRING, masterId: %s, lines: [{unitNumber: "CP-1", meters: [{plan: {price: {perUnit: "0.20"}}}]}]`, master.Str("id"))
		b.estimateAndBill(member, "02-01", "1000")
		b.on("02-02")
		b.read("CP-1", "900")
		b.do("contractMeterUpdate", `contractMeterId: %s, pool: "All", poolFrom: "2025-01-01"`, member.Str("meters.0.id"))
		b.on("03-01")
		b.read("CP-1", "2000")
		b.on("03-20")
		b.terminate("2500", "")
		b.bill(master)
		b.refused("NOTHING_TO_BILL", "contractRestate", `contractId: %s`, member.Str("id"))
		b.bill(member)
		b.invoiced(master, "200.00")
		b.invoiced(member, "100.00")
	})
}

func TestAnUndoneRetirementInAPoolAddsNoEmptyCharge(t *testing.T) {
	each(t, enhanced, func(b *business) {
		b.on("01-01")
		b.copiers(1)
		c := b.open(`kind: RECURRING, %s, lines: [{unitNumber: "CP-1", meters: [{plan: {price: {perUnit: "0.20"}}}]}]`, aPoolAtADime)
		b.readAndBill(c, "02-01", "CP-1", "1000")
		b.on("02-10")
		b.do("contractMeterUpdate", `contractMeterId: %s, pool: "All", poolFrom: "2025-01-01"`, member(b, c))
		b.do("contractMeterRetire", `contractMeterId: %s, reading: {value: "1200"}`, member(b, c))
		b.do("endUndo", `contractMeterId: %s`, member(b, c))
		b.contract(c).Want("waitingCharges.*.amount", `["100.00","-200.00"]`)
	})
}

func TestAMeterThatWasDatedIntoAPoolLeavesItAgain(t *testing.T) {
	each(t, enhanced, func(b *business) {
		b.on("01-01")
		b.copiers(1)
		c := b.open(`kind: RECURRING, %s, lines: [{unitNumber: "CP-1", meters: [{plan: {price: {perUnit: "0.20"}}}]}]`, aPoolAtADime)
		b.readAndBill(c, "02-01", "CP-1", "1000")
		b.do("contractMeterUpdate", `contractMeterId: %s, pool: "All", poolFrom: "2025-01-01"`, member(b, c))
		b.bill(c)
		b.do("contractMeterUpdate", `contractMeterId: %s, pool: ""`, member(b, c))
		b.refused("NOTHING_TO_BILL", "contractRestate", `contractId: %s`, c.Str("id"))
		b.readAndBill(c, "03-01", "CP-1", "1500")
		b.invoiced(c, "200.00")
	})
}

func TestAPeriodThatWaitsAfterARestatementKeepsItsAllowance(t *testing.T) {
	each(t, enhanced, func(b *business) {
		b.on("01-01")
		b.copiers(2)
		c := b.open(`kind: RECURRING, details: {missingReading: WAIT}, lines: [{unitNumber: "CP-1", meters: [{plan: {included: "400", ` + dime + `}}]}]`)
		b.readAndBill(c, "02-01", "CP-1", "0")
		b.do("equipmentExchange", `lineId: %s, at: "2025-01-10T08:00:00Z", unitNumber: "CP-2", metersIn: [{value: "0"}]`, c.Str("lines.0.id"))
		b.readAndBill(c, "03-01", "CP-2", "0")
		b.readAndBill(c, "04-01", "CP-2", "0")
		b.do("endUndo", `exchangeOnLineId: %s`, c.Str("lines.0.id"))
		// February, March and April each include 400.
		b.readAndBill(c, "05-01", "CP-1", "1300")
		b.invoiced(c, "10.00")
	})
}

func TestReassessingStopsAtAPeriodThatLostItsReading(t *testing.T) {
	each(t, enhanced, func(b *business) {
		c := b.copier(dime, "")
		january := b.readAndBill(c, "02-01", "CP-1", "1000")
		b.readAndBill(c, "03-01", "CP-1", "2000")
		b.do("readingCorrect", `readingId: %s, void: true`, b.readingOf(c, "lastBilledReading"))
		b.do("chargeReverse", `chargeId: %s, withLater: true`, january.Str("charges.0.id"))
		b.do("meterChargeReassess", `contractMeterId: %s, method: REPLACE_INVOICES`, c.Str("meters.0.id")).Want("invoices.*.total", `["100.00"]`)
	})
}

func TestARiseDoesNotPartCyclesThatWereBilledAsOne(t *testing.T) {
	each(t, "", func(b *business) {
		c := b.hire(hireTerms, `, details: {missingReading: WAIT}`)
		b.on("02-03")
		b.bill(c)
		b.on("02-05")
		b.read("EX-1", "100")
		b.readAndBill(c, "03-03", "EX-1", "400")
		b.do("priceChangeSchedule", `contractId: %s, change: {from: "2025-01-20", percent: "10"}`, c.Str("id"))
		b.refused("NOTHING_TO_BILL", "contractRestate", `contractId: %s`, c.Str("id"))
		b.invoiced(c, "2600.00")
	})
}
