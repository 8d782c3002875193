package pdf_test

import (
	"bytes"
	"compress/zlib"
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"unicode/utf16"

	"meterbook/internal/testing/apitest"
)

var (
	streams  = regexp.MustCompile(`(?s)stream\n(.*?)\nendstream`)
	textRuns = regexp.MustCompile(`(?s)BT (\S+) (\S+) Td \(((?:\\.|[^\\)])*)\) Tj ET`)
	mediaBox = regexp.MustCompile(`/MediaBox \[0 0 (\S+) (\S+)\]`)
	escapes  = strings.NewReplacer(`\\`, `\`, `\(`, `(`, `\)`, `)`, `\r`, "\r")
)

// shop is an invented business.
type shop struct {
	*apitest.API
	t *testing.T
}

func (s shop) do(mutation, selection, input string, args ...any) apitest.JSON {
	s.t.Helper()
	return s.Do(fmt.Sprintf(`mutation { x: %s(input: {%s}) { %s userErrors { field code message } } }`, mutation, fmt.Sprintf(input, args...), selection)).Get("x")
}

func newShop(t *testing.T, api *apitest.API) shop {
	s := shop{api, t}
	s.SetTime("2026-03-01T08:00:00-07:00")
	s.do("companyUpdate", "", `name: "Copperline Equipment Hire", address: "1800 Quarry Road\nMesa, AZ 85201", phone: "(480) 555-0142", email: "accounts@copperline.example",
		taxNumber: "86-0000000", timeZone: "America/Phoenix", taxCodes: [{code: "ST", name: "Sales tax", percent: "8.25"}], defaultTaxCode: "ST",
		invoiceFooter: "Please quote the invoice number with your payment. This business is invented."`)
	return s
}

func (s shop) pages(name, invoice, query, size string) []string {
	s.t.Helper()
	return s.pagesAt(name, "/invoices/"+invoice+"/pdf"+query, size)
}

// pagesAt gives the text of each page, and checks that all of it starts inside the margins.
// With METERBOOK_PDF_DIR set, the files are kept there to be looked at.
func (s shop) pagesAt(name, path, size string) (pages []string) {
	s.t.Helper()
	response := s.Get(path)
	box := mediaBox.FindSubmatch(response.Body)
	if response.Header.Get("Content-Type") != "application/pdf" || box == nil || fmt.Sprintf("%s × %s", box[1], box[2]) != size {
		s.t.Fatalf("want a PDF of %s, got %q in %.200q", size, box, response.Body)
	}
	if dir := os.Getenv("METERBOOK_PDF_DIR"); dir != "" {
		if err := os.WriteFile(filepath.Join(dir, name+".pdf"), response.Body, 0o600); err != nil {
			s.t.Fatal(err)
		}
	}
	number := func(text []byte) float64 {
		n, _ := strconv.ParseFloat(string(text), 64)
		return n
	}
	for _, stream := range streams.FindAllSubmatch(response.Body, -1) {
		inflater, err := zlib.NewReader(bytes.NewReader(stream[1]))
		if err != nil {
			continue
		}
		content, _ := io.ReadAll(inflater)
		var runs []string
		for _, run := range textRuns.FindAllSubmatch(content, -1) {
			var letters []uint16
			for code := escapes.Replace(string(run[3])); code != ""; code = code[2:] {
				letters = append(letters, uint16(code[0])<<8|uint16(code[1]))
			}
			runs = append(runs, string(utf16.Decode(letters)))
			if x, y := number(run[1]), number(run[2]); x < 48 || x > number(box[1])-48 || y < 30 || y > number(box[2])-48 {
				s.t.Errorf("%q is off the page, at %v, %v", runs[len(runs)-1], x, y)
			}
		}
		if runs != nil {
			pages = append(pages, strings.Join(runs, "|"))
		}
	}
	return pages
}

func (s shop) shows(text string, parts ...string) {
	s.t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			s.t.Errorf("%q is not in %.3000q", part, text)
		}
	}
}

const letter, a4 = "612.00 × 792.00", "595.28 × 841.89"

func TestARentalsInvoicesExplainThemselves(t *testing.T) {
	apitest.Each(t, func(t *testing.T, api *apitest.API) {
		s := newShop(t, api)
		customer := s.do("customerCreate", "customer { id }", `name: "Núñez & Dvořák Groundworks", address: "42 Saguaro Lane\nTempe, AZ 85281"`).Str("customer.id")
		class := s.do("productClassCreate", "productClass { id }", `code: "EXC", name: "Excavator, 8 t", terms: {fuelPrice: "6.40", meters: [{price: {perUnit: "34.09"}}],
			rates: [{unit: WEEK, price: "1100", allowances: [{included: "40"}]}, {unit: WEEK, count: 4, price: "3000", allowances: [{included: "160"}]}]}`).Str("productClass.id")
		s.do("equipmentCreate", "", `unitNumber: "EX-101", productClassId: %q, meters: [{kind: HOURS, original: "1200"}]`, class)
		contract := s.do("contractCreate", "contract { id }", `customerId: %q, details: {siteAddress: "Canal Street bridge\nMesa, AZ", poNumber: "PO-7731"},
			terms: {damageWaiverPercent: "10"}, lines: [{unitNumber: "EX-101"}]`, customer).Str("contract.id")
		s.do("contractOpen", "", `contractId: %q, deposit: {amount: "500"}`, contract)
		s.SetTime("2026-03-29T08:00:00-07:00")
		s.do("readingRecord", "", `unitNumber: "EX-101", value: "1379"`)
		cycle := s.do("contractBill", "posting { invoices { id total } }", `contractId: %q`, contract).Get("posting.invoices.0")
		s.do("paymentRecord", "", `contractId: %q, invoiceId: %q, amount: %q`, contract, cycle.Str("id"), cycle.Str("total"))
		s.SetTime("2026-04-10T15:30:00-07:00")
		invoice := s.do("rentalReturn", "return { invoice { id } }", `lines: [{unitNumber: "EX-101", meterIn: "1482.5", fuel: "12"}],
			fees: [{description: "Cleaning", price: "75"}], payment: {amount: "1000", method: "Card"}`).Str("return.invoice.id")
		s.do("companyUpdate", "", `name: "Renamed Later"`)

		// Rent 2,200.00, waiver 220.00, 42.5 × 34.09 less 647.71 already invoiced, fuel 76.80 and cleaning 75.00.
		pages := s.pages("return", invoice, "", letter)
		s.shows(strings.Join(pages, "|"), "Copperline Equipment Hire|", "Invoice|INV-000002", "Núñez & Dvořák Groundworks", "PO-7731",
			"Meter out 1,379 on 29 Mar 2026 · meter in 1,482.5 on 10 Apr 2026", "To date: used 282.5 · included 240 · charged 42.5", "Page 1 of 1",
			"1,482.5 − 1,200.0|282.5", "42.5 × 34.09|1,448.83", "Invoice INV-000001|647.71",
			"Subtotal|3,372.92", "Sales tax, 8.25% of 3,372.92|278.27", "Total|3,651.19", "Paid 10 Apr 2026, Card|−1,000.00", "|−500.00", "Balance due (USD)|2,151.19")
		s.shows(s.pages("paid", cycle.Str("id"), "?paper=a4", a4)[0], "Settled", "Balance due (USD)|0.00", "Page 1 of 1")

		credit := s.do("invoiceReverse", "posting { invoices { id } }", `invoiceId: %q, note: "Billed to the wrong site."`, invoice).Str("posting.invoices.0.id")
		s.shows(s.pages("credit", credit, "", letter)[0], "Credit note|CN-000003", "Reverses|INV-000002", "3,651.19 USD", "Total (USD)|−3,651.19", "Billed to the wrong site.")

		// A locale holds for what is posted from then on.
		s.do("companyUpdate", "", `locale: "en-US"`)
		s.shows(s.pages("credit", credit, "", letter)[0], "Date|10 Apr 2026", "3,651.19 USD")
		again := s.do("contractBill", "posting { invoices { id } }", `contractId: %q`, contract).Str("posting.invoices.0.id")
		american := strings.Join(s.pages("american", again, "", letter), "|")
		s.shows(american, "Date|Apr 10, 2026", "Mar 29, 2026 8:00 AM to Apr 10, 2026 3:30 PM", "Meter out 1,379 on Mar 29, 2026", "|$")
		if british := regexp.MustCompile(`\d [A-Z][a-z]{2} 2026`).FindString(american); british != "" {
			t.Errorf("%q is on an American invoice", british)
		}

		for path, status := range map[string]int{"99/pdf": http.StatusNotFound, "INV-000001/pdf": http.StatusNotFound, "1/pdf?paper=A3": http.StatusBadRequest} {
			if response := s.Get("/invoices/" + path); response.Status != status || !response.JSON().Refusal().Exists() {
				t.Errorf("%s gave %d, want %d", path, response.Status, status)
			}
		}
	})
}

func TestThreeHundredMetersRunOverPages(t *testing.T) {
	apitest.Each(t, func(t *testing.T, api *apitest.API) {
		const units, metersEach = 60, 5
		s := newShop(t, api)
		s.do("companyUpdate", "", `paperSize: A4`)
		// An accent typed apart, a script that only the second font has, and letters that neither has.
		customer := s.do("customerCreate", "customer { id }", `name: "ООО «Типография Жукова» (Київ)", address: "Rue de l'E\u0301glise \\ (12)\nԵրևան\n東京 🚜\n%s"`,
			strings.Repeat("W", 90)).Str("customer.id")
		var lines, readings []string
		for n := range units {
			var meters []string
			for m, meter := range s.do("equipmentCreate", "equipment { meters { id } }", `unitNumber: "CP-%02d", meters: [
				{name: "Mono", kind: USES}, {name: "Colour", kind: USES}, {name: "A3", kind: USES}, {name: "Scan", kind: USES}, {name: "Fax", kind: USES}]`, n).List("equipment.meters") {
				meters = append(meters, fmt.Sprintf(`{meterId: %q, ratePlanId: $plan}`, meter.Str("id")))
				readings = append(readings, fmt.Sprintf(`{meterId: %q, value: "%d"}`, meter.Str("id"), 2000+1000*m*m+n))
			}
			lines = append(lines, fmt.Sprintf(`{unitNumber: "CP-%02d", meters: [%s]}`, n, strings.Join(meters, ",")))
			readings = append(readings[:n], fmt.Sprintf(`{unitNumber: "CP-%02d", readings: [%s]}`, n, strings.Join(readings[n:], ",")))
		}
		plan := s.do("ratePlanCreate", "ratePlan { id }", `name: "Tiers", plan: {included: "3000", price: {graduated: [{upTo: "8000", rate: "0.009"}, {rate: "0.006"}]}}`).Str("ratePlan.id")
		contract := s.do("contractCreate", "contract { id }", `kind: RECURRING, customerId: %q, lines: [%s]`, customer,
			strings.ReplaceAll(strings.Join(lines, ","), "$plan", plan)).Str("contract.id")
		s.do("contractOpen", "", `contractId: %q, startsOn: "2026-03-01"`, contract)
		s.SetTime("2026-04-01T00:00:00-07:00")
		invoice := s.do("contractTerminate", "return { invoice { id } }", `contractId: %q, confirm: true, lines: [%s]`, contract, strings.Join(readings, ",")).Str("return.invoice.id")

		pages := s.pages("long", invoice, "", a4)
		s.shows(pages[0], "ООО «Типография Жукова» (Київ)", `Rue de l'Église \ (12)|Երևան|�� �|WWW`)
		for i, page := range pages {
			s.shows(page, fmt.Sprintf("Page %d of %d", i+1, len(pages)), "Invoice INV-000001")
			if strings.Contains(page, "· meter in") {
				s.shows(page, "DESCRIPTION|QUANTITY")
			}
			if out, net := strings.Count(page, "|Meter out|"), strings.Count(page, "|Net|"); out != net {
				t.Errorf("page %d starts %d workings and ends %d", i+1, out, net)
			}
		}
		all := strings.Join(pages, "|")
		if read, worked := strings.Count(all, "· meter in"), strings.Count(all, "|Net|"); read != units*metersEach || worked != units*metersEach {
			t.Errorf("%d meters are listed and %d worked out, on %d pages", read, worked, len(pages))
		}
	})
}
