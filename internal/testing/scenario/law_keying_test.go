package scenario

import (
	"testing"

	"meterbook/internal/rental"
)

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
