package scenario

import (
	"testing"

	"meterbook/internal/access"
)

func TestALowerReadingNeedsItsReason(t *testing.T) {
	each(t, "", func(b *business) {
		b.machines(yardTerms, "500")
		b.refused("READING_TOO_LOW", "readingRecord", `unitNumber: "EX-1", value: "499"`).Want("field", "value")
		b.read("EX-1", "900")
		b.at("2026-01-02T08:00")
		b.do("readingRecord", `unitNumber: "SN1", value: "510", reason: CORRECTION`)
		b.unit("EX-1").Want("meters.0.current", "510", "meters.0.ltd", "10")

		b.at("2026-01-03T08:00")
		b.refused("INVALID_INPUT", "readingRecord", `unitNumber: "EX-1", value: "3", reason: NEW_METER`).Want("field", "meterOutEnd")
		b.refused("READING_TOO_LOW", "readingRecord", `unitNumber: "EX-1", value: "3", reason: NEW_METER, meterOutEnd: "509"`).Want("field", "meterOutEnd")
		b.refused("INVALID_INPUT", "readingRecord", `unitNumber: "EX-1", value: "511", reason: ROLLOVER`).Want("field", "reason")
		b.refused("INVALID_INPUT", "readingRecord", `unitNumber: "EX-1", value: "10000"`).Want("field", "value")
		b.refused("INVALID_INPUT", "readingRecord", `unitNumber: "EX-1", value: "511", readAt: "2027-01-03T08:00:00Z"`).Want("field", "readAt")
		b.do("readingRecord", `unitNumber: "EX-1", value: "3", reason: NEW_METER, meterOutEnd: "514"`)
		b.unit("EX-1").Want("meters.0.current", "3", "meters.0.ltd", "17")
	})
}

func TestABackDatedReadingFitsBetweenItsNeighbours(t *testing.T) {
	each(t, "", func(b *business) {
		b.machines(yardTerms, "100")
		contract := b.open(oneMachine)
		b.at("2026-01-10T08:00")
		b.read("EX-1", "150")
		const earlier = `inAt: "2026-01-08T08:00:00Z", lines: [{unitNumber: "EX-1", meterIn: %q}]`
		b.refused("READING_TOO_HIGH", "rentalReturn", earlier, "151")
		b.do("rentalReturn", earlier, "142").Want("invoice.total", "370.00", "lines.0.meters.0.ltd", "42")
		b.unit("EX-1").Want("meters.0.current", "150", "meters.0.ltd", "50")
		const credited = `unitNumber: "EX-1", value: "120", credit: "5", readAt: "2026-01-05T08:00:00Z"`
		b.forbidsClerk("readingRecord", credited)
		b.do("readingRecord", credited)
		b.invoiced(contract, "300.00")
	})
}

func TestARolloverKeyedLateCountsOnce(t *testing.T) {
	each(t, "", func(b *business) {
		b.machines(yardTerms, "9990")
		b.open(oneMachine)
		b.at("2026-01-10T08:00")
		b.do("readingRecord", `unitNumber: "EX-1", value: "20", reason: ROLLOVER`)
		b.do("rentalReturn", `inAt: "2026-01-08T08:00:00Z", lines: [{unitNumber: "EX-1", readings: [{value: "12", reason: ROLLOVER}]}]`).Want("charges.1.used", "22")
		b.unit("EX-1").Want("meters.0.current", "20", "meters.0.ltd", "30")
	})
}

func TestImplausibleUsageMustBeConfirmed(t *testing.T) {
	each(t, "", func(b *business) {
		b.machines(yardTerms, "0")
		b.open(oneMachine)
		b.at("2026-01-02T08:00")
		const tooMany = `lines: [{unitNumber: "EX-1", meterIn: "25"}]`
		b.do("returnPreview", tooMany).Want("warnings", `[{"code":"MORE_THAN_CLOCK_HOURS","field":"lines.0.meterIn"}]`)
		b.refused("NEEDS_CONFIRMATION", "rentalReturn", tooMany)

		b.at("2026-01-11T08:00")
		b.read("EX-1", "20")
		b.at("2026-01-16T08:00")
		b.do("returnPreview", `lines: [{unitNumber: "EX-1", meterIn: "70"}]`).Want("warnings", "[]")
		const unusual = `lines: [{unitNumber: "EX-1", meterIn: "72"}]`
		b.do("returnPreview", unusual).Want("warnings.*.code", `["UNUSUAL_USAGE"]`)
		b.refused("NEEDS_CONFIRMATION", "rentalReturn", unusual)
		b.do("rentalReturn", unusual+" confirm: true")
		b.Do(`{ auditTrail(first: 1) { nodes { action subject overrides } } }`).Want("auditTrail.nodes.0.subject", "contract C-000001",
			"auditTrail.nodes.0.overrides", `["EX-1 Hours counted 52 since 11 Jan 2026 08:00, where about 10 would be usual."]`)
	})
}

func TestAnUnconfirmedReadingIsNotBilled(t *testing.T) {
	each(t, "", func(b *business) {
		b.machines(yardTerms, "0")
		contract := b.open(oneMachine)
		b.at("2026-01-29T08:00")
		reading := b.do("readingRecord", `unitNumber: "EX-1", value: "700", confirmLater: true`).Want("unconfirmed", "true")
		b.refused("NEEDS_CONFIRMATION", "contractBill", `contractId: %s`, contract.Str("id"))
		b.do("readingConfirm", `(readingId: %s)`, reading.Str("id")).Want("unconfirmed", "false")
		b.bill(contract).Want("invoices.0.charges.1.used", "700")
	})
}

func TestACorrectedReadingCountsNowhere(t *testing.T) {
	each(t, "", func(b *business) {
		b.machines(yardTerms, "100")
		contract := b.open(oneMachine)
		b.at("2026-01-20T08:00")
		wrong := b.read("EX-1", "410")
		b.contract(contract).Want("meters.0.unbilled", "5250.00")
		right := b.do("readingCorrect", `readingId: %s, value: "140"`, wrong.Str("id")).Want("invoices", "[]", "difference", "0.00")
		b.unit("EX-1").Want("meters.0.current", "140", "meters.0.ltd", "40")
		b.contract(contract).Want("meters.0.unbilled", "0.00", "meters.0.running.used", "40")
		b.refused("NOT_FOUND", "readingCorrect", `readingId: %s, value: "141"`, wrong.Str("id"))
		b.do("readingCorrect", `readingId: %s, void: true`, right.Str("reading.id"))
		b.unit("EX-1").Want("meters.0.current", "100", "meters.0.ltd", "0")
	})
}

func TestCorrectingAnOldReadingRebillsAllAfterIt(t *testing.T) {
	each(t, salesTax+" meterBillingMode: ENHANCED", func(b *business) {
		contract := b.lease(`included: "1000", price: {perUnit: "0.10"}`, "")
		b.at("2026-02-01T08:00")
		wrong := b.read("CP-1", "1900").Str("id")
		b.bill(contract).Want("invoices.0.total", "97.43")
		b.month(contract, 3, "2500").Want("total", "0.00")
		b.month(contract, 4, "3600").Want("total", "10.83")

		preview := b.do("readingCorrectPreview", `readingId: %s, value: "1090"`, wrong)
		preview.Want("invoices.*.total", `["-10.83","0.00","-97.43","9.74","44.38","10.83"]`, "difference", "-43.31")
		b.As(access.RoleCounter).Refused("FORBIDDEN", operation("readingCorrect", `readingId: %s, value: "1090"`, wrong))
		b.do("readingCorrect", `readingId: %s, value: "1090", previewToken: %q`, wrong, preview.Str("token")).
			Want("invoices.*.total", preview.Str("invoices.*.total"), "invoices.3.original.number", "INV-000001", "invoices.3.reason", "REPLACEMENT",
				"contract.invoiced", "64.95", "contract.nextBillOn", "2026-05-01")
	})
}

func TestAPeriodClosesOnTheReadingNearestItsEnd(t *testing.T) {
	each(t, "meterBillingMode: ENHANCED", func(b *business) {
		contract := b.lease(`price: {perUnit: "0.10"}`, "")
		b.at("2026-02-10T08:00")
		record := func(value, day, source string) {
			b.do("readingRecord", `unitNumber: "CP-1", value: %q, readAt: "2026-%sT12:00:00Z", source: %s`, value, day, source)
		}
		record("500", "01-21", "CUSTOMER")
		record("800", "01-31", "TECHNICIAN")
		record("990", "02-08", "CUSTOMER")
		b.refused("READING_MISSING", "contractBill", `contractId: %s`, contract.Str("id")).
			Want("message", "CP-1 Black: no reading from 22 Jan 2026 to 7 Feb 2026. Record or estimate one.")
		record("700", "01-27", "CUSTOMER")
		record("900", "02-04", "CUSTOMER")
		b.bill(contract).Want("invoices.0.charges.0.used", "900", "invoices.0.lines.0.description", "CP-1 Black, 1 Jan 2026 to 4 Feb 2026")

		b.do("contractUpdate", `contractId: %s, details: {readingWindow: {latest: true}}`, contract.Str("id"))
		b.at("2026-03-01T08:00")
		b.bill(contract).Want("invoices.0.charges.0.used", "90")
	})
}

func TestABadEstimateCostsTheCustomerNothing(t *testing.T) {
	each(t, "meterBillingMode: ENHANCED", func(b *business) {
		contract := b.lease(`price: {perUnit: "0.10"}`, "details: {missingReading: ESTIMATE}")
		b.at("2026-02-01T00:00")
		b.read("CP-1", "3100")
		b.bill(contract)
		b.at("2026-03-01T08:00")
		b.bill(contract).Want("invoices.0.total", "280.00", "invoices.0.charges.0.meter.estimated", "true",
			"invoices.0.lines.0.description", "CP-1 Black, 1 Feb 2026 to 1 Mar 2026 (estimated)")
		b.unit("CP-1").Want("meters.0.current", "3100", "meters.0.ltd", "3100")

		b.at("2026-04-01T08:00")
		b.refused("READING_TOO_LOW", "readingRecord", `unitNumber: "CP-1", value: "3099"`)
		b.month(contract, 4, "5000").Want("total", "0.00")
		b.month(contract, 5, "6200").Want("total", "30.00")

		b.at("2026-06-01T08:00")
		b.do("readingEstimate", `meterId: %s, value: "7000"`, contract.Str("meters.0.meter.id")).Want("estimated", "true")
		b.bill(contract).Want("invoices.0.total", "80.00")
		b.do("contractTerminate", `lines: [{unitNumber: "CP-1", meterIn: "6500"}]`).Want("invoice.total", "-50.00", "contract.invoiced", "650.00")
	})
}

func TestLabourFeedsATimeMeter(t *testing.T) {
	each(t, "meterBillingMode: ENHANCED", func(b *business) {
		contract := b.open(`kind: RECURRING, lines: [{description: "Support", baseCharge: "50", quantity: "3", meters: [{labour: true, name: "Support time", warningLevel: "2", maximum: "4",
			plan: {price: {graduated: [{upTo: "2", rate: "0"}, {upTo: "3", rate: "90"}, {rate: "125"}]}}}]}]`)
		meter := contract.Str("meters.0.id")
		b.bill(contract).Want("invoices.*.total", `["150.00"]`)

		b.at("2026-02-02T12:00")
		b.do("labourRecord", `contractMeterId: %s, workOrder: "WO-1", startedAt: "2026-01-10T09:00:00Z", stoppedAt: "2026-01-10T11:30:00Z"`, meter)
		b.contract(contract).Want("meters.0.running.used", "2.5", "meters.0.running.overWarning", "true", "meters.0.running.calculation.net", "45.00")
		const late = `contractMeterId: %s, workOrder: "WO-2", minutes: "105", stoppedAt: "2026-01-20T10:00:00Z"`
		b.refused("NEEDS_CONFIRMATION", "labourRecord", late, meter)
		b.do("labourRecord", `contractMeterId: %s, workOrder: "WO-3", minutes: "60"`, meter)
		b.do("labourRecord", late+" confirm: true", meter)
		b.bill(contract).Want("invoices.0.charges.*.amount", `["150.00","246.25"]`, "invoices.0.charges.1.used", "4.25")

		// January is billed, so more of its work joins February.
		entry := b.do("labourRecord", `contractMeterId: %s, workOrder: "WO-4", minutes: "120", stoppedAt: "2026-01-05T10:00:00Z"`, meter)
		b.do("readingCorrect", `readingId: %s, value: "1.5"`, entry.Str("id")).Want("invoices", "[]")
		b.at("2026-03-01T08:00")
		b.bill(contract).Want("invoices.0.charges.1.used", "2.5")
	})
}
