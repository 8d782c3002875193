package fleetfile_test

import (
	"strings"
	"testing"

	"meterbook/internal/testing/apitest"
)

const mend = `mutation($files: [ImportFileInput!]!, $post: Boolean!, $columns: [FleetColumnInput!]) {
	fleetImport(input: {files: $files, post: $post, columns: $columns}) {
		result { notes customers { ...n } equipment { ...n } contracts { ...n } invoices { ...n } exceptions { cause } } userErrors { message } } }
	fragment n on FleetImportCounts { added known mended refused }`

func TestAMendedFileCompletesWhatNothingHasUsed(t *testing.T) {
	t.Parallel()
	apitest.Each(t, func(t *testing.T, api *apitest.API) {
		api.SetTime("2026-03-20T12:00:00Z")
		move := func(texts ...string) apitest.JSON {
			return api.Do(mend, files(true, texts...)).Get("fleetImport.result")
		}
		const header = "Contract,Customer,Kind,Start Date,Billed Through,Billing Mode,Unit,Serial,Meter,Last Billed Reading,Included,Rate,Base Charge,Balance,Deposit\n"
		contract := func(rest string) string {
			return header + "M-81,Example Bakery,recurring,2025-01-15,2026-02-14,enhanced,CP-81," + rest
		}

		move(sample(t, "base-customers.csv"), "Unit,Serial\nCP-81,QX8100").Want("equipment.added", "1")
		move("Cust #,Company,City\n2001,Example Bakery,Springfield", sample(t, "base-equipment.csv"), contract(",B/W,1100,,0.009,,50,300")).
			Want("exceptions", "[]", "customers.mended", "1", "equipment.mended", "1", "contracts.added", "1")
		api.Do(`mutation($text: String) { readingBatchImport(input: {file: {text: $text}, post: true}) { batch { counts { posted } } userErrors { message } } }`,
			apitest.Vars{"text": sample(t, "base-readings.csv")}).Want("readingBatchImport.batch.counts.posted", "1")

		// A mended row that is refused leaves the contract as it was.
		move(contract("QX9999,Black,1000,4000,0.009,95,,")).Want("contracts.refused", "1", "exceptions.*.cause", `["Serial: CP-81 has the serial QX8100, not QX9999."]`)
		const read = `{ contract(number: "M-81") { id status balanceDue depositHeld customer { address } } }`
		api.Do(read).Get("contract").Want("status", "OPEN", "balanceDue", "50.00", "depositHeld", "300.00", "customer.address", "Springfield")

		mended := contract("QX8100,Black,1000,2000,0.009,$95.00,,200")
		move(mended).Want("exceptions", "[]", "contracts", `{"added":0,"known":1,"mended":1,"refused":0}`)
		move(mended, sample(t, "base-equipment.csv")).Want("contracts.mended", "0", "equipment.mended", "0", "notes", "[]")
		id := api.Do(read).Get("contract").Want("balanceDue", "0.00", "depositHeld", "200.00").Str("id")

		// 3,000 pages are 1,000 over, or 9.00, beside the base of 95.00.
		api.Do(`mutation($id: ID!) { contractBill(input: {contractId: $id, through: "2026-03-15"}) { posting { invoices { total } } userErrors { message } } }`,
			apitest.Vars{"id": id}).Want("contractBill.posting.invoices.0.total", "104.00")
		used := move("Number,Name\n2001,Renamed", contract(",Black,1000,2000,0.009,80,,200")).Want("customers.mended", "0", "contracts.mended", "0")
		if notes := used.Get("notes").String(); strings.Count(notes, "is left as it is") != 2 {
			t.Errorf("the notes do not name both records: %s", notes)
		}
		api.Verify()
	})
}

func TestOpenInvoicesAgeFromTheirOwnDatesAndDepositsAreNoTakings(t *testing.T) {
	t.Parallel()
	apitest.Each(t, func(t *testing.T, api *apitest.API) {
		api.SetTime("2026-03-20T12:00:00Z")
		const contracts = "Contract,Customer,Start Date,Billed Through,Description,Base,Bond,Balance\nM-1,Example Mill,2026-01-15,2026-02-14,Support,95,300,"
		invoices := func(due string) string {
			return "Beleg,Customer,Date,Due Date,Open Balance\n998,Example Mill,2025-11-01," + due + ",300.00\n" +
				"1001,Example Mill,2026-03-10,,\"$1,200.00\"\n1002,Example Mill,2026-03-11,,(50.00)\n1003,Example Mill,2026-03-11,,0\n"
		}
		move := func(texts ...string) apitest.JSON {
			vars := files(true, texts...)
			vars["columns"] = []apitest.Vars{{"header": "Beleg", "field": "invoice-number"}}
			return api.Do(mend, vars).Get("fleetImport.result")
		}
		move(invoices("2026-03-01"), "Customer,Terms\nExample Mill,Net 15", contracts).Want("exceptions", "[]", "invoices.added", "3")
		move(invoices("2025-12-01"), "Customer,Terms\nExample Mill,Net 15", contracts+"1450").
			Want("customers.known", "1", "invoices", `{"added":0,"known":3,"mended":1,"refused":0}`, "contracts.refused", "1")

		const owed = `{ customers { nodes { id openItems { description day dueOn amount } } } }`
		customer := api.Do(owed).Get("customers.nodes.0").Want("openItems.*.description", `["998 (moved in)","1001 (moved in)","1002 (moved in)"]`,
			"openItems.*.dueOn", `["2025-12-01","2026-03-25",null]`, "openItems.*.amount", `["300.00","1200.00","-50.00"]`)
		api.Do(`{ cashUp { rows { method } } }`).Want("cashUp.rows", "[]")
		api.Do(`{ trialBalance { lines { account amount } } }`).Want("trialBalance.lines.*.amount", `["1450.00","-1150.00","-300.00"]`)

		api.Do(`mutation($id: ID!) { receiptRecord(input: {customerId: $id, amount: 400}) { receipt { unapplied } userErrors { message } } }`,
			apitest.Vars{"id": customer.Str("id")}).Want("receiptRecord.receipt.unapplied", "0.00")
		api.Do(owed).Want("customers.nodes.0.openItems.*.amount", `["1100.00","-50.00"]`)
		move(invoices("2026-01-01")).Want("invoices.mended", "0")
		api.Verify()
	})
}

// The unit is entered at 5,000 pages, and the rental at the hours that it went out with.
func TestMendedCountsLeaveTheMetersAsTheRightFileWould(t *testing.T) {
	t.Parallel()
	apitest.Each(t, func(t *testing.T, api *apitest.API) {
		api.SetTime("2026-03-20T12:00:00Z")
		api.Do(`mutation { productClassCreate(input: {code: "MINI", name: "Mini excavator", terms: {
			rates: [{unit: WEEK, count: 4, price: 3000, allowances: [{included: 160}]}], meters: [{price: {perUnit: "34.09"}}]}}) { userErrors { message } } }`)
		for i, counts := range [][2]string{{"1100", "900,1200"}, {"1000", "800,1100"}, {"1200", "950,1279"}} {
			contracts := "Contract,Customer,Kind,Start Date,Billed Through,Billing Mode,Unit,Rate,Meter Out,Last Billed Reading\n" +
				"M-1,7,recurring,2025-01-15,2026-02-14,enhanced,CP,0.01,," + counts[0] + "\nR-1,7,rental,2026-02-02 08:00,2026-03-01,,EX,," + counts[1]
			api.Do(mend, files(true, "Number,Name\n7,Example Mill", "Unit,Class,B/W Meter\nCP,,5000\nEX,MINI,", contracts)).
				Get("fleetImport.result").Want("exceptions", "[]", "contracts.mended", []string{"0", "2", "2"}[i], "equipment.mended", "0")
			api.Do(`{ equipment(unitNumber: "CP") { meters { current ltd } } }`).Want("equipment.meters", `[{"current":"5000","ltd":"5000"}]`)
			api.Verify()
		}
		api.Do(`{ equipment(unitNumber: "EX") { status meters { current } } }`).Want("equipment.status", "ON_RENT", "equipment.meters.0.current", "1279")
		api.Do(`{ contract(number: "M-1") { meters { running { used } } } }`).Want("contract.meters.0.running.used", "3800")
	})
}
