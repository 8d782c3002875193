package scenario

import (
	"testing"

	"meterbook/internal/testing/apitest"
)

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
