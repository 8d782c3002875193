package scenario

import "testing"

func TestAPoolPricesItsMembersOnce(t *testing.T) {
	each(t, enhanced, func(b *business) {
		b.copiers(3)
		contract := b.open(`kind: RECURRING, pools: [{name: "Fleet", plan: {included: "10000", price: {perUnit: "0.01"}}}],
			lines: [{unitNumber: "CP-1", meters: [{pool: "fleet"}]}, {unitNumber: "CP-2", meters: [{pool: "Fleet", weight: "1.5"}]}]`)
		b.at("2026-01-10T08:00")
		b.do("contractLineAdd", `contractId: %s, line: {unitNumber: "CP-3", meters: [{pool: "Fleet"}]}`, contract.Str("id"))
		b.at("2026-01-15T08:00")
		b.do("contractLineEnd", `lines: [{unitNumber: "CP-2", meterIn: "3001"}]`).Want("invoice", "null", "charges", "[]")

		b.at("2026-02-01T08:00")
		b.read("CP-1", "11000")
		b.refused("READING_MISSING", "contractBill", `contractId: %s`, contract.Str("id")).
			Want("message", "CP-3 Black (pool Fleet): no reading from 22 Jan 2026 to 7 Feb 2026. Record or estimate one.")
		b.read("CP-3", "500")
		invoice := b.bill(contract).Get("invoices.0").Want("charges.*.amount", `["60.02"]`)
		b.says(invoice.Get("charges.0"), "Used, CP-2 Black: (3,001 − 0) × 1.5 = 4501.5", "Used: 11,000 + 4,501.5 + 500 = 16001.5")

		// A meter that leaves takes only its unbilled usage with it.
		b.do("contractMeterUpdate", `contractMeterId: %s, pool: "", plan: {price: {perUnit: "0.05"}}`, contract.Str("meters.1.id"))
		b.at("2026-03-01T08:00")
		b.read("CP-1", "12000")
		b.read("CP-3", "900")
		b.bill(contract).Want("invoices.0.charges.*.used", `["1000","400"]`, "invoices.0.total", "50.00")
		b.refused("NOT_LATEST", "invoiceReverse", `invoiceId: %s`, invoice.Str("id"))
	})
}

func TestAMasterBillsOnlyTheSharedShortfall(t *testing.T) {
	each(t, enhanced, func(b *business) {
		b.copiers(2)
		master := b.open(`kind: RECURRING, pools: [{name: "Minimum", shortfallOnly: true, plan: {price: {minimumVolume: {minimum: "20000", rate: "0.01"}}}}]`)
		const member = `kind: RECURRING, masterId: %s, lines: [{unitNumber: %q, meters: [{pool: "Minimum", weight: %q, plan: {price: {perUnit: %q}}}]}]`
		first, second := b.open(member, master.Str("id"), "CP-1", "1", "0.012"), b.open(member, master.Str("id"), "CP-2", "1.5", "0.02")
		b.month(first, 2, "11000").Want("total", "132.00")
		b.refused("READING_MISSING", "contractBill", `contractId: %s`, master.Str("id"))
		b.read("CP-2", "3000")
		b.bill(master).Want("invoices.0.total", "45.00", "invoices.0.lines.1.quantity", "4500")
		b.bill(second).Want("invoices.0.total", "60.00")
	})
}

func TestMembersOutliveTheirMaster(t *testing.T) {
	each(t, enhanced, func(b *business) {
		b.copiers(1)
		master := b.open(`kind: RECURRING, pools: [{name: "All", plan: {price: {perUnit: "0.01"}}}]`)
		member := b.open(`kind: RECURRING, masterId: %s, lines: [{unitNumber: "CP-1", meters: [{pool: "All", plan: {price: {perUnit: "0.05"}}}]}]`, master.Str("id"))
		member.Want("nextBillOn", "null", "meters.0.running", "null")
		b.at("2026-01-20T08:00")
		b.refused("READING_MISSING", "contractTerminate", `contractId: %s`, master.Str("id"))
		b.read("CP-1", "1000")
		b.do("contractTerminate", `contractId: %s`, master.Str("id")).Want("invoice.total", "10.00")
		b.month(member, 2, "1400").Want("total", "20.00")
	})
}

func TestAPoolThatIsRetiredLateBillsNothingFromAfterItsEnd(t *testing.T) {
	each(t, enhanced, func(b *business) {
		b.on("01-01")
		b.copiers(2)
		c := b.open(`kind: RECURRING, %s, lines: [{unitNumber: "CP-1", meters: [{pool: "All", plan: {price: {perUnit: "1"}}}]}]`, aPoolAtADime)
		b.on("01-20")
		b.read("CP-1", "600")
		b.readAndBill(c, "02-01", "CP-1", "1000")
		b.on("02-17")
		b.do("equipmentExchange", `lineId: %s, unitNumber: "CP-2", metersIn: [{value: "1300"}]`, c.Str("lines.0.id"))
		b.do("contractMeterRetire", `contractMeterId: %s, at: "2025-01-20T08:00:00Z"`, c.Str("meters.0.id"))
		b.do("contractTerminate", `lines: [{unitNumber: "CP-2", meterIn: "0"}]`)
		b.invoiced(c, "760.00")
	})
}
