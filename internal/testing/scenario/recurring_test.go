package scenario

import (
	"testing"
)

const (
	enhanced  = "meterBillingMode: ENHANCED"
	fourTiers = `included: "3000", price: {graduated: [{upTo: "8000", rate: "0.0009"}, {upTo: "12000", rate: "0.0008"}, {upTo: "20000", rate: "0.0007"}, {rate: "0.0006"}]}`
	tenCents  = `included: "1000", price: {perUnit: "0.10"}`
)

func TestBaseInAdvanceAndOverageInArrears(t *testing.T) {
	each(t, enhanced+" "+salesTax, func(b *business) {
		plan := b.do("ratePlanCreate", `name: "Mono", plan: {%s, taxCode: "LOW", salesAccount: "4100",
			descriptionTemplate: "{meter} on {serial}: {previousReading} to {currentReading}, {quantity} pages"}`, tenCents).Str("id")
		model := b.do("equipmentModelCreate", `name: "C450", meters: [{name: "Black", kind: USES, ratePlanId: %s}, {name: "Total", kind: USES}]`, plan).Str("id")
		b.do("equipmentCreate", `unitNumber: "CP-1", serial: "QX1", modelId: %s`, model)
		b.at("2026-01-22T10:00")
		contract := b.open(`kind: RECURRING, terms: {billingAnchor: "2026-02-01", baseCycle: QUARTERLY}, lines: [{unitNumber: "CP-1", baseCharge: "92", salesAccount: "4000"}]`)
		contract.Want("meters.*.name", `["Black"]`, "nextBillOn", "2026-01-22")
		b.bill(contract).Want("invoices.0.subtotal", "10.00", "invoices.0.lines.0.detail", "Base charge (× 10/92)")

		b.at("2026-02-01T08:00")
		b.do("readingRecord", `unitNumber: "CP-1", meter: "black", value: "400"`)
		b.bill(contract).Get("invoices.0").Want("lines.*.amount", `["92.00","7.70"]`, "lines.*.tax", `["7.59","0.39"]`, "lines.*.salesAccount", `["4000","4100"]`,
			"lines.*.description", `["CP-1 C450, 1 Feb 2026 to 30 Apr 2026","Black on QX1: 0 to 400, 400 pages"]`, "charges.1.included", "323")
		b.refused("NOTHING_TO_BILL", "contractBill", `contractId: %s`, contract.Str("id"))
	})
}

func TestAFirstPeriodNeedNotBeProrated(t *testing.T) {
	each(t, enhanced, func(b *business) {
		b.copiers(1)
		b.at("2026-01-22T10:00")
		contract := b.open(`kind: RECURRING, terms: {billingAnchor: "2026-02-01", prorateFirstPeriod: false, baseInAdvance: false},
			lines: [{unitNumber: "CP-1", baseCharge: "31", meters: [{plan: {%s}}]}]`, tenCents)
		b.month(contract, 2, "1010").Want("charges.*.amount", `["31.00","1.00"]`)
	})
}

func TestPeriodsCountFromTheAnchorAndCatchUp(t *testing.T) {
	each(t, `timeZone: "America/Chicago"`, func(b *business) {
		b.at("2026-01-31T18:00")
		contract := b.open(`kind: RECURRING, terms: {baseInAdvance: false}, lines: [{description: "Cover", baseCharge: "10"}]`)
		b.do("contractHold", `(contractId: %s, reason: "Dispute")`, contract.Str("id"))
		b.at("2026-05-01T18:00")
		b.refused("WRONG_STATUS", "contractBill", `contractId: %s`, contract.Str("id"))
		b.do("contractRelease", `(contractId: %s)`, contract.Str("id"))
		b.refused("INVALID_INPUT", "contractBill", `contractId: %s, through: "2062-05-01"`, contract.Str("id"))
		b.bill(contract).Want("invoices.*.total", `["10.00","10.00","10.00"]`, "contract.nextBillOn", "2026-05-31",
			"charges.*.periodEnd", `["2026-02-28T06:00:00Z","2026-03-31T05:00:00Z","2026-04-30T05:00:00Z"]`)
	})
}

func TestPeriodsThatWaitedArePricedTogether(t *testing.T) {
	each(t, enhanced, func(b *business) {
		contract := b.lease(tenCents+`, minimumCharge: "25"`, "details: {missingReading: WAIT}")
		b.at("2026-02-01T08:00")
		b.bill(contract).Want("invoices", "[]")
		b.month(contract, 3, "2100").Want("charges.0.included", "2000", "lines.*.amount", `["10.00","40.00"]`, "lines.*.category", `["OVERAGE","MINIMUM"]`)
	})
}

func TestServiceCreditsHaveABalance(t *testing.T) {
	each(t, enhanced, func(b *business) {
		contract := b.lease(fourTiers, "")
		meter := contract.Str("meters.0.id")
		b.do("serviceCreditGrant", `contractMeterId: %s, units: "25000"`, meter)
		b.refused("INVALID_INPUT", "serviceCreditGrant", `contractMeterId: %s, units: "-25001"`, meter)
		b.do("serviceCreditGrant", `contractMeterId: %s, units: "-2000"`, meter).Want("running.serviceCredits", "23000")
		first := b.month(contract, 2, "24000").Want("total", "0.00", "charges.0.meter.creditsCarried", "2000")
		b.do("invoiceReverse", `invoiceId: %s`, first.Str("id")).Want("contract.meters.0.running.serviceCredits", "23000", "contract.nextBillOn", "2026-02-01")
		b.bill(contract).Want("contract.meters.0.running.serviceCredits", "2000")
		b.month(contract, 3, "32000").Want("total", "2.70")
	})
}

func TestLeaveOpenIsChosenAtEachBilling(t *testing.T) {
	each(t, "", func(b *business) {
		contract := b.lease(`price: {minimumVolume: {minimum: "1000", rate: "0.01", clawback: OBC}}`, "details: {missingReading: ESTIMATE}")
		leaveOpen := func() { b.do("meterLeaveOpen", `(contractMeterId: %s, leaveOpen: true)`, contract.Str("meters.0.id")) }
		leaveOpen()
		b.month(contract, 2, "800").Want("total", "10.00")
		b.month(contract, 3, "1500").Want("charges.0.meter.undersAvailable", "0")
		leaveOpen()
		b.month(contract, 4, "2100")
		b.contract(contract).Want("meters.0.running.undersAvailable", "400")
		b.at("2026-05-01T08:00")
		b.refused("READING_MISSING", "contractBill", `contractId: %s`, contract.Str("id"))
		last := b.month(contract, 5, "3700").Want("total", "12.00")
		b.do("chargeReverse", `chargeId: %s`, last.Str("charges.0.id")).Want("contract.meters.0.running.undersAvailable", "400")
	})
}

func TestPricesChangeFromADate(t *testing.T) {
	each(t, "", func(b *business) {
		b.copiers(1)
		plan := b.do("ratePlanCreate", `name: "Hours", plan: {included: "176", price: {perUnit: "10"}}`).Str("id")
		contract := b.open(`kind: RECURRING, terms: {baseInAdvance: false}, lines: [{unitNumber: "CP-1", baseCharge: "100", meters: [{ratePlanId: %s}]}]`, plan)
		b.do("priceChangeSchedule", `ratePlanId: %s, change: {from: "2026-02-01", price: {perUnit: "11"}}`, plan).Want("", "1")
		b.do("priceChangeSchedule", `contractId: %s, change: {from: "2026-03-01", percent: "3.5", yearly: true}`, contract.Str("id")).Want("", "2")
		b.month(contract, 2, "0").Want("total", "100.00")
		b.month(contract, 3, "362").Want("charges.*.amount", `["100.00","110.00"]`)
		b.refused("ALREADY_BILLED", "priceChangeCancel", `(contractMeterId: %s, from: "2026-02-01")`, contract.Str("meters.0.id"))
		b.month(contract, 4, "638").Want("charges.*.amount", `["103.50","1138.50"]`)

		b.do("contractUpdate", `contractId: %s, details: {missingReading: WAIT}`, contract.Str("id"))
		b.at("2027-04-01T08:00")
		b.bill(contract).Want("invoices.10.total", "103.50", "invoices.11.total", "107.12")
	})
}

func TestAYearlyAllowanceIsGrantedOnceAndLapses(t *testing.T) {
	each(t, enhanced, func(b *business) {
		contract := b.lease(`included: "10000", allowancePer: YEAR, price: {perUnit: "0.10"}`, "terms: {cycle: QUARTERLY}")
		b.month(contract, 4, "4000").Want("total", "0.00")
		b.month(contract, 7, "7000")
		b.month(contract, 10, "8000")
		b.says(b.month(contract, 13, "9000").Want("total", "0.00").Get("charges.0"), "Included to date: 10,000 for the year = 10000")
		b.at("2027-04-01T08:00")
		b.do("readingRecord", `unitNumber: "CP-1", value: "19500", confirm: true`)
		b.bill(contract).Want("invoices.0.total", "50.00")
	})
}

func TestARenewalCarriesTheLastReadingOver(t *testing.T) {
	each(t, "", func(b *business) {
		contract := b.lease(`included: "1500", allowancePer: TERM, price: {perUnit: "0.10"}`, `details: {endsOn: "2026-02-28", renewMonths: 2}`)
		b.month(contract, 2, "1000").Want("total", "0.00")
		b.month(contract, 3, "1600").Want("total", "10.00")
		b.contract(contract).Want("endsOn", "2026-04-30", "status", "OPEN")
		b.month(contract, 4, "3000").Want("total", "0.00", "charges.0.readings.0.meterOut", "1600")

		b.do("contractUpdate", `contractId: %s, details: {renewMonths: 0}`, contract.Str("id"))
		b.at("2026-05-01T08:00")
		b.refused("READING_MISSING", "contractBill", `contractId: %s`, contract.Str("id"))
		b.month(contract, 5, "3300").Want("total", "20.00")
		b.contract(contract).Want("status", "ENDED", "nextBillOn", "null", "meters.0.settled", "true")
		b.unit("CP-1").Want("status", "AVAILABLE")
	})
}

func TestEarlyTerminationCreditsTheUnusedBase(t *testing.T) {
	each(t, enhanced, func(b *business) {
		b.copiers(2)
		const line = `kind: RECURRING, lines: [{unitNumber: %q, baseCharge: "62", meters: [{plan: {%s}}]}]`
		refunded, kept := b.open(line, "CP-1", tenCents), b.open(line, "CP-2", tenCents)
		b.bill(refunded)
		b.bill(kept)
		b.at("2026-01-11T15:00")
		b.refused("INVALID_INPUT", "rentalReturn", `contractId: %s`, refunded.Str("id"))
		b.do("contractTerminate", `lines: [{unitNumber: "CP-1", meterIn: "400"}]`).Want("charges.*.amount", `["-42.00","7.70"]`, "invoice.kind", "CREDIT_NOTE", "contract.status", "ENDED")
		b.do("contractTerminate", `keepBase: true, lines: [{unitNumber: "CP-2", meterIn: "400"}]`).Want("invoice.total", "7.70", "contract.nextBillOn", "null")
	})
}

func TestMetersAreAddedChangedAndRetired(t *testing.T) {
	each(t, enhanced, func(b *business) {
		b.do("equipmentCreate", `unitNumber: "CP-1", meters: [{name: "Black", kind: USES}, {name: "Colour", kind: USES, original: "50"}]`)
		draft := b.do("contractCreate", `customerId: %s, kind: RECURRING, lines: [{unitNumber: "CP-1", meters: [{name: "Black", plan: {price: {perUnit: "1"}}}]}]`, b.customer)
		black := draft.Str("meters.0.id")
		b.do("contractMeterUpdate", `contractMeterId: %s, plan: {price: {perUnit: "0.01"}}`, black)
		const addColour = `contractId: %s, lineId: %s, meter: {name: "Colour", plan: {included: "310", price: {perUnit: "0.10"}}}`
		b.do("contractMeterDelete", `(contractMeterId: %s)`, b.do("contractMeterAdd", addColour, draft.Str("id"), draft.Str("lines.0.id")).Str("id")).Want("meters.*.name", `["Black"]`)
		b.do("contractOpen", `contractId: %s`, draft.Str("id"))

		b.at("2026-01-11T08:00")
		colour := b.do("contractMeterAdd", addColour, draft.Str("id"), draft.Str("lines.0.id")).Want("meterOut", "50").Str("id")
		b.at("2026-01-21T08:00")
		b.refused("READING_MISSING", "contractMeterRetire", `contractMeterId: %s`, colour)
		b.do("contractMeterRetire", `contractMeterId: %s, reading: {value: "200"}`, colour).Want("settled", "true")
		b.refused("ALREADY_BILLED", "contractMeterDelete", `(contractMeterId: %s)`, colour)

		b.at("2026-02-01T08:00")
		b.do("readingRecord", `unitNumber: "CP-1", meter: "Black", value: "700"`)
		b.bill(draft).Want("invoices.0.charges.*.amount", `["7.00","5.00"]`)
		b.refused("ALREADY_BILLED", "contractMeterUpdate", `contractMeterId: %s, plan: {price: {perUnit: "0.02"}}`, black)
		b.do("contractMeterUpdate", `contractMeterId: %s, plan: {price: {perUnit: "0.01"}, salesAccount: "4200"}`, black)
	})
}

func TestAContractMovesInMidTerm(t *testing.T) {
	each(t, "", func(b *business) {
		b.machines(monthlyTerms, "1400")
		b.at("2026-02-20T08:00")
		draft := b.do("contractCreate", `customerId: %s, terms: {cycle: MONTHLY} %s`, b.customer, oneMachine)
		const opening = `contractId: %s, outAt: "2026-01-01T08:00:00Z", %s
			moveIn: {billedTo: "2026-02-01", balance: "647.71", meters: [{meterId: %s, lastBilledReading: "1295", invoiced: "647.71"}]}`
		meter := b.unit("EX-1").Str("meters.0.id")
		b.refused("INVALID_INPUT", "contractOpen", opening, draft.Str("id"), "", meter).Want("field", "moveIn.meters.0.used")
		b.do("contractOpen", opening, draft.Str("id"), `metersOut: [{value: "1100"}]`, meter).Want("nextBillOn", "2026-03-01", "balanceDue", "647.71")

		b.at("2026-03-01T08:00")
		back := b.do("rentalReturn", `lines: [{unitNumber: "EX-1", meterIn: "1465"}]`).Want("charges.*.amount", `["4000.00","-204.54"]`, "amountDue", "4443.17")
		b.says(back.Get("charges.1"), "Used to date: 1,465.0 − 1,100.0 = 365", "Invoiced before moving in: 647.71 = 647.71")
	})
}

func TestAMinimumVolumeCountsAsIncludedOnItsCharge(t *testing.T) {
	each(t, enhanced, func(b *business) {
		contract := b.lease(`price: {minimumVolume: {minimum: "1000", rate: "0.01"}}`, "")
		b.month(contract, 2, "1200").Want("total", "12.00", "charges.0.included", "1000", "charges.0.meter.included", "0")
	})
}
