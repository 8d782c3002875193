package report_test

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"net/http"
	"testing"

	"github.com/shopspring/decimal"

	"meterbook/internal/testing/apitest"
)

type vars = apitest.Vars

// business is an invented one, with a little of everything that a report can count.
type business struct {
	*apitest.API
	t *testing.T
	// ids holds customers by number, classes by code, units by number, and contracts by number.
	ids map[string]string
}

// at sets the company's wall clock.
func (b *business) at(local string) { b.SetTime(local + ":00-07:00") }

// do runs a mutation whose input is written as GraphQL, and gives its payload.
func (b *business) do(mutation, selection, input string, args ...any) apitest.JSON {
	b.t.Helper()
	return b.Do(fmt.Sprintf(`mutation { x: %s(input: {%s}) { %s userErrors { field code message } } }`, mutation, fmt.Sprintf(input, args...), selection)).Get("x")
}

func (b *business) open(number, customer, contract, opening string) apitest.JSON {
	b.t.Helper()
	draft := b.do("contractCreate", "contract { id meters { id } }", `number: %q, customerId: %q, %s`, number, b.ids[customer], contract)
	b.ids[number] = draft.Str("contract.id")
	b.do("contractOpen", "", `contractId: %q, %s`, b.ids[number], opening)
	return draft.Get("contract")
}

func (b *business) read(unit, value string) {
	b.t.Helper()
	b.do("readingRecord", "", `unitNumber: %q, value: %q, confirm: true`, unit, value)
}

func (b *business) bill(contract string) (lastInvoice string) {
	b.t.Helper()
	invoices := b.do("contractBill", "posting { invoices { id } }", `contractId: %q`, b.ids[contract]).List("posting.invoices")
	return invoices[len(invoices)-1].Str("id")
}

func (b *business) pay(contract, payment string) {
	b.t.Helper()
	b.do("paymentRecord", "", `contractId: %q, %s`, b.ids[contract], payment)
}

func setUp(t *testing.T, api *apitest.API) *business {
	t.Helper()
	b := &business{api, t, map[string]string{}}
	b.at("2026-01-01T00:00")
	b.do("companyUpdate", "", `name: "Invented Hire", timeZone: "America/Phoenix", taxCodes: [{code: "ST", percent: "8.25"}], defaultTaxCode: "ST"`)
	for i, name := range []string{"=SUM(A1) Earthworks", "Типография Жукова", "Pooled & Co", "Idle Ltd"} {
		number := string(rune('A' + i))
		b.ids[number] = b.do("customerCreate", "customer { id }", `number: %q, name: %q`, number, name).Str("customer.id")
	}
	b.ids["EXC"] = b.do("productClassCreate", "productClass { id }", `code: "EXC", name: "Excavator", terms: {fuelPrice: "6", salesAccount: "4000",
		rates: [{unit: WEEK, count: 4, price: "3000", allowances: [{included: "160"}]}], meters: [{price: {perUnit: "12.50"}}]}`).Str("productClass.id")
	b.ids["COP"] = b.do("productClassCreate", "productClass { id }", `code: "COP", name: "Copier", terms: {rates: [{unit: DAY, price: "10"}]}`).Str("productClass.id")
	for _, u := range [][3]string{{"EX-1", "EXC", "HOURS"}, {"EX-2", "EXC", "HOURS"}, {"EX-3", "EXC", "HOURS"},
		{"CP-1", "COP", "USES"}, {"CP-2", "COP", "USES"}, {"CP-3", "", "USES"}, {"CP-4", "", "USES"}} {
		class := "null"
		if u[1] != "" {
			class = b.ids[u[1]]
		}
		unit := b.do("equipmentCreate", "equipment { id meters { id } }", `unitNumber: %q, productClassId: %s, meters: [{kind: %s}]`, u[0], class, u[2])
		b.ids[u[0]], b.ids[u[0]+" meter"] = unit.Str("equipment.id"), unit.Str("equipment.meters.0.id")
	}
	return b
}

// trade plays January to April, and leaves the clock at noon on 10 April.
func trade(t *testing.T, api *apitest.API) *business {
	t.Helper()
	b := setUp(t, api)
	copiers := b.open("M1", "B", fmt.Sprintf(`kind: RECURRING, terms: {meterBillingMode: ENHANCED, cycle: MONTHLY, baseCycle: MONTHLY, baseInAdvance: false}, lines: [
		{unitNumber: "CP-1", baseCharge: "100", salesAccount: "4100", meters: [{meterId: %q, plan: {included: "3000", salesAccount: "4200", price: {graduated: [
			{upTo: "8000", rate: "0.0009"}, {upTo: "12000", rate: "0.0008"}, {upTo: "20000", rate: "0.0007"}, {rate: "0.0006"}]}}}]},
		{unitNumber: "CP-2", meters: [{meterId: %q, plan: {included: "1000", minimumCharge: "25", price: {perUnit: "0.01"}}}]}]`,
		b.ids["CP-1 meter"], b.ids["CP-2 meter"]), `startsOn: "2026-01-01"`)
	b.open("M2", "C", fmt.Sprintf(`kind: RECURRING, terms: {meterBillingMode: ENHANCED, cycle: MONTHLY, baseCycle: MONTHLY},
		pools: [{name: "Pages", kind: USES, plan: {included: "20000", price: {perUnit: "0.02"}}}], lines: [
		{unitNumber: "CP-3", baseCharge: "40", meters: [{meterId: %q, pool: "Pages"}]},
		{unitNumber: "CP-4", meters: [{meterId: %q, pool: "Pages", weight: "1.5"}]}]`,
		b.ids["CP-3 meter"], b.ids["CP-4 meter"]), `startsOn: "2026-01-01", moveIn: {billedTo: "2026-01-01", balance: "300"}`)
	b.at("2026-01-05T08:00")
	b.open("R1", "A", `terms: {damageWaiverPercent: "10"}, lines: [{unitNumber: "EX-1"}]`, `deposit: {amount: "500"}`)

	b.at("2026-01-31T17:00")
	b.do("serviceCreditGrant", "", `contractMeterId: %q, units: "8000"`, copiers.Str("meters.0.id"))
	b.read("CP-1", "24000")
	b.read("CP-2", "400")
	b.read("CP-3", "11000")
	b.read("CP-4", "3001")
	b.at("2026-02-01T23:30") // a Sunday here, and Monday in UTC
	b.pay("M1", fmt.Sprintf(`amount: "100", invoiceId: %q`, b.bill("M1")))
	b.bill("M2")
	b.at("2026-02-02T08:00")
	b.read("EX-1", "195.5")
	b.bill("R1")
	b.at("2026-02-20T08:00")
	b.do("rentalReturn", "", `lines: [{unitNumber: "EX-1", meterIn: "300", fuel: "10"}], fees: [{description: "+Cleaning", price: "75"}], payment: {amount: "4000"}`)

	b.at("2026-02-28T17:00")
	b.read("CP-1", "30000")
	b.read("CP-2", "5400")
	b.at("2026-03-01T09:00")
	wrong := b.bill("M1")
	b.open("R2", "A", `details: {dueBackAt: "2026-03-10T09:00:00-07:00"}, lines: [{unitNumber: "EX-2"}]`, `deposit: {amount: "250"}`)
	b.at("2026-03-03T09:00")
	b.do("invoiceReverse", "", `invoiceId: %q`, wrong)
	b.at("2026-03-04T09:00")
	b.bill("M1")
	b.at("2026-03-20T09:00")
	b.read("EX-2", "200")
	b.pay("M2", `amount: "120"`)
	b.at("2026-04-01T00:00")
	b.do("equipmentUpdate", "", `equipmentId: %q, status: RETIRED`, b.ids["EX-3"])
	b.read("CP-1", "35000")
	b.do("meterChargeAssess", "", `contractMeterId: %q`, copiers.Str("meters.0.id"))
	b.at("2026-04-10T12:00")
	return b
}

// download gives the rows of a CSV file by their headings.
func (b *business) download(path string) []map[string]string {
	b.t.Helper()
	response := b.Get(path)
	records, err := csv.NewReader(bytes.NewReader(bytes.TrimPrefix(response.Body, []byte("\uFEFF")))).ReadAll()
	if response.Status != http.StatusOK || err != nil {
		b.t.Fatalf("%s gave status %d (%v): %.500s", path, response.Status, err, response.Body)
	}
	rows := make([]map[string]string, len(records)-1)
	for i, record := range records[1:] {
		rows[i] = map[string]string{}
		for n, heading := range records[0] {
			rows[i][heading] = record[n]
		}
	}
	return rows
}

func (b *business) sumsAreSound() {
	b.t.Helper()
	if differences := b.differences(); len(differences) > 0 {
		b.t.Errorf("the running sums differ from the records: %q", differences)
	}
}

// tally adds decimals under names, and forgets those that come to 0.
type tally map[string]string

func (t tally) add(name, amount string) {
	sum := decimal.RequireFromString(amount)
	if earlier, ok := t[name]; ok {
		sum = sum.Add(decimal.RequireFromString(earlier))
	}
	if t[name] = sum.String(); sum.IsZero() {
		delete(t, name)
	}
}
