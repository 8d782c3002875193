package pdf_test

import (
	"strings"
	"testing"

	"meterbook/internal/testing/apitest"
)

func (s shop) raiseTax() {
	s.do("companyUpdate", "", `taxCodes: [{code: "ST", name: "Sales tax", percent: "9"}]`)
}

func (s shop) bill(contract string) (invoice string) {
	return s.do("contractBill", "posting { invoices { id } }", `contractId: %q`, contract).Str("posting.invoices.0.id")
}

func (s shop) text(name, invoice string) string {
	return strings.Join(s.pages(name, invoice, "", letter), "|")
}

func TestAnInvoiceSaysWhatWasRestatedAndAtWhichTax(t *testing.T) {
	apitest.Each(t, func(t *testing.T, api *apitest.API) {
		s := newShop(t, api)
		customer := s.do("customerCreate", "customer { id }", `name: "Saguaro Groundworks"`).Str("customer.id")
		class := s.do("productClassCreate", "productClass { id }", `code: "EXC", name: "Excavator, 8 t", terms: {meters: [{price: {perUnit: "30"}}],
			rates: [{unit: WEEK, price: "1100", allowances: [{included: "40"}]}, {unit: WEEK, count: 4, price: "3000", allowances: [{included: "160"}]}]}`).Str("productClass.id")
		s.do("equipmentCreate", "", `unitNumber: "EX-101", productClassId: %q, meters: [{kind: HOURS, original: "1200"}]`, class)
		draft := s.do("contractCreate", "contract { id lines { id } }", `customerId: %q,
			terms: {damageWaiverPercent: "10", meterBillingMode: ENHANCED}, lines: [{unitNumber: "EX-101"}]`, customer)
		contract := draft.Str("contract.id")
		s.do("contractOpen", "", `contractId: %q`, contract)
		s.SetTime("2026-03-29T08:00:00-07:00")
		s.do("readingRecord", "", `unitNumber: "EX-101", value: "1290"`)
		s.bill(contract)
		s.raiseTax()
		s.do("offRentSet", "", `lineId: %q, from: "2026-03-08T08:00:00-07:00", to: "2026-03-22T08:00:00-07:00"`, draft.Str("contract.lines.0.id"))
		s.SetTime("2026-04-26T08:00:00-07:00")
		s.do("readingRecord", "", `unitNumber: "EX-101", value: "1400"`)
		invoice := s.bill(contract)

		// Two weeks' rent and waiver in place of four, and so 10 hours over, all at the old tax.
		const cause = "What changed: EX-101 Excavator, 8 t off rent from 8 Mar 2026 08:00 to 22 Mar 2026 08:00, 100% free."
		s.shows(s.text("restated", invoice), "Invoice|INV-000002", "29 Mar 2026 (restated)|"+cause,
			"The period now comes to 2,420.00 in place of the 3,300.00 already invoiced: a difference of −880.00.",
			"The period now comes to 300.00 in place of the 0.00 already invoiced: a difference of 300.00.",
			"Less Invoice INV-000001, 1 Mar 2026 to 29 Mar 2026|8.25%|−3,000.00", "(waiver)|8.25%|−300.00",
			"Sales tax, 8.25% of −580.00|−47.85", "Sales tax, 9% of 3,300.00|297.00", "The rate of tax has changed.",
			"Restated, the period now comes to|2,420.00")

		credit := s.do("invoiceReverse", "posting { invoices { id } }", `invoiceId: %q`, invoice).Str("posting.invoices.0.id")
		reversed := s.text("restated-reversed", credit)
		s.shows(reversed, "Credit note|CN-000003", cause, "Sales tax, 8.25% of 580.00|47.85")
		if strings.Contains(reversed, "a difference of") {
			t.Error("a reversal sums its lines up with the sign of the charge that it reverses")
		}
	})
}

func TestACreditNoteSaysWhatWasRestated(t *testing.T) {
	apitest.Each(t, func(t *testing.T, api *apitest.API) {
		s := newShop(t, api)
		customer := s.do("customerCreate", "customer { id }", `name: "Saguaro Dental"`).Str("customer.id")
		s.do("equipmentCreate", "", `unitNumber: "CP-1", description: "Copier", meters: [{name: "Mono", kind: USES}]`)
		contract := s.do("contractCreate", "contract { id }", `kind: RECURRING, customerId: %q, terms: {meterBillingMode: ENHANCED},
			lines: [{unitNumber: "CP-1", baseCharge: "310", meters: [{plan: {price: {perUnit: "0.05"}}}]}]`, customer).Str("contract.id")
		s.do("contractOpen", "", `contractId: %q, startsOn: "2026-03-01"`, contract)
		s.bill(contract)
		s.raiseTax()
		s.SetTime("2026-04-01T08:00:00-07:00")
		s.do("readingRecord", "", `unitNumber: "CP-1", value: "4000"`)
		s.bill(contract)
		credit := s.do("contractTerminate", "return { invoice { id } }", `inAt: "2026-03-21T00:00:00-07:00", confirm: true,
			lines: [{unitNumber: "CP-1", meterIn: "2500"}]`).Str("return.invoice.id")

		s.shows(s.text("restated-credit", credit), "Credit note|CN-000003", "20 Mar 2026 (restated)|What changed: CP-1 Copier ",
			"The period now comes to 200.00 in place of the 620.00 already invoiced: a difference of −420.00.",
			"Less Invoice INV-000001, 1 Mar 2026 to 31 Mar 2026|8.25%|−310.00", "Less Invoice INV-000002, 1 Apr 2026 to 30 Apr 2026|9%|−310.00",
			"The period now comes to 125.00 in place of the 200.00 already invoiced: a difference of −75.00.",
			"Sales tax, 8.25% of −110.00|−9.08", "Sales tax, 9% of −385.00|−34.65", "Total (USD)|−538.73")
	})
}
