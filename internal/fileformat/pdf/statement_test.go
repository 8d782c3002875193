package pdf_test

import (
	"strings"
	"testing"

	"meterbook/internal/testing/apitest"
)

func TestAnAccountOnPaper(t *testing.T) {
	apitest.Each(t, func(t *testing.T, api *apitest.API) {
		s := newShop(t, api)
		var customer, contract, invoice string
		for _, name := range []string{"Saguaro Groundworks", "Ocotillo Paving"} {
			customer = s.do("customerCreate", "customer { id }", `name: %q`, name).Str("customer.id")
			contract = s.do("contractCreate", "contract { id }", `customerId: %q, kind: RECURRING, lines: [{description: "Cover", baseCharge: "641"}]`,
				customer).Str("contract.id")
			s.do("contractOpen", "", `contractId: %q, deposit: {amount: "1000", method: "Card"}`, contract)
			invoice = s.bill(contract)
		}
		s.SetTime("2026-04-01T00:00:00-07:00")
		s.do("contractTerminate", "", `contractId: %q, payment: {method: "Card"}`, contract)
		s.shows(s.text("deposit", invoice), "Deposit applied|−693.88", "DEPOSIT TAKEN|APPLIED|REFUNDED|STILL HELD|1,000.00|693.88|306.12|0.00")

		note := s.do("invoiceCredit", "posting { invoices { id } }", `invoiceId: %q, amount: "100", reason: "Goodwill"`, invoice)
		s.shows(s.text("partial-credit", note.Str("posting.invoices.0.id")), "Credits|INV-000002", "Credit: Goodwill", "−108.25")
		s.shows(s.text("partly-credited", invoice), "Credited|−108.25")

		receipt := s.do("receiptRecord", "receipt { id }", `customerId: %q, amount: "50", method: "Check", reference: "77"`, customer)
		s.shows(s.pagesAt("on-account", "/receipts/"+receipt.Str("receipt.id")+"/pdf", letter)[0], "On account|50.00")
		statement := s.pagesAt("statement", "/customers/"+customer+"/statement?from=2026-04-01", letter)
		s.shows(strings.Join(statement, "|"), "IN CREDIT|158.25 USD", "Opening balance|693.88", "Deposit applied", "Deposit refund, Card",
			"Payment, Check 77|−50.00|−158.25")

		all := s.pagesAt("statements", "/customers/statements?paper=A4", a4)
		if len(all) != 2 {
			t.Fatalf("two statements take %d pages", len(all))
		}
		s.shows(all[0], "Ocotillo Paving", "Page 1 of 1")
		s.shows(all[1], "Saguaro Groundworks", "BALANCE DUE|693.88 USD", "We also hold 1,000.00", "Page 1 of 1")
	})
}
