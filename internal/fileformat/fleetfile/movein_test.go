package fleetfile_test

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"meterbook/internal/fileformat/fleetfile"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
	"meterbook/internal/testing/apitest"
)

const moveIn = `mutation($files: [ImportFileInput!]!, $post: Boolean!, $whole: Boolean! = false) {
	fleetImport(input: {files: $files, post: $post, allOrNothing: $whole}) {
		result { posted notes customers { ...n } equipment { ...n } contracts { ...n } exceptions { line record problem cause } } userErrors { field code message } } }
	fragment n on FleetImportCounts { added known refused }`

func files(post bool, texts ...string) apitest.Vars {
	var list []apitest.Vars
	for i, text := range texts {
		list = append(list, apitest.Vars{"text": text, "name": fmt.Sprint("file", i)})
	}
	return apitest.Vars{"files": list, "post": post}
}

func templates(tb testing.TB) (texts []string) {
	tb.Helper()
	for _, name := range []string{"contracts", "equipment", "customers"} {
		content, err := os.ReadFile("../../../examples/moving-in/" + name + ".csv")
		if err != nil {
			tb.Fatal(err)
		}
		texts = append(texts, string(content))
	}
	return texts
}

func TestTheTemplatesAreReportedThenStoredOnce(t *testing.T) {
	t.Parallel()
	apitest.Each(t, func(t *testing.T, api *apitest.API) {
		api.SetTime("2026-03-20T12:00:00Z")
		for _, post := range []bool{false, true} {
			api.Do(`{ customers { nodes { id } } }`).Want("customers.nodes", "[]")
			api.Do(moveIn, files(post, templates(t)...)).Get("fleetImport.result").Want("posted", fmt.Sprint(post), "exceptions", "[]", "notes", "[]",
				"customers.added", "2", "equipment.added", "4", "contracts.added", "2")
		}
		api.Do(moveIn, files(true, templates(t)...)).Get("fleetImport.result").Want("contracts", `{"added":0,"known":2,"refused":0}`, "equipment.known", "4")
		api.Do(`{ contract(number: "M-2041") { status balanceDue nextBillOn endsOn poNumber customer { name } } }`).Want("contract",
			`{"balanceDue":"212.40","customer":{"name":"Example Law Office"},"endsOn":"2027-01-14","nextBillOn":"2026-03-15","poNumber":"PO-7731","status":"OPEN"}`)
	})
}

// A STANDARD rental: 160 hours in four weeks, 34.09 an hour beyond. The old system billed 179 hours, so 647.71.
func TestARentalMovedInBillsNetOfWhatTheOldSystemInvoiced(t *testing.T) {
	t.Parallel()
	apitest.Each(t, func(t *testing.T, api *apitest.API) {
		api.SetTime("2026-02-10T12:00:00Z")
		api.Do(`mutation { productClassCreate(input: {code: "MINI", name: "Mini excavator", terms: {
			rates: [{unit: WEEK, count: 4, price: 3000, allowances: [{included: 160}]}], meters: [{price: {perUnit: "34.09"}}]}}) { userErrors { message } } }`)
		api.Do(moveIn, files(true, "Customer No.;Name\n7;Société Exemple", "Unit #;Class;Meter Kind;Current Reading\nEX-7;mini;hours;1.310,5",
			"Contracts as of February\n\nContract;Customer;Kind;Start Date;Billed Through;Unit;Rent Invoiced;Meter Out;Last Billed Reading;Meter Invoiced\n"+
				"R-1;7;Rental;05.01.2026 08:00;01.02.2026;EX-7;3.000,00;1.100;1.279,0;647,71\nTotal;;;;;;3.000,00\n"+
				"R-2;7;Rental;15.01.2026;;;;;;")).Get("fleetImport.result").
			Want("contracts.added", "1", "exceptions.*.cause", `["Billed Through: It is blank."]`)
		api.Do(`{ equipment(unitNumber: "EX-7") { status meters { current ltd } } }`).Want("equipment.status", "ON_RENT", "equipment.meters", `[{"current":"1310.5","ltd":"1310.5"}]`)
		// 333 hours in eight weeks are 13 over, or 443.17: 204.54 less than was billed.
		api.SetTime("2026-03-02T08:00:00Z")
		api.Do(`mutation { rentalReturn(input: {lines: [{unitNumber: "EX-7", meterIn: 1433}]}) { return { invoice { total } } userErrors { message } } }`).
			Want("rentalReturn.return.invoice.total", "2795.46")
		api.Verify()
	})
}

func TestEachFaultNamesItsLineAndHoldsUpOnlyItsRecord(t *testing.T) {
	t.Parallel()
	apitest.Each(t, func(t *testing.T, api *apitest.API) {
		api.SetTime("2026-03-20T12:00:00Z")
		const terms = ",recurring,2026-01-15,2026-02-14,"
		vars := files(true, "Customer Number,Name,Tax Code,Fax\n1,Good,,\n2,Taxed,VAT,\n",
			"Unit Number,Serial,Class,Meter,Meter Kind\nA,,,Black,pages\nB,9.91E+06,,,pages\nC,,CRANE,,hours\nD,,,Black,pages\nD,,,black,pages\nE,,,,parsecs\nF,,,Black,pages\nEnd of report\n",
			"Contract,Customer,Kind,Start Date,Billed Through,Unit,Description,Meter,Rate,Last Billed Reading,Service Credits,Billing Mode\n"+
				"K-1,1"+terms+"A,,Black,0.01,100,,enhanced\n,,,,,,Support,Labour,90,,2,\n"+
				"K-2,2"+terms+"F,,Black,0.01,100,,enhanced\n"+
				"K-3,1"+terms+"A,,Black,0.01,100,,enhanced\n"+
				"K-4,1"+terms+"F,,Black,0.01,100,,enhanced\nK-4,,,,,F,,Color,0.05,10,,\n"+
				"K-5,1"+terms+"F,,Black,0.01,,,enhanced\n"+
				"K-6,1"+terms+"F,,Black,0.01,100,,standard\n"+
				"K-7,1"+terms+"F,,Black,0.01,\"1,250\",,enhanced\nK-7,2,,,,,,,,,,\n")
		vars["whole"] = true
		api.Do(moveIn, vars).Want("fleetImport.result.posted", "false")
		api.Do(`{ customers { nodes { id } } }`).Want("customers.nodes", "[]")

		vars["whole"] = false
		result := api.Do(moveIn, vars).Get("fleetImport.result").Want("customers.added", "1", "equipment.added", "2", "contracts", `{"added":1,"known":0,"refused":6}`,
			"notes", `["Columns passed over in file0: Fax.","Passed over line 9 of file1, which holds only \"End of report\"."]`)
		var got []string
		for _, e := range result.List("exceptions") {
			column, _, _ := strings.Cut(e.Str("cause"), ":")
			got = append(got, e.Str("record")+" "+e.Str("line")+" "+column)
		}
		const want = "2 3 Tax Code; B 3 Serial; E 7 Meter Kind; C 4 Class; D 6 Meter; K-7 11 Customer Number; " +
			"K-2 4 Customer Number; K-3 5 A is out on contract K-1.; K-4 7 Meter; K-5 8 Last Billed Reading; K-6 9 Used"
		if strings.Join(got, "; ") != want {
			t.Errorf("\n got %s\nwant %s\n%s", strings.Join(got, "; "), want, result.Get("exceptions"))
		}
		api.Do(`{ contract(number: "K-1") { meters { name running { serviceCredits } } } }`).Want("contract.meters.*.running.serviceCredits", `["0","2"]`)
		api.Refused("INVALID_INPUT", moveIn, files(true, "Customer Number,Name\n3,Fine", "Serial,Hours\nA,1")).Want("field", "files.1")
	})
}

func FuzzTemplates(f *testing.F) {
	for _, text := range templates(f) {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, content []byte) {
		fleet, err := fleetfile.Read([]rental.ImportFile{{Content: content}}, fleetfile.Options{Currency: "USD"})
		if err != nil && refusal.From(err) == nil {
			t.Fatalf("an internal error: %v", err)
		} else if err != nil {
			return
		}
		for _, c := range fleet.Contracts {
			if len(c.Faults) == 0 && (c.Number == "" || c.Customer == "" || c.Open.OutAt == nil || c.Open.MoveIn.BilledTo == "") {
				t.Fatalf("a contract that lacks what it needs has no fault: %+v", c)
			}
		}
	})
}
