package scenario

import (
	"testing"

	"meterbook/internal/access"
	"meterbook/internal/rental"
	"meterbook/internal/testing/apitest"
)

// These are the five laws, each on the histories that once broke it. Dates are in 2025.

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

// Law 1: the order of keying does not matter.

func TestOffRentKeyedAfterItsCycleWasBilled(t *testing.T) {
	each(t, enhanced, func(b *business) {
		c := b.hire(hireTerms, "")
		b.readAndBill(c, "02-03", "EX-1", "10")
		const span = `lineId: %s, from: "2025-01-08T08:00:00Z", to: "2025-02-03T08:00:00Z"`
		preview := b.asClerk("offRentSetPreview", span, c.Str("lines.0.id")).Want("difference", "-700.00", "invoices", "[]", "billingRoleNeeded", "null")
		b.says(preview.Get("charges.0"),
			"Restated, the period now comes to: EX-1 Excavator off rent from 8 Jan 2025 08:00 to 3 Feb 2025 08:00, 100% free = 200.00",
			"Invoice INV-000001, 6 Jan 2025 to 3 Feb 2025: 900.00 = 900.00", "Net: 200.00 − 900.00 = -700.00")
		b.refused("PREVIEW_OUTDATED", "offRentSet", span+` percent: "50", previewToken: %q`, c.Str("lines.0.id"), preview.Str("token"))
		b.asClerk("offRentSet", span+` previewToken: %q`, c.Str("lines.0.id"), preview.Str("token"))
		b.contract(c).Want("invoiced", "900.00", "waitingCharges.*.amount", `["-700.00","0.00"]`, "nextBillOn", "2025-03-03")

		next := b.readAndBill(c, "03-03", "EX-1", "160").Want("invoices.*.total", `["200.00"]`)
		b.says(next.Get("invoices.0.charges.1"), "Invoice INV-000001, as restated: 200.00 = 200.00")
		b.invoiced(c, "1100.00")
	})
}

func TestAReturnKeyedAfterItsCycleWasBilled(t *testing.T) {
	each(t, enhanced, func(b *business) {
		c := b.hire(hireTerms, "")
		b.readAndBill(c, "02-03", "EX-1", "150")
		back := b.asClerk("rentalReturn", `inAt: "2025-01-13T08:00:00Z", lines: [{unitNumber: "EX-1", meterIn: "150"}], confirm: true`).
			Want("charges.*.amount", `["-600.00","1100.00"]`, "charges.0.rent.previouslyInvoiced", "900.00", "charges.1.meter.included", "40")
		b.invoiced(c, "1400.00")

		b.do("invoiceReverse", `invoiceId: %s, undoReturn: true`, back.Str("invoice.id")).Want("invoices.*.total", `["-500.00"]`, "charges", "[]")
		b.invoiced(c, "900.00")
	})
}

func TestTakingBilledUsageBackIsOneActionForTheBillingRole(t *testing.T) {
	each(t, enhanced, func(b *business) {
		c := b.hire(hireTerms, "")
		b.readAndBill(c, "02-03", "EX-1", "200")
		const earlier = `inAt: "2025-01-13T08:00:00Z", lines: [{unitNumber: "EX-1", meterIn: "50"}]`
		b.do("returnPreview", earlier).Want("invoice.total", "-900.00",
			"billingRoleNeeded", "EX-1 Hours is billed up to 200 on 3 Feb 2025 08:00, so this takes billed usage back.")
		b.forbidsClerk("rentalReturn", earlier)
		b.do("rentalReturn", earlier)
		b.invoiced(c, "400.00")

		const rain = `lineId: %s, from: "2025-01-07T08:00:00Z", to: "2025-01-12T08:00:00Z"`
		b.forbidsClerk("offRentSet", rain, c.Str("lines.0.id"))
		b.do("offRentSet", rain, c.Str("lines.0.id"))
		b.invoiced(c, "540.00") // two days, and 34 hours over
	})
}

func TestAnExchangeClosesTheCycleThatNoRunHasBilled(t *testing.T) {
	each(t, enhanced, func(b *business) {
		c := b.hire(hireTerms, "")
		b.at("2025-02-03T09:00")
		b.do("equipmentExchange", `lineId: %s, unitNumber: "EX-2", metersIn: [{value: "260"}]`, c.Str("lines.0.id"))
		b.on("03-03")
		b.back("EX-2", "50", "")
		b.invoiced(c, "2800.00")
	})
}

func TestAnExchangeKeyedAfterAnEstimateWasBilled(t *testing.T) {
	each(t, enhanced, func(b *business) {
		c := b.hire(hireTerms, " details: {missingReading: ESTIMATE}")
		b.readAndBill(c, "02-03", "EX-1", "150")
		b.on("03-03")
		b.bill(c).Want("charges.1.meter.estimated", "true")
		b.do("equipmentExchange", `lineId: %s, unitNumber: "EX-2", at: "2025-01-30T08:00:00Z", metersIn: [{value: "120"}]`, c.Str("lines.0.id"))
		b.on("03-05")
		b.back("EX-2", "10", "")
		b.invoiced(c, "2000.00")
	})
}

func TestAMeterOutThatNobodyReadFollowsACorrection(t *testing.T) {
	for typed, total := range map[string]string{"": "1100.00", `metersOut: [{value: "1130"}]`: "300.00"} {
		each(t, "", func(b *business) {
			b.on("01-06")
			b.machines(hireTerms, "1000")
			first := b.open(oneMachine)
			b.on("01-13")
			b.back("EX-1", "1130", "")
			b.on("01-14")
			second := b.do("contractCreate", `customerId: %s %s`, b.customer, oneMachine)
			b.do("contractOpen", `contractId: %s %s`, second.Str("id"), typed)
			b.do("readingCorrect", `readingId: %s, value: "1030"`, b.readingOf(first, "meterInReading")).Want("difference", "-900.00")
			b.on("01-21")
			b.back("EX-1", "1150", "")
			b.invoiced(second, total)
			b.unit("EX-1").Want("meters.0.ltd", "150")
		})
	}
}

func TestAMembersTermIsEndedInTimeThatItsPoolBilled(t *testing.T) {
	each(t, "", func(b *business) {
		b.on("01-01")
		b.copiers(1)
		master := b.open(`kind: RECURRING, ` + aPoolAtADime)
		member := b.open(`kind: RECURRING, masterId: %s, lines: [{unitNumber: "CP-1", meters: [{pool: "All"}]}]`, master.Str("id"))
		b.on("01-15")
		b.read("CP-1", "500")
		b.readAndBill(master, "02-01", "CP-1", "1000")
		b.readAndBill(master, "03-01", "CP-1", "2000")
		b.asClerk("contractUpdate", `contractId: %s, details: {endsOn: "2025-01-15"}`, member.Str("id")).Want("status", "ENDED")
		b.bill(master)
		b.invoiced(master, "50.00")

		b.forbidsClerk("contractUpdate", `contractId: %s, details: {openEnded: true}`, member.Str("id"))
		b.do("contractUpdate", `contractId: %s, details: {openEnded: true}`, member.Str("id")).Want("status", "OPEN")
		b.bill(master)
		b.invoiced(master, "200.00")
	})
}

func TestACycleThatEndsInTheSkippedHour(t *testing.T) {
	each(t, `timeZone: "America/Chicago"`, func(b *business) {
		b.at("2025-02-09T08:30")
		b.machines(hireTerms, "0")
		c := b.open(oneMachine)
		b.at("2025-03-09T15:00")
		b.bill(c).Want("invoices.*.total", `["900.00"]`)
	})
}

func TestAReadingThatTurnsUpPartsThePeriodsThatWaitedForIt(t *testing.T) {
	const ticket = `unitNumber: "EX-1", value: "260", readAt: "2025-02-03T08:00:00Z"`
	for name, late := range map[string]func(*business){
		"keyed": func(b *business) { b.asClerk("readingRecord", ticket) },
		"imported": func(b *business) {
			b.Do(`mutation { readingBatchImport(input: {post: true, file: {text: "Unit,Reading,Date\nEX-1,260,2025-02-03 08:00"}}) { userErrors { code message } } }`)
		},
	} {
		t.Run(name, func(t *testing.T) {
			each(t, enhanced, func(b *business) {
				c := b.hire(hireTerms, "")
				b.on("03-03")
				b.back("EX-1", "310", "").Want("invoice.total", "1800.00")
				late(b)
				b.Bill(rental.BillingRunStartInput{})
				b.invoiced(c, "2800.00")
				b.contract(c).Want("nextBillOn", "null")
			})
		})
	}
}

func TestAPoolChangeCanBeDatedBack(t *testing.T) {
	each(t, enhanced, func(b *business) {
		c := b.copier(`price: {perUnit: "0.20"}`, aPoolAtADime)
		b.readAndBill(c, "02-01", "CP-1", "1000")
		b.readAndBill(c, "03-01", "CP-1", "3000")
		const change = `contractMeterId: %s, pool: %q, poolFrom: "2025-02-10"`
		b.do("contractMeterUpdatePreview", change, member(b, c), "All").Want("difference", "-200.00")
		b.do("contractMeterUpdate", change, member(b, c), "All")
		b.readAndBill(c, "04-01", "CP-1", "3500")
		b.invoiced(c, "450.00")

		b.do("contractMeterUpdate", change, member(b, c), "")
		b.bill(c)
		b.invoiced(c, "700.00")
	})
}

// Law 2: money goes back as it came.

func yearlyBase(b *business) apitest.JSON {
	b.t.Helper()
	b.on("01-01")
	c := b.open(`kind: RECURRING, terms: {baseCycle: YEARLY}, lines: [{description: "Cover", baseCharge: "1200"}]`)
	b.bill(c)
	return c
}

func TestABaseChargeGoesBackAtTheTaxThatBilledIt(t *testing.T) {
	each(t, fivePercent, func(b *business) {
		c := yearlyBase(b)
		b.raiseTax()
		b.on("01-02")
		b.do("contractTerminate", `contractId: %s`, c.Str("id"))
		b.invoiced(c, "3.45")
	})
}

func TestAQuietPeriodsCreditGoesBackAtTheTaxThatBilledIt(t *testing.T) {
	each(t, fivePercent, func(b *business) {
		c := b.hire(hireTerms, "")
		b.readAndBill(c, "02-03", "EX-1", "260")
		b.raiseTax()
		b.on("03-03")
		invoice := b.back("EX-1", "300", "").Get("invoice")
		b.invoiced(c, "2025.00")
		b.Do(`{ invoice(id: `+invoice.Str("id")+`) { taxes { percent taxable tax } } }`).
			Want("invoice.taxes", `[{"percent":"20","tax":"180.00","taxable":"900.00"},{"percent":"5","tax":"-50.00","taxable":"-1000.00"}]`)
	})
}

func TestACreditTakesTheLatestInvoiceFirst(t *testing.T) {
	each(t, fivePercent, func(b *business) {
		c := b.hire(hireTerms, "")
		b.readAndBill(c, "02-03", "EX-1", "260")
		b.raiseTax()
		b.readAndBill(c, "03-03", "EX-1", "450")
		b.on("03-31")
		// 300 goes back at 20%, and 500 of the first 1,000 at 5%.
		b.back("EX-1", "530", "").Want("charges.*.amount", `["900.00","-800.00"]`, "invoice.tax", "95.00")
	})
}

func TestAReplacementKeepsItsTax(t *testing.T) {
	each(t, fivePercent, func(b *business) {
		c := b.copier(`price: {perUnit: "1"}`, "")
		b.readAndBill(c, "02-01", "CP-1", "1000")
		b.raiseTax()
		right := b.do("readingCorrect", `readingId: %s, value: "990"`, b.readingOf(c, "lastBilledReading"))
		b.invoiced(c, "1039.50")

		b.do("invoiceReverse", `invoiceId: %s`, right.Str("invoices.1.id"))
		b.do("meterChargeReassess", `contractMeterId: %s, method: REPLACE_INVOICES`, c.Str("meters.0.id"))
		b.invoiced(c, "1039.50")
	})
}

func TestAPriceChangeLeavesBilledTimeAloneAndSaysSo(t *testing.T) {
	each(t, "", func(b *business) {
		c := yearlyBase(b)
		b.Do(`mutation($id: ID!) { priceChangeSchedule(input: {contractId: $id, change: {from: "2025-01-01", percent: "10"}}) { notes } }`, apitest.Vars{"id": c.Str("id")}).
			Want("priceChangeSchedule.notes.0", "Contract C-000001 has billed Cover up to 1 Jan 2026. That time keeps its price, and the new one starts then.")
		b.on("01-11")
		b.do("contractTerminate", `contractId: %s`, c.Str("id"))
		b.invoiced(c, "32.88")
	})
}

// Law 3: usage meets the allowance that was paid for it.

func TestUsageInTheGraceMeetsTheCyclesAllowance(t *testing.T) {
	each(t, enhanced+" graceMinutes: 120", func(b *business) {
		c := b.hire(hireTerms, "")
		b.on("01-25")
		b.read("EX-1", "100")
		b.at("2025-02-03T09:00")
		b.back("EX-1", "150", "")
		b.invoiced(c, "900.00")
	})
}

func TestDaysThatARateAlreadyCoversMeetItsAllowance(t *testing.T) {
	each(t, enhanced, func(b *business) {
		c := b.hire(`rates: [{unit: MONTH, price: "900", allowances: [{included: "176"}]}], meters: [{price: {perUnit: "10"}}]`, "")
		b.readAndBill(c, "02-03", "EX-1", "150")
		b.on("02-06")
		b.says(b.back("EX-1", "170", "").Get("charges.1"), "Included to date: 1 × 176 (month), shared with the period before = 176")
		b.invoiced(c, "900.00")
		b.contract(c).Want("modeComparison.enhanced", "0.00")
	})
}

func TestALastPeriodJoinsOneThatClosedEarly(t *testing.T) {
	for _, end := range []string{"2025-02-01T00:00", "2025-02-01T08:00", "2025-02-03T08:00"} {
		each(t, enhanced, func(b *business) {
			c := b.copier(`included: "3000", `+dime, "")
			b.on("01-23")
			b.read("CP-1", "2000")
			b.at("2025-02-01T00:00")
			b.bill(c)
			b.at(end)
			b.terminate("2900", "")
			b.invoiced(c, "0.00")
		})
	}
}

func TestAYearsAllowanceServesThatYearAlone(t *testing.T) {
	each(t, "", func(b *business) {
		b.at("2024-01-01T08:00")
		c := b.lease(`included: "10000", allowancePer: YEAR, `+dime, `terms: {cycle: QUARTERLY}, details: {missingReading: WAIT}`)
		b.at("2024-10-01T08:00")
		b.read("CP-1", "15000")
		b.bill(c)
		b.on("01-01")
		b.bill(c)
		b.readAndBill(c, "04-01", "CP-1", "16000")
		b.terminate("16000", "")
		b.invoiced(c, "500.00")
	})
}

// Law 4: nothing owed to the customer is dropped.

func TestAnEstimatesExcessComesBackWhenAMeterJoinsAPool(t *testing.T) {
	each(t, enhanced, func(b *business) {
		c := b.copier(dime, aPoolAtADime)
		b.estimateAndBill(c, "02-01", "9000")
		b.readAndBill(c, "03-01", "CP-1", "2000")
		b.do("contractMeterUpdate", `contractMeterId: %s, pool: "All"`, member(b, c))
		b.on("03-20")
		b.terminate("3000", "")
		b.invoiced(c, "300.00")
	})
}

func TestServiceCreditsFollowAMeterIntoAndOutOfAPool(t *testing.T) {
	each(t, enhanced, func(b *business) {
		c := b.copier(dime, aPoolAtADime)
		b.do("serviceCreditGrant", `contractMeterId: %s, units: "1500"`, member(b, c))
		b.do("contractMeterUpdate", `contractMeterId: %s, pool: "All", weight: "2"`, member(b, c))
		b.readAndBill(c, "02-01", "CP-1", "1000").Want("difference", "0.00")
		b.do("contractMeterUpdate", `contractMeterId: %s, pool: ""`, member(b, c)).Want("running.serviceCredits", "500")
		b.readAndBill(c, "03-01", "CP-1", "2000")
		b.invoiced(c, "50.00")
	})
}

func TestAnEstimatesExcessComesBackWithRefundsOff(t *testing.T) {
	each(t, "refundAtReturn: false", func(b *business) {
		c := b.copier(dime, "")
		b.estimateAndBill(c, "02-01", "9000")
		b.on("02-10")
		b.terminate("2000", "")
		b.invoiced(c, "200.00")
	})
}

func TestOnlyTheEstimatesExcessComesBackWithRefundsOff(t *testing.T) {
	each(t, "refundAtReturn: false", func(b *business) {
		c := b.copier(`included: "1000", `+dime, "")
		b.readAndBill(c, "02-01", "CP-1", "3000")
		b.estimateAndBill(c, "03-01", "9000")
		b.at("2025-04-01T00:00")
		b.terminate("3500", "")
		b.invoiced(c, "200.00")
	})
}

// moveIn brings in a copier that began on the first day of a year.
func (b *business) moveIn(year int, plan, billedTo, balances string) (code string, c apitest.JSON) {
	b.t.Helper()
	b.on(billedTo)
	b.copiers(1)
	draft := b.do("contractCreate", `customerId: %s, kind: RECURRING, lines: [{unitNumber: "CP-1", meters: [{plan: {%s}}]}]`, b.customer, plan)
	opening := operation("contractOpen", `contractId: %s, startsOn: "%d-01-01", metersOut: [{value: "0"}],
		moveIn: {billedTo: "2025-%s", balance: "9000", meters: [{contractMeterId: %s, %s}]}`, draft.Str("id"), year, billedTo, draft.Str("meters.0.id"), balances)
	return b.Try(opening).Refusal().Str("code"), draft
}

func TestMovingInRepricesNothing(t *testing.T) {
	each(t, "", func(b *business) {
		_, c := b.moveIn(2024, cent+`, priceChanges: [{from: "2025-01-01", percent: "10"}]`, "01-01", `lastBilledReading: "120000", invoiced: "1200"`)
		b.readAndBill(c, "02-01", "CP-1", "130000").Want("difference", "110.00")
	})
}

func TestMovingInReportsWhatTheOldSystemLeftUnbilled(t *testing.T) {
	each(t, "", func(b *business) {
		_, c := b.moveIn(2024, cent, "01-01", `lastBilledReading: "120000", invoiced: "1000"`)
		b.Do(`{ contract(id: `+c.Str("id")+`) { timeline(first: 1) { nodes { summary } } } }`).Want("contract.timeline.nodes.0.summary",
			"Black was invoiced 1,000.00 before moving in, which is 200.00 less than its prices come to. That is left as it was.")
		b.readAndBill(c, "02-01", "CP-1", "130000").Want("difference", "100.00")
	})
}

const sixtyThousandAYear = cent + `, included: "60000", allowancePer: YEAR`

func TestEarlierYearsInvoicesDoNotPayForThisYear(t *testing.T) {
	each(t, "", func(b *business) {
		_, c := b.moveIn(2023, sixtyThousandAYear, "11-01", `lastBilledReading: "215000", used: "55000", invoiced: "400"`)
		b.readAndBill(c, "12-01", "CP-1", "235000").Want("difference", "150.00")

		b.do("moveInCorrect", `contractId: %s, meters: [{contractMeterId: %s, used: "45000"}]`, c.Str("id"), c.Str("meters.0.id")).Want("difference", "-100.00")
	})
}

func TestMovingInAsksForThisYearsUsage(t *testing.T) {
	each(t, "", func(b *business) {
		if code, _ := b.moveIn(2023, sixtyThousandAYear, "11-01", `lastBilledReading: "130000"`); code != "NEEDS_CONFIRMATION" {
			t.Errorf("moving in with no usage for the year gave %s", code)
		}
	})
}

func TestRentBeforeTheMoveIsLeftAsItWasInvoiced(t *testing.T) {
	for _, c := range []struct{ invoiced, offRent, next string }{
		{"800", "", "900.00"}, {"1000", "", "900.00"}, {"200", "02-03", "900.00"}, {"900", "02-03", "200.00"},
	} {
		each(t, enhanced, func(b *business) {
			b.on("02-10")
			b.machines(hireTerms, "0")
			draft := b.do("contractCreate", `customerId: %s %s`, b.customer, oneMachine)
			line := draft.Str("lines.0.id")
			b.do("contractOpen", `contractId: %s, outAt: "2025-01-06T08:00:00Z", moveIn: {billedTo: "2025-02-03", lines: [{lineId: %s, rentInvoiced: %q}]}`,
				draft.Str("id"), line, c.invoiced)
			if c.offRent != "" {
				b.do("offRentSet", `lineId: %s, from: "2025-01-08T08:00:00Z", to: "2025-%sT08:00:00Z"`, line, c.offRent)
			}
			b.readAndBill(draft, "03-03", "EX-1", "160").Want("difference", c.next)
		})
	}
}

// Law 5: there is no dead end.

func TestAnEndBeforeABilledReadingWhenTheLastBillWasAnEstimate(t *testing.T) {
	const when = `"2025-01-20T08:00:00Z"`
	for name, end := range map[string]func(b *business, c apitest.JSON){
		"line": func(b *business, _ apitest.JSON) {
			b.do("contractLineEnd", `inAt: %s, lines: [{unitNumber: "CP-1", meterIn: "600"}]`, when)
		},
		"meter": func(b *business, c apitest.JSON) {
			b.do("contractMeterRetire", `contractMeterId: %s, at: %s, reading: {value: "600"}`, member(b, c), when)
		},
		"exchange": func(b *business, c apitest.JSON) {
			b.do("equipmentExchange", `lineId: %s, at: %s, unitNumber: "CP-2", metersIn: [{value: "600"}]`, c.Str("lines.0.id"), when)
			b.read("CP-2", "0")
		},
	} {
		for _, meter := range []string{`pool: "All"`, `plan: {` + dime + `}`} {
			t.Run(name, func(t *testing.T) {
				each(t, enhanced, func(b *business) {
					b.on("01-01")
					b.copiers(2)
					c := b.open(`kind: RECURRING, %s, lines: [{unitNumber: "CP-1", meters: [{%s}]}, {description: "Cover"}]`, aPoolAtADime, meter)
					b.readAndBill(c, "02-01", "CP-1", "1000")
					b.estimateAndBill(c, "03-01", "2000")
					b.on("04-01")
					end(b, c)
					b.bill(c)
					b.invoiced(c, "60.00")
				})
			})
		}
	}
}

func TestAnEndBeforeTheMoveIsRefusedAtOnce(t *testing.T) {
	each(t, "", func(b *business) {
		_, c := b.moveIn(2024, cent, "01-01", `lastBilledReading: "120000", invoiced: "1200"`)
		b.estimateAndBill(c, "02-01", "130000")
		const when = `"2024-12-20T08:00:00Z"`
		b.do("equipmentCreate", `unitNumber: "CP-2", meters: [{name: "Black", kind: USES}]`)
		b.refused("ALREADY_BILLED", "contractTerminate", `inAt: %s, lines: [{unitNumber: "CP-1", meterIn: "110000"}]`, when)
		b.refused("ALREADY_BILLED", "contractMeterRetire", `contractMeterId: %s, at: %s, reading: {value: "110000"}`, c.Str("meters.0.id"), when)
		b.refused("ALREADY_BILLED", "equipmentExchange", `lineId: %s, at: %s, unitNumber: "CP-2", metersIn: [{value: "110000"}]`, c.Str("lines.0.id"), when)
		b.refused("ALREADY_BILLED", "contractUpdate", `contractId: %s, details: {endsOn: "2024-12-20"}`, c.Str("id"))
	})
}

func TestAReassessedPoolBillsTheMembersThatItHas(t *testing.T) {
	each(t, enhanced, func(b *business) {
		b.on("01-01")
		b.copiers(1)
		c := b.open(`kind: RECURRING, %s, lines: [{unitNumber: "CP-1", meters: [{pool: "All", plan: {price: {perUnit: "0.20"}}}]}]`, aPoolAtADime)
		estimated := b.estimateAndBill(c, "02-01", "1000")
		b.do("chargeReverse", `chargeId: %s`, estimated.Str("charges.0.id"))
		b.do("contractMeterUpdate", `contractMeterId: %s, pool: ""`, member(b, c))
		b.do("meterChargeReassess", `contractMeterId: %s, method: NEXT_INVOICE`, c.Str("meters.0.id")).Want("difference", "0.00")
		b.on("02-10")
		b.terminate("600", "")
		b.invoiced(c, "120.00")
	})
}

func TestAnOpeningCountIsCorrected(t *testing.T) {
	each(t, "", func(b *business) {
		b.on("01-06")
		class := b.machines(hireTerms)
		b.do("equipmentCreate", `unitNumber: "EX-1", productClassId: %s, meters: [{kind: HOURS, current: "15000"}]`, class)
		c := b.open(oneMachine)
		b.on("01-08")
		b.refused("READING_TOO_LOW", "rentalReturn", `lines: [{unitNumber: "EX-1", meterIn: "1510"}]`)
		b.asClerk("readingCorrect", `readingId: %s, value: "1500"`, b.readingOf(c, "meterOutReading"))
		b.back("EX-1", "1510", "")
		b.invoiced(c, "200.00")
		b.unit("EX-1").Want("meters.0.ltd", "1510", "meters.0.current", "1510")
	})
}

func TestAnOpeningBalanceIsCorrectedOrCancelled(t *testing.T) {
	each(t, "", func(b *business) {
		_, c := b.moveIn(2024, cent, "01-01", `lastBilledReading: "120000", invoiced: "1200"`)
		b.forbidsClerk("moveInCorrect", `contractId: %s, balance: "900"`, c.Str("id"))
		b.do("moveInCorrectPreview", `contractId: %s, balance: "900"`, c.Str("id")).Want("difference", "-8100.00")
		b.do("moveInCorrect", `contractId: %s, balance: "900"`, c.Str("id")).Want("contract.balanceDue", "900.00")
		b.forbidsClerk("contractCancel", `(contractId: %s)`, c.Str("id"))
		b.do("contractCancel", `(contractId: %s)`, c.Str("id")).Want("balanceDue", "0.00")
	})
}

func TestEveryKindOfEndIsUndone(t *testing.T) {
	each(t, enhanced, func(b *business) {
		b.on("01-01")
		b.copiers(3)
		const line = `{unitNumber: "CP-%d", baseCharge: "31", meters: [{plan: {` + dime + `}}]}`
		c := b.open(`kind: RECURRING, lines: [`+line+line+`]`, 1, 2)
		b.bill(c)
		b.on("01-11")
		wrongLine, wrongMeter := c.Str("lines.0.id"), c.Str("meters.0.id")
		b.do("contractLineEnd", `lines: [{lineId: %s, meterIn: "100"}]`, wrongLine)
		b.do("endUndo", `lineId: %s`, wrongLine).Want("difference", "11.00", "contract.waitingCharges", "[]")
		b.do("contractMeterRetire", `contractMeterId: %s, reading: {value: "100"}`, wrongMeter)
		b.do("endUndo", `contractMeterId: %s`, wrongMeter)
		b.do("equipmentExchange", `lineId: %s, unitNumber: "CP-3", metersIn: [{value: "100"}]`, wrongLine)
		b.do("endUndo", `exchangeOnLineId: %s`, wrongLine)
		b.unit("CP-3").Want("status", "AVAILABLE")
		b.unit("CP-1").Want("status", "ON_RENT", "meters.0.current", "0")

		b.on("02-01")
		b.read("CP-2", "0")
		b.readAndBill(c, "02-01", "CP-1", "50")
		b.invoiced(c, "129.00")

		b.do("contractLineEnd", `lines: [{lineId: %s, meterIn: "50"}]`, wrongLine)
		b.on("02-05")
		b.open(`kind: RECURRING, lines: [`+line+`]`, 1)
		b.refused("UNIT_UNAVAILABLE", "endUndo", `lineId: %s`, wrongLine)
	})
}

func TestAMistypedTermThatHasRunOutIsUndone(t *testing.T) {
	for name, undo := range map[string]func(b *business, c, last apitest.JSON){
		"by its date": func(*business, apitest.JSON, apitest.JSON) {},
		"by its invoice": func(b *business, _, last apitest.JSON) {
			b.do("invoiceReverse", `invoiceId: %s, undoReturn: true`, last.Str("id"))
		},
		"by itself": func(b *business, c, _ apitest.JSON) { b.do("endUndo", `contractId: %s`, c.Str("id")) },
	} {
		t.Run(name, func(t *testing.T) {
			each(t, enhanced, func(b *business) {
				c := b.copier(dime, `details: {endsOn: "2025-01-31"}`)
				undo(b, c, b.readAndBill(c, "02-01", "CP-1", "1000").Want("contract.status", "ENDED").Get("invoices.0"))
				b.do("contractUpdate", `contractId: %s, details: {endsOn: "2026-01-31"}`, c.Str("id")).Want("status", "OPEN")
				b.readAndBill(c, "03-01", "CP-1", "2500")
				b.invoiced(c, "250.00")
			})
		})
	}
}

func TestAContractStartsOnTheFinalReadingOfTheOneBefore(t *testing.T) {
	for name, readings := range map[string][]string{
		"taken after its end":  {`"3000", readAt: "2025-02-01T09:00:00Z"`},
		"taken before its end": {`"3000", readAt: "2025-01-28T09:00:00Z"`, `"3200", readAt: "2025-01-31T09:00:00Z", source: TECHNICIAN`},
	} {
		t.Run(name, func(t *testing.T) {
			each(t, "", func(b *business) {
				b.on("01-01")
				b.do("equipmentCreate", `unitNumber: "CP-1", meters: [{kind: USES, original: "1000"}]`)
				const copier = `kind: RECURRING, lines: [{unitNumber: "CP-1", meters: [{plan: {` + cent + `}}]}]`
				first := b.open(copier + `, details: {endsOn: "2025-01-31"}`)
				b.at("2025-02-01T10:00")
				for _, reading := range readings {
					b.do("readingRecord", `unitNumber: "CP-1", value: %s`, reading)
				}
				b.bill(first).Want("difference", "20.00")
				second := b.open(copier).Want("meters.0.meterOut", "3000")
				b.readAndBill(second, "03-01", "CP-1", "3500").Want("difference", "5.00")

				b.do("readingCorrect", `readingId: %s, value: "2900"`, b.readingOf(second, "meterOutReading")).Want("difference", "0.00")
				b.invoiced(second, "6.00")
			})
		})
	}
}
