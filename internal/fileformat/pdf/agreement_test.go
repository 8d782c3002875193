package pdf_test

import (
	"bytes"
	"fmt"
	"net/http"
	"strings"
	"testing"

	"meterbook/internal/testing/apitest"
)

const letterSize = "612.00 × 792.00"

// prints checks that a document has these texts, wherever its lines break.
func (s shop) prints(name, path string, texts ...string) string {
	s.t.Helper()
	all := strings.ReplaceAll(strings.Join(s.pagesAt(name, path, letterSize), " "), "|", " ")
	for _, text := range texts {
		if !strings.Contains(all, text) {
			s.t.Errorf("the %s lacks %q:\n%s", name, text, all)
		}
	}
	return all
}

func TestAnAgreementStaysAsItWasSigned(t *testing.T) {
	apitest.Each(t, func(t *testing.T, api *apitest.API) {
		s := newShop(t, api)
		s.do("companyUpdate", "", `locale: "en-US", agreementTerms: "1. Check the oil (daily).\n2. Bring it back clean."`)
		customer := s.do("customerCreate", "customer { id }", `name: "Saguaro Groundworks", address: "44 Wash Road", contact: "Site office",
			phone: "555-0101", notes: "Slow to pay", damageWaiverPercent: "12"`).Str("customer.id")
		const rates = `meters: [{price: {perUnit: "35"}}], fuelPrice: "4.50", rates: [{unit: DAY, price: "325", allowances: [{included: "8"}]},
			{unit: WEEK, price: "%s", allowances: [{included: "40"}]}]`
		class := s.do("productClassCreate", "productClass { id }", `code: "EX", name: "Excavator", terms: {`+rates+`}`, "975").Str("productClass.id")
		frames := s.do("productClassCreate", "productClass { id }", `code: "FR", name: "Frame", owned: 99,
			terms: {rates: [{unit: WEEK, price: "6"}], replacementPrice: "80"}`).Str("productClass.id")
		s.do("equipmentCreate", "", `unitNumber: "EX-1", serial: "SN-77", productClassId: %s, meters: [{kind: HOURS, original: "1200"}]`, class)
		id := s.do("contractCreate", "contract { id }", `customerId: %s, fees: [{description: "Delivery", price: "85"}],
			lines: [{productClassId: %s, discountPercent: "10"}, {productClassId: %s, quantity: "40"}],
			details: {siteAddress: "Lot 9, Mesa", poNumber: "PO-31"}`, customer, class, frames).Str("contract.id")
		agreement, quote := "/contracts/"+id+"/agreement", "/contracts/"+id+"/quote"
		sign := func(strokes string) string {
			return fmt.Sprintf(`mutation { agreementSign(input: {contractId: %s, signerName: "A. Sample", strokes: %s}) { userErrors { code field } } }`, id, strokes)
		}
		const scrawl = "[[20, 150, 80, 40, 120, 160, 200, 70, 330, 130], [400, 100]]"

		s.Get(quote).JSON().Refusal().Want("field", "dueBackAt")
		s.prints("open-ended draft", agreement, "Draft. Nothing has gone out", "Open-ended", "Delivery 1 × 85.00 85.00")
		s.Refused("WRONG_STATUS", sign(scrawl))
		s.do("contractReserve", "", `contractId: %s, outAt: "2026-03-01T08:00:00-07:00", dueBackAt: "2026-03-08T08:00:00-07:00"`, id)
		// 877.50 + 105.30 for the machine, 240.00 + 28.80 for the frames and 85.00 come to 1,336.60, and the tax to 110.27.
		prices := []string{"1,446.87 USD", "Mar 8, 2026 8:00 AM", "975.00 per week", "40 hours per week", "35.00 per hour", "10% off the rent",
			"105.30", "Includes 40 hours", "40 × Frame", "80.00 for each piece", "Taken, at 12% of the rent"}
		s.prints("quote", quote, prices...)

		payment := s.do("contractOpen", "contract { payments { id } }", `contractId: %s, units: [{unitNumber: "EX-1"}],
			metersOut: [{value: "1203.5"}], deposit: {amount: "500", method: "Card", reference: "slip 8841"}`, id).Str("contract.payments.0.id")
		s.prints("receipt", "/payments/"+payment+"/receipt", "500.00 USD", "slip 8841", "Saguaro Groundworks", "C-000001")
		ink := s.prints("agreement for ink", agreement, append(prices, "serial SN-77", "1,203.5", "DEPOSIT 500.00", "946.87", "Check the oil (daily).")...)
		if strings.Contains(ink, "Slow to pay") || strings.Contains(ink, "Draft") {
			t.Errorf("the agreement says too much: %s", ink)
		}
		for _, strokes := range []string{"[]", "[[]]", "[[5, 5, 6, 6]]", "[[1, 2, 300]]", "[[0, 0, 601, 10]]"} {
			s.Refused("INVALID_INPUT", sign(strokes))
		}
		s.Do(sign(scrawl))
		s.Refused("WRONG_STATUS", sign(scrawl))
		s.prints("agreement", agreement, "A. Sample Mar 1, 2026 8:00 AM")
		signed := s.Get(agreement).Body

		s.SetTime("2026-03-05T08:00:00-07:00")
		s.do("companyUpdate", "", `name: "Renamed", locale: "en-GB", paperSize: LETTER, agreementTerms: "New terms.", taxCodes: [{code: "ST", percent: "9"}]`)
		s.do("customerUpdate", "", `customerId: %s, name: "Taken over", taxExempt: true, exemptionCertificate: "AZ-5000-17"`, customer)
		s.do("productClassUpdate", "", `productClassId: %s, terms: {`+rates+`}`, class, "999")
		s.do("contractUpdate", "", `contractId: %s, details: {dueBackAt: "2026-03-15T08:00:00-07:00", poNumber: "PO-32"}`, id)
		s.do("readingRecord", "", `unitNumber: "EX-1", value: "1220"`)
		if !bytes.Equal(s.Get(agreement).Body, signed) {
			t.Error("the signed agreement has changed")
		}
		s.Do(`mutation { agreementReissue(contractId: ` + id + `) { userErrors { message } } }`)
		s.prints("reissued agreement", agreement, "Version 2", "New terms.", "Taken over", "PO-32", "975.00 per week", "1,203.5", "AZ-5000-17")
		invoice := s.do("rentalReturn", "return { invoice { id } }", `lines: [{unitNumber: "EX-1", meterIn: "1220"}]`).Str("return.invoice.id")
		s.prints("exempt invoice", "/invoices/"+invoice+"/pdf", "Tax exempt AZ-5000-17")
		if !bytes.Equal(s.Get(agreement+"?version=1").Body, signed) {
			t.Error("the first version has changed")
		}
		for _, path := range []string{agreement + "?version=3", "/contracts/999/agreement", "/contracts/C-000001/quote", "/payments/999/receipt"} {
			if status := s.Get(path).Status; status != http.StatusNotFound {
				t.Errorf("%s answers %d", path, status)
			}
		}

		// A number that Code 128 cannot hold gets a code of its id, which search also finds.
		s.do("equipmentCreate", "", `unitNumber: "CP-1", description: "Copier", meters: [{name: "Black", kind: USES, original: "500"}]`)
		lease := s.do("contractCreate", "contract { id }", `customerId: %s, kind: RECURRING, number: "Büro 7",
			terms: {cycle: MONTHLY, cycleCount: 6, baseCycle: MONTHLY, baseCycleCount: 1}, lines: [{unitNumber: "CP-1", baseCharge: "120",
			meters: [{plan: {included: "3000", price: {graduated: [{upTo: "8000", rate: "0.009"}, {rate: "0.007"}]}}}]}]`, customer).Str("contract.id")
		s.do("contractOpen", "", "contractId: %s", lease)
		s.prints("service agreement", "/contracts/"+lease+"/agreement", "120.00 every month", "Invoiced every 6 months", "Black 500", "0.009 up to 8,000, then 0.007")
		s.Do(`{ search(text: "CONTRACT-ID-`+lease+`") { exact contract { number } } }`).Want("search.0.exact", "true", "search.0.contract.number", "Büro 7")
	})
}
