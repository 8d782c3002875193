package view_test

import (
	"testing"
)

func TestARentalReadsBackAsItHappened(t *testing.T) {
	inYard(t, func(t *testing.T, y yard) {
		id := y.rent(y.customer("Acme"), "EX-1", `dueBackAt: "2026-06-20T08:00:00Z"`)
		y.ask(`contract(id: %s) { overdue depositHeld balanceDue lastInvoice { id } lines { rent { rates { price } } out } }`, id).
			Want("overdue", "false", "depositHeld", "300.00", "balanceDue", "0.00", "lastInvoice", "null", "lines.0.rent.rates.*.price", `["100.00","1000.00"]`)

		y.SetTime("2026-06-29T09:00:00Z")
		y.read("EX-1", "1180")
		y.bill(id)
		y.run("payment { id }", `paymentRecord(input: {contractId: %s, invoiceId: 501, amount: 500, method: "card"})`, id)
		y.ask(`contract(id: %s) { overdue invoiced paid balanceDue customer { balanceDue } payments { kind invoice { number } }
			meters { mode meterOut lastBilledReading { value } meterInReading { value } lastCharge { amount used included } } }`, id).
			Want("overdue", "true", "invoiced", "1320.00", "paid", "500.00", "balanceDue", "820.00", "customer.balanceDue", "820.00",
				"payments", `[{"invoice":null,"kind":"DEPOSIT"},{"invoice":{"number":"INV-000501"},"kind":"PAYMENT"}]`,
				"meters.0.mode", "STANDARD", "meters.0.meterOut", "1000", "meters.0.lastBilledReading.value", "1180", "meters.0.meterInReading", "null",
				"meters.0.lastCharge", `{"amount":"200.00","included":"160","used":"180"}`)
		y.ask(`invoice(number: "inv-501") { paid balanceDue overdue payments { method } taxes { code percent taxable tax } lines { amount charge { kind } }
			charges { kind used invoice { number } contractMeter { name } rentCalculation { rent } readings { unitNumber meterOut meterIn meter { name } } } }`).
			Want("paid", "500.00", "balanceDue", "820.00", "overdue", "false", "payments.*.method", `["card"]`,
				"taxes", `[{"code":"TAX","percent":"10","tax":"120.00","taxable":"1200.00"}]`, "lines.*.charge.kind", `["RENT","METER"]`,
				"charges.*.used", `[null,"180"]`, "charges.*.contractMeter.name", `[null,"Hours"]`, "charges.0.rentCalculation.rent", "1000.00",
				"charges.1.readings", `[{"meter":{"name":"Hours"},"meterIn":"1180","meterOut":"1000","unitNumber":"EX-1"}]`)

		meter := y.ask(`equipment(unitNumber: "EX-1") { status currentLine { contract { id } } meters { id contractMeter { contract { id } } } }`).
			Want("status", "ON_RENT", "currentLine.contract.id", id, "meters.0.contractMeter.contract.id", id).Str("meters.0.id")
		unit := y.ask(`meter(id: %s) { equipment { id } }`, meter).Str("equipment.id")
		for _, refused := range []string{
			mutation("", `meterRetire(meterId: %s)`, meter),
			mutation("", `meterUpdate(input: {meterId: %s, precision: 2})`, meter),
			mutation("", `meterUpdate(input: {meterId: %s, current: 5000})`, meter),
			mutation("", `equipmentUpdate(input: {equipmentId: %s, status: IN_REPAIR})`, unit),
			mutation("", `equipmentDelete(equipmentId: %s)`, unit),
			mutation("", `companyUpdate(input: {nextInvoiceNumber: 900})`),
			mutation("", `companyUpdate(input: {taxCodes: [], defaultTaxCode: ""})`),
			mutation("", `customerDelete(customerId: %s)`, y.ask(`contract(id: %s) { customer { id } }`, id).Str("customer.id")),
		} {
			y.Refused("WRONG_STATUS", refused)
		}
		y.run("meter { digits }", `meterUpdate(input: {meterId: %s, digits: 5, name: "Engine"})`, meter).Want("digits", "5")
		y.run("company { nextInvoiceNumber }", `companyUpdate(input: {nextInvoiceNumber: 502})`).Want("nextInvoiceNumber", "502")

		y.SetTime("2026-06-30T08:00:00Z")
		y.run("equipment { id }", `equipmentCreate(input: {unitNumber: "EX-2", productClassId: %s, meters: [{current: 50}]})`, y.class)
		line := y.ask(`contract(id: %s) { lines { id } }`, id).Str("lines.0.id")
		y.run("line { id }", `equipmentExchange(input: {lineId: %s, unitNumber: "EX-2", metersIn: [{value: 1185}]})`, line)
		y.SetTime("2026-07-01T08:00:00Z")
		const document = `number total lines { position amount tax } charges { id kind amount }`
		posted := y.run("return { invoice {"+document+"} }", `rentalReturn(input: {contractId: %s, fees: [{description: "Wash", price: 20}],
			lines: [{unitNumber: "EX-2", meterIn: 55, fuel: 10, fuelPrice: 2}]})`, id).Get("invoice")
		y.ask(`invoice(id: 502) {`+document+`}`).Want("", posted.String())

		y.SetTime("2026-08-15T08:00:00Z")
		y.ask(`contract(id: %s) { overdue depositHeld invoices { nodes { number paid overdue } } timeline(first: 1) { nodes { contract { id } } }
			lines { placements { equipment { unitNumber currentLine { id } } inAt } charges { totalCount } meters { meterOut meterInReading { value } } } }`, id).
			Want("overdue", "false", "depositHeld", "0.00", "invoices.nodes.*.paid", `["0.00","800.00"]`, "invoices.nodes.*.overdue", "[true,true]",
				"timeline.nodes.0.contract.id", id, "lines.0.placements.*.equipment.unitNumber", `["EX-1","EX-2"]`,
				"lines.0.placements.*.equipment.currentLine", "[null,null]", "lines.0.charges.totalCount", "2",
				"lines.0.meters", `[{"meterInReading":{"value":"55"},"meterOut":"50"}]`)
		y.ask(`contracts(filter: {equipmentId: %s}) { nodes { id } }`, unit).Want("nodes.*.id", `["`+id+`"]`)
		y.ask(`equipment(id: %s) { placements { nodes { outAt inAt contract { id } line { id } } } }`, unit).
			Want("placements.nodes.0.inAt", "2026-06-30T08:00:00Z", "placements.nodes.0.line.id", line)
	})
}

func TestACorrectionLinksReadingsChargesAndInvoices(t *testing.T) {
	inYard(t, func(t *testing.T, y yard) {
		id := y.rent(y.customer("Acme"), "EX-1", "")
		y.SetTime("2026-06-29T09:00:00Z")
		wrong := y.read("EX-1", "1190")
		y.bill(id)
		y.SetTime("2026-07-02T09:00:00Z")
		y.read("EX-1", "1200")
		right := y.run("posting { reading { id } }", `readingCorrect(input: {readingId: %s, value: 1170})`, wrong).Str("reading.id")

		y.ask(`reading(id: %s) { used corrected supersededBy { id corrected used } }`, wrong).
			Want("used", "null", "corrected", "false", "supersededBy.id", right, "supersededBy.corrected", "true", "supersededBy.used", "170")
		y.ask(`equipment(unitNumber: "EX-1") { meters { lastReading { value } readings { totalCount nodes { value used } }
			all: readings(includeSuperseded: true) { nodes { value } } june: readings(from: "2026-06-02T00:00:00Z", to: "2026-07-01T00:00:00Z") { nodes { value } } } }`).
			Get("meters.0").Want("lastReading.value", "1200", "readings.totalCount", "3", "readings.nodes.*.used", `["30","170","0"]`,
			"all.nodes.*.value", `["1200","1170","1190","1000"]`, "june.nodes.*.value", `["1170"]`)
		y.ask(`invoice(id: 501) { total balanceDue charges { creditNote { number } } replacements { total original { id } }
			creditNotes { total paid balanceDue original { id } charges { kind amount invoice { id } } } }`).
			Want("total", "1430.00", "balanceDue", "1100.00", "charges.*.creditNote.number", `[null,"CN-000502"]`,
				"creditNotes.*.total", `["-330.00"]`, "creditNotes.0.paid", "0.00", "creditNotes.0.balanceDue", "0.00", "creditNotes.0.original.id", "501",
				"creditNotes.0.charges", `[{"amount":"300.00","invoice":{"id":"501"},"kind":"METER"}]`, "replacements.*.total", `["110.00"]`)
		y.ask(`invoices { nodes { charges { amount } } }`).Want("nodes.*.charges.*.amount", `[["100.00"],["300.00"],["1000.00","300.00"]]`)
		y.ask(`contract(id: %s) { meters { lastBilledReading { id } charges { nodes { amount } } all: charges(includeReversed: true) { nodes { amount } } } }`, id).
			Get("meters.0").Want("lastBilledReading.id", right, "charges.nodes.*.amount", `["100.00"]`, "all.nodes.*.amount", `["100.00","300.00"]`)
	})
}

func TestAPoolReachesItsSubContracts(t *testing.T) {
	inYard(t, func(t *testing.T, y yard) {
		customer := y.customer("Acme")
		meter := y.run("equipment { meters { id } }", `equipmentCreate(input: {unitNumber: "CP-1", meters: [{kind: USES}]})`).Str("meters.0.id")
		master := y.run("contract { id }", `contractCreate(input: {kind: RECURRING, customerId: %s, pools: [{name: "Pages", ratePlanId: %s}]})`, customer, y.plan).Str("id")
		sub := y.run("contract { id }", `contractCreate(input: {kind: RECURRING, customerId: %s, masterId: %s, lines: [{unitNumber: "CP-1", baseCharge: 40
			priceChanges: [{from: "2026-07-01", percent: 10}], meters: [{name: "Uses", pool: "Pages", weight: "1.5"}]}]})`, customer, master).Str("id")
		y.Refused("WRONG_STATUS", mutation("", `meterRetire(meterId: %s)`, meter))
		y.run("contract { id }", `contractOpen(input: {contractId: %s})`, master)
		y.run("contract { id }", `contractOpen(input: {contractId: %s})`, sub)
		pool := y.ask(`contract(id: %s) { subContracts { nodes { id master { id } } } pools { id isPool meterOut ratePlan { name } members { weight pool { name } contract { id } } } }`, master).
			Want("subContracts.nodes.0.id", sub, "subContracts.nodes.0.master.id", master, "pools.0.meterOut", "null", "pools.0.ratePlan.name", "Mono",
				"pools.0.members.0.weight", "1.5", "pools.0.members.0.pool.name", "Pages", "pools.0.members.0.contract.id", sub).Str("pools.0.id")
		y.run("contractMeter { serviceCreditGrants { units note } }", `serviceCreditGrant(input: {contractMeterId: %s, units: 100, note: "Jam"})`, pool).
			Want("serviceCreditGrants", `[{"note":"Jam","units":"100"}]`)

		y.SetTime("2026-07-01T09:00:00Z")
		y.read("CP-1", "2000")
		y.run("posting { difference }", `meterChargeAssess(input: {contractMeterId: %s})`, pool)
		y.ask(`contract(id: %s) { waitingCharges { amount line { id } invoice { id } } }`, master).Want("waitingCharges", `[{"amount":"19.00","invoice":null,"line":null}]`)
		y.ask(`contract(id: %s) { pools { id } lines { rent { prorate } baseCharge currentBaseCharge } }`, sub).
			Want("pools", "[]", "lines", `[{"baseCharge":"40.00","currentBaseCharge":"44.00","rent":null}]`)
		y.Refused("WRONG_STATUS", mutation("", `ratePlanDelete(ratePlanId: %s)`, y.plan))
	})
}
