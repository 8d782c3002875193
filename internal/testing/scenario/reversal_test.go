package scenario

import (
	"testing"

	"meterbook/internal/testing/apitest"
)

func TestAssessedChargesWaitForTheNextInvoice(t *testing.T) {
	each(t, enhanced, func(b *business) {
		contract := b.lease(`included: "4000", price: {graduated: [{upTo: "8000", rate: "0.0009"}, {upTo: "12000", rate: "0.0008"}, {upTo: "20000", rate: "0.0007"}, {rate: "0.0006"}]}`, "")
		meter := contract.Str("meters.0.id")
		b.at("2026-01-15T08:00")
		b.read("CP-1", "17000")
		preview := b.do("meterChargePreview", `contractMeterId: %s, serviceCredits: "3000"`, meter).Want("charges.0.amount", "7.60", "invoices", "[]")
		b.do("meterChargeAssess", `contractMeterId: %s, serviceCredits: "3000", previewToken: %q`, meter, preview.Str("token")).Want("contract.waitingCharges", `[{"amount":"7.60"}]`)
		b.refused("READING_MISSING", "meterChargeAssess", `contractMeterId: %s`, meter)
		b.refused("ALREADY_BILLED", "meterChargeAssess", `contractMeterId: %s, periodEnd: "2026-02-01"`, meter)
		b.at("2026-02-27T08:00")
		b.read("CP-1", "22000")
		b.do("meterChargeAssess", `contractMeterId: %s`, meter)
		b.bill(contract).Want("invoices.*.total", `["8.50"]`, "invoices.0.charges.*.amount", `["7.60","0.90"]`)
		b.contract(contract).Want("invoiced", "8.50", "waitingCharges", "[]")
	})
}

func TestAPartPeriodCanBeAssessed(t *testing.T) {
	each(t, enhanced, func(b *business) {
		contract := b.lease(`included: "3100", price: {perUnit: "0.10"}`, "")
		b.at("2026-01-11T08:00")
		b.read("CP-1", "1100")
		b.do("meterChargeAssess", `contractMeterId: %s, periodEnd: "2026-01-11"`, contract.Str("meters.0.id")).Want("charges.0.amount", "10.00", "contract.nextBillOn", "2026-02-01")
		b.month(contract, 2, "3250").Want("charges.*.included", `["1000","2100"]`, "total", "15.00")
	})
}

// threeReversed bills 1,500, 400 and 1,200 pages, and reverses all three.
func threeReversed(b *business) (contract apitest.JSON) {
	b.t.Helper()
	contract = b.lease(tenCents, "")
	first := b.month(contract, 2, "1500")
	b.month(contract, 3, "1900")
	b.month(contract, 4, "3100")
	b.refused("NOT_LATEST", "chargeReverse", `chargeId: %s`, first.Str("charges.0.id"))
	b.do("chargeReverse", `chargeId: %s, withLater: true`, first.Str("charges.0.id")).
		Want("invoices.*.total", `["-20.00","0.00","-50.00"]`, "invoices.*.number", `["CN-000004","CN-000005","CN-000006"]`, "contract.nextBillOn", "2026-02-01")
	b.refused("WRONG_STATUS", "invoiceReverse", `invoiceId: %s`, first.Str("id"))
	return contract
}

func TestThreeWaysToAssessAgain(t *testing.T) {
	for method, want := range map[string][]string{
		"COMBINED":         {"charges.*.amount", `["10.00"]`, "charges.0.included", "3000", "invoices", "[]"},
		"REPLACE_INVOICES": {"invoices.*.total", `["50.00","0.00","20.00"]`, "invoices.*.original.number", `["INV-000001","INV-000002","INV-000003"]`},
		"NEXT_INVOICE":     {"contract.waitingCharges.*.amount", `["50.00","0.00","20.00"]`, "invoices", "[]"},
	} {
		t.Run(method, func(t *testing.T) {
			each(t, enhanced, func(b *business) {
				const input = `contractMeterId: %s, method: %s`
				meter := threeReversed(b).Str("meters.0.id")
				token := b.do("meterChargeReassessPreview", input, meter, method).Str("token")
				b.do("meterChargeReassess", input+` previewToken: %q`, meter, method, token).Want(want...).Want("contract.meters.0.billedTo", "2026-04-01T00:00:00Z")
				b.refused("NOTHING_TO_BILL", "meterChargeReassess", input, meter, method)
			})
		})
	}
}

func TestTheRunBillsReversedPeriodsAgain(t *testing.T) {
	each(t, enhanced, func(b *business) {
		b.bill(threeReversed(b)).Want("invoices.*.total", `["50.00","0.00","20.00"]`, "contract.invoiced", "70.00")
	})
}

func TestAChargeOnAnEndedContractGetsItsOwnInvoice(t *testing.T) {
	each(t, enhanced, func(b *business) {
		contract := b.lease(`price: {perUnit: "0.10"}`, "")
		b.at("2026-01-20T08:00")
		last := b.do("contractTerminate", `lines: [{unitNumber: "CP-1", meterIn: "300"}]`)
		b.do("chargeReverse", `chargeId: %s`, last.Str("charges.0.id")).Want("contract.status", "ENDED", "contract.nextBillOn", "2026-01-20")
		b.do("meterChargeAssess", `contractMeterId: %s, serviceCredits: "100"`, contract.Str("meters.0.id")).
			Want("invoices.*.total", `["20.00"]`, "invoices.0.reason", "CHARGES", "contract.nextBillOn", "null")
	})
}

func TestReversingChargesOneByOneRefundsExactlyTheTax(t *testing.T) {
	each(t, enhanced+" "+salesTax, func(b *business) {
		b.copiers(3)
		const meter = `meters: [{plan: {price: {perUnit: "0.01"}}}]`
		contract := b.open(`kind: RECURRING, lines: [{unitNumber: "CP-1", %s}, {unitNumber: "CP-2", %s}, {unitNumber: "CP-3", %s}]`, meter, meter, meter)
		b.at("2026-02-01T08:00")
		b.read("CP-2", "105")
		b.read("CP-3", "105")
		// Each line alone would round to 0.09; together they come to 0.26.
		invoice := b.month(contract, 2, "105").Want("lines.*.tax", `["0.09","0.09","0.08"]`, "total", "3.41")
		b.do("companyUpdate", `taxCodes: [{code: "STATE", percent: "20"}]`)
		b.do("chargeReverse", `chargeId: %s`, invoice.Str("charges.2.id")).Want("invoices.0.tax", "-0.08", "invoices.0.lines.0.quantity", "-105")
		b.do("invoiceReverse", `invoiceId: %s`, invoice.Str("id")).Want("invoices.0.tax", "-0.18", "contract.invoiced", "0.00")
	})
}
