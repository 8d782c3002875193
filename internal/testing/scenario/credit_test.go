package scenario

import (
	"testing"
)

func TestAPartialCreditIsNeverGivenTwice(t *testing.T) {
	each(t, fivePercent, func(b *business) {
		c := b.hire(hireTerms, "")
		invoice := b.readAndBill(c, "02-03", "EX-1", "0").Str("invoices.0.id")
		b.raiseTax()
		const credit = `invoiceId: %s, amount: %q, reason: "Late delivery"`
		b.forbidsClerk("invoiceCredit", credit, invoice, "300")
		b.do("invoiceCreditPreview", credit, invoice, "300").Want("invoices.0.total", "-315.00")
		note := b.do("invoiceCredit", credit, invoice, "300").Get("invoices.0").Want("kind", "CREDIT_NOTE", "tax", "-15.00")
		b.ask(`invoice(id: %s) { credited balanceDue creditNotes { id } }`, invoice).
			Want("credited", "315.00", "balanceDue", "630.00", "creditNotes.0.id", note.Str("id"))
		b.refused("INVALID_INPUT", "invoiceCredit", credit, invoice, "600.01")
		b.refused("WRONG_STATUS", "invoiceCredit", credit, note.Str("id"), "1")

		// Restated from 900 to 200, it gives back 600 more, and not 700.
		b.do("offRentSet", `lineId: %s, from: "2025-01-08T08:00:00Z", to: "2025-02-03T08:00:00Z"`, c.Str("lines.0.id"))
		back := b.back("EX-1", "0", "").Get("invoice").Want("subtotal", "-600.00", "tax", "-30.00")
		b.invoiced(c, "0.00")
		b.refused("WRONG_STATUS", "invoiceCredit", credit, invoice, "1")

		// That is undone with the return, and a reversal gives back only what is left.
		b.do("invoiceReverse", `invoiceId: %s, undoReturn: true`, back.Str("id"))
		b.do("offRentRemove", `(lineId: %s, from: "2025-01-08T08:00:00Z")`, c.Str("lines.0.id"))
		b.invoiced(c, "630.00")
		preview := b.do("invoiceReversePreview", `invoiceId: %s`, invoice).Want("invoices.*.total", `["-630.00"]`)
		b.refused("PREVIEW_OUTDATED", "invoiceReverse", `invoiceId: %s, previewToken: "old"`, invoice)
		b.do("invoiceReverse", `invoiceId: %s, previewToken: %q`, invoice, preview.Str("token"))
		b.invoiced(c, "0.00")
	})
}

func TestACreditOutlivesACorrectionAndCanBeUndone(t *testing.T) {
	each(t, fivePercent, func(b *business) {
		c := b.copier(dime, "")
		invoice := b.readAndBill(c, "02-01", "CP-1", "1000").Str("invoices.0.id")
		b.do("invoiceCredit", `invoiceId: %s, amount: "30", reason: "Goodwill"`, invoice)
		reading := b.ask(`readings(first: 1) { nodes { id } }`).Str("nodes.0.id")
		documents := b.do("readingCorrect", `readingId: %s, value: "800"`, reading).Want("invoices.*.total", `["-73.50","84.00","-31.50"]`)
		b.invoiced(c, "52.50")
		b.do("invoiceReverse", `invoiceId: %s`, documents.Str("invoices.2.id"))
		b.invoiced(c, "84.00")
		b.ask(`invoice(id: %s) { credited }`, documents.Str("invoices.1.id")).Want("credited", "0.00")
	})
}

func TestWhatWasWrittenOffIsNeverRefunded(t *testing.T) {
	each(t, "", func(b *business) {
		c := yearlyBase(b)
		invoice := b.ask(`invoices { nodes { id } }`).Str("nodes.0.id")
		b.change("receiptRecord", `customerId: %s, amount: "200"`, b.customer)
		b.forbidsClerk("writeOffRecord", `invoiceId: %s, reason: "Bankrupt"`, invoice)
		b.refused("INVALID_INPUT", "writeOffRecord", `invoiceId: %s, amount: "1000.01", reason: "Bankrupt"`, invoice)
		first := owes(b.change("writeOffRecord", `invoiceId: %s, amount: "400", reason: "Bankrupt"`, invoice), "600.00").Str("adjustments.0.id")
		owes(b.change("writeOffUndo", `(adjustmentId: %s)`, first), "1000.00")
		b.refused("WRONG_STATUS", "writeOffUndo", `(adjustmentId: %s)`, first)
		owes(b.change("writeOffRecord", `invoiceId: %s, reason: "Bankrupt"`, invoice))

		const figures = `contract(id: %s) { balanceDue writtenOff }`
		b.do("invoiceCredit", `invoiceId: %s, amount: "100", reason: "Goodwill"`, invoice)
		b.ask(figures, c.Str("id")).Want("balanceDue", "0.00", "writtenOff", "900.00")

		// The year's base charge comes back but for one day, 3.29, which the credit covers. Only what was paid is refunded.
		b.on("01-02")
		b.do("contractTerminate", `contractId: %s`, c.Str("id"))
		b.ask(figures, c.Str("id")).Want("balanceDue", "-200.00", "writtenOff", "0.00")
	})
}

func TestABalanceThatMovedInIsPaidAndWrittenOff(t *testing.T) {
	each(t, "", func(b *business) {
		b.on("03-01")
		id := b.do("contractCreate", `customerId: %s, kind: RECURRING, lines: [{description: "Cover", baseCharge: "10"}]`, b.customer).Str("id")
		b.do("contractOpen", `contractId: %s, startsOn: "2025-01-01", moveIn: {billedTo: "2025-03-01", balance: "500"}`, id)
		owes(b.change("receiptRecord", `customerId: %s, amount: "100"`, b.customer), "400.00")
		owes(b.change("writeOffRecord", `contractId: %s, reason: "Too old"`, id))

		b.on("03-02")
		b.do("moveInCorrect", `contractId: %s, balance: "300"`, id)
		b.ask(`contract(id: %s) { balanceDue writtenOff }`, id).Want("balanceDue", "0.00", "writtenOff", "200.00")
		b.ask(`statement(customerId: %s, to: "2025-03-01") { lines { amount } }`, b.customer).Want("lines.*.amount", `["500.00","-400.00","-100.00"]`)
	})
}
