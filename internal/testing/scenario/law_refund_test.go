package scenario

import (
	"testing"

	"meterbook/internal/testing/apitest"
)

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
