package report_test

import (
	"bytes"
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"meterbook/internal/report"
	"meterbook/internal/testing/apitest"
)

func TestReportsOfTheBusiness(t *testing.T) {
	apitest.Each(t, func(t *testing.T, api *apitest.API) {
		b := trade(t, api)
		for name, check := range map[string]func(*business){
			"dashboard": dashboard, "top groups": topGroups, "utilisation": utilisation, "missing readings": missingReadings,
			"overdue returns": overdueReturns, "service due": serviceDue, "journal": journal, "invoice export": invoiceExport,
			"spreadsheets": spreadsheets, "refusals": refusals,
		} {
			t.Run(name, func(t *testing.T) {
				own := *api
				own.Client = api.For(t)
				check(&business{&own, t, b.ids})
			})
		}
	})
}

// list gives a field of each row of a report, read page by page.
func (b *business) list(report string, filter vars, selection string, paths ...string) string {
	b.t.Helper()
	var values []string
	for _, row := range b.pages(report, filter, selection) {
		for _, path := range paths {
			values = append(values, row.Str(path))
		}
	}
	return strings.Join(values, " ")
}

func (b *business) equal(got, want string) {
	b.t.Helper()
	if got != want {
		b.t.Errorf("got %q, want %q", got, want)
	}
}

func dashboard(b *business) {
	data := b.Do(`{ dashboard { today revenueThisMonth revenueLastMonth revenueTwelveMonths unbilledOverage balanceDue balanceOverdue
			unitsOut unitsInFleet percentOut overdueReturns missingReadings }
		revenue { from total { net } } unbilledOverage { total } balancesByAge { total { total } } }`)
	// March billed 100.00 base, 3,000 pages at 0.0009 and 4,000 at 0.01, then reversed and billed it again. All is overdue.
	data.Get("dashboard").Want("today", "2026-04-10", "revenueThisMonth", "0.00", "revenueLastMonth", "142.70",
		"revenueTwelveMonths", data.Str("revenue.total.net"), "unbilledOverage", data.Str("unbilledOverage.total"),
		"balanceDue", data.Str("balancesByAge.total.total"), "balanceOverdue", data.Str("balancesByAge.total.total"),
		"unitsOut", "5", "unitsInFleet", "6", "percentOut", "83.3", "overdueReturns", "1", "missingReadings", "3")
	data.Want("revenue.from", "2025-05-01")
}

func topGroups(b *business) {
	all := b.Do(`{ revenue(groupBy: CUSTOMER) { rows { customer { number } revenue { net } } } }`).Want("revenue.rows.*.customer.number", `["A","B","C"]`)
	b.Do(`{ revenue(groupBy: CUSTOMER, first: 2) { rows { customer { number } } others { net } } }`).
		Want("revenue.rows.*.customer.number", `["A","B"]`, "revenue.others.net", all.Str("revenue.rows.2.revenue.net"))
	b.Do(`{ revenue(groupBy: CLASS) { rows { label productClass { code } } } }`).
		Want("revenue.rows.*.label", `["Excavator","Copier",""]`, "revenue.rows.*.productClass.code", `["EXC","COP",null]`)
	b.Do(`{ revenue(groupBy: CUSTOMER, first: 0) { rows { label } } }`).Want("revenue.rows", "[]")
	b.Do(`{ revenue(interval: WEEK, filter: {from: "2025-12-31", to: "2026-01-13"}) { rows { from to } } }`).
		Want("revenue.rows.*.from", `["2025-12-31","2026-01-05","2026-01-12"]`, "revenue.rows.*.to", `["2026-01-04","2026-01-11","2026-01-13"]`)
	// The pool used 11,000 + 1.5 × 3,001 of 20,000.
	b.Do(`{ allowanceRanking(kind: USES, side: UNDER) { customer { number } usage { difference percent } } }`).
		Want("allowanceRanking", `[{"customer":{"number":"C"},"usage":{"difference":"-4498.5","percent":"77.5"}}]`)
}

func utilisation(b *business) {
	const query = `query($filter: ReportFilter) {
		utilisation(filter: $filter) { rows { utilisation { daysOut daysInFleet } } total { daysOut daysInFleet percent } }
		utilisationByClass(filter: $filter) { label utilisation { daysOut daysInFleet percent } } }`
	// EX-1 was out from 5 January 08:00 to 20 February 08:00, and EX-2 since 1 March 09:00. EX-3 retired on 1 April.
	for _, filter := range []vars{{"classId": b.ids["EXC"]}, {"classId": b.ids["EXC"], "customerId": b.ids["A"]}} {
		filter["from"], filter["to"] = "2026-01-01", "2026-05-31"
		data := b.Do(query, vars{"filter": filter})
		data.Want("utilisation.rows.*.utilisation.daysOut", `["26.67","19.33","30.63","9.50","0.00"]`,
			"utilisation.rows.*.utilisation.daysInFleet", `["93.00","84.00","93.00","19.00","0.00"]`,
			"utilisation.total", `{"daysInFleet":"289.00","daysOut":"86.13","percent":"29.8"}`,
			"utilisationByClass.*.utilisation", "["+data.Str("utilisation.total")+"]")
	}
	b.Do(query, vars{"filter": vars{"from": "2026-02-10", "to": "2026-02-19"}}).Want(
		"utilisation.total", `{"daysInFleet":"70.00","daysOut":"50.00","percent":"71.4"}`,
		"utilisationByClass.*.label", `["","Copier","Excavator"]`, "utilisationByClass.*.utilisation.percent", `["100.0","100.0","33.3"]`)
	b.Do(query, vars{"filter": vars{"equipmentId": b.ids["EX-1"]}}).Want("utilisation.total", `{"daysInFleet":"99.50","daysOut":"46.00","percent":"46.2"}`)
	b.Do(query, vars{"filter": vars{"to": "2025-01-01"}}).Want("utilisation.total.percent", "null", "utilisationByClass", "[]")
}

func missingReadings(b *business) {
	const selection = `equipment { unitNumber } missing dueOn daysUnread`
	// EX-2's reading of 20 March is within ten days of its bill date, and so closes the period.
	b.equal(b.list("missingReadings", nil, selection, "equipment.unitNumber", "missing", "dueOn", "daysUnread"),
		"CP-3 true 2026-03-01 68 CP-4 true 2026-03-01 68 CP-2 true 2026-04-01 40")
	b.Do(`{ missingReadings(staleAfterDays: 21, first: 4) { totalCount nodes { `+selection+` } } }`).
		Want("missingReadings.totalCount", "4", "missingReadings.nodes.3", `{"daysUnread":21,"dueOn":null,"equipment":{"unitNumber":"EX-2"},"missing":false}`)
	for want, filter := range map[string]vars{
		"CP-2": {"classId": b.ids["COP"]}, "CP-3 CP-4": {"customerId": b.ids["C"], "to": "2026-01-31"},
		"CP-4": {"equipmentId": b.ids["CP-4"]}, "": {"contractId": b.ids["R1"]},
	} {
		b.equal(b.list("missingReadings", filter, selection, "equipment.unitNumber"), want)
	}
}

func overdueReturns(b *business) {
	const selection = `contract { number } customer { number } equipment { unitNumber } daysOverdue`
	for _, filter := range []vars{{}, {"customerId": b.ids["A"], "classId": b.ids["EXC"], "from": "2026-03-10", "to": "2026-03-10"}} {
		b.equal(b.list("overdueReturns", filter, selection, "contract.number", "customer.number", "equipment.unitNumber", "daysOverdue"), "R2 A EX-2 31")
	}
	for _, filter := range []vars{{"equipmentId": b.ids["EX-1"]}, {"classId": b.ids["COP"]}, {"to": "2026-03-09"}} {
		b.equal(b.list("overdueReturns", filter, selection, "contract.number"), "")
	}
}

func serviceDue(b *business) {
	for _, s := range [][4]string{{"EX-1", "Oil", "250", "250"}, {"EX-1", "Tracks", "250", "325.1"}, {"EX-2", "Filter", "250", "225"}, {"CP-1", "Drum", "30000", "30000"}} {
		b.do("serviceIntervalSet", "", `meterId: %q, name: %q, every: %q, dueAtLtd: %q`, b.ids[s[0]+" meter"], s[1], s[2], s[3])
	}
	b.equal(b.list("serviceDue", nil, "name remaining", "name", "remaining"), "Oil -50 Drum -5000 Filter 25")
	b.equal(b.list("serviceDue", vars{"customerId": b.ids["A"]}, "name", "name"), "Filter")
	b.equal(fmt.Sprint(len(b.download("/reports/service-due.csv?withinPercent=0")), len(b.download("/reports/service-due.csv?withinPercent=11"))), "2 4")
}

func journal(b *business) {
	filter := vars{"equipmentId": b.ids["CP-1"]}
	b.equal(b.list("meterJournal", filter, "action amount", "action", "amount"), "ASSESSMENT 8.80 ASSESSMENT 2.70 REVERSAL -2.70 ASSESSMENT 2.70 ASSESSMENT 1.80")
	entries := b.pages("meterJournal", filter, `invoice { kind } charge { readings { meterOut meterIn } } rows { tier unitsBilled amountBilled unitsCredited amountCredited }`)
	entries[0].Want("charge.readings", `[{"meterIn":"24000","meterOut":"0"}]`, "rows.*.tier", "[1,2,3,4]",
		"rows.*.unitsBilled", `["5000","4000","8000","4000"]`, "rows.*.amountBilled", `["4.50","3.20","5.60","2.40"]`,
		"rows.*.unitsCredited", `["5000","3000","0","0"]`, "rows.*.amountCredited", `["4.50","2.40","0.00","0.00"]`)
	entries[2].Want("invoice.kind", "CREDIT_NOTE", "rows.*.unitsBilled", `["-3000"]`)
	entries[4].Want("invoice", "null")
}

func invoiceExport(b *business) {
	rows := b.download("/reports/invoices.csv?to=2026-02-01&equipmentId=" + b.ids["CP-1"])
	tier := rows[2]
	for heading, want := range map[string]string{
		"Customer": "Типография Жукова", "Contract": "M1", "Unit": "CP-1", "Class": "COP", "Sales account": "4200", "Tier": "2", "Quantity": "4000",
		"Rate": "0.0008", "Amount": "3.20", "Period start": "2026-01-01 00:00:00", "Meter out": "0", "Meter in": "24000",
		"Read in at": "2026-01-31 17:00:00", "Period included": "3000", "Charged": "21000", "Service credits used": "8000",
	} {
		b.equal(heading+" "+tier[heading], heading+" "+want)
	}
	b.equal(b.download("/reports/invoices.csv?after=2")[0]["Invoice id"], "3")
}

func spreadsheets(b *business) {
	for _, d := range report.Downloads {
		query := map[string]string{"allowance-ranking": "?kind=USES&side=OVER", "revenue": "?groupBy=CUSTOMER"}[d.Name]
		rows, response := b.download("/reports/"+d.Name+".csv"+query), b.Get("/reports/"+d.Name+".xlsx"+query)
		b.equal(response.Header.Get("Content-Disposition"), "attachment; filename="+d.Name+".xlsx")
		book, err := excelize.OpenReader(bytes.NewReader(response.Body))
		if err != nil {
			b.t.Fatalf("%s: %v", d.Name, err)
		}
		cells, err := book.GetRows(d.Title)
		if err != nil || len(cells) != len(rows)+1 {
			b.t.Fatalf("%s has %d rows as xlsx (%v), and %d as CSV", d.Name, len(cells)-1, err, len(rows))
		}
		for i, row := range cells[1:] {
			for n, cell := range row {
				if strings.HasPrefix(cell, "=") || strings.HasPrefix(cell, "+") {
					cell = "'" + cell
				}
				b.equal(d.Name+" "+rows[i][cells[0][n]], d.Name+" "+cell)
			}
		}
	}
}

func refusals(b *business) {
	for path, field := range map[string]string{
		"revenue.csv?from=03/04/2026": "from", "revenue.xlsx?from=2026-02-01&to=2026-01-01": "to", "revenue.csv?interval=YEAR": "interval",
		"revenue.csv?customer=1": "null", "revenue.csv?customerId=A": "customerId", "revenue.csv?classId=1&classId=2": "classId",
		"usage.csv?from=1990-01-01&interval=DAY": "interval", "allowance-ranking.csv?side=OVER": "kind",
		"service-due.csv?withinPercent=101": "withinPercent", "missing-readings.csv?staleAfterDays=-1": "staleAfterDays",
	} {
		response := b.Get("/reports/" + path)
		b.equal(fmt.Sprint(path, response.Status, response.Header["Content-Disposition"]), fmt.Sprint(path, http.StatusBadRequest, []string{}))
		response.JSON().Refusal().Want("field", field)
	}
	b.Refused("NOT_FOUND", `{ revenue(filter: {classId: "999"}) { from } }`).Want("field", "filter.classId")
	b.Refused("INVALID_INPUT", `{ meterJournal(after: "x") { nodes { at } } }`).Want("field", "after")
	b.Refused("INVALID_INPUT", `{ serviceDue(filter: {from: "2026-01-01"}) { totalCount } }`).Want("field", "filter")
}

func TestUnbilledOverageIsWhatTheNextInvoicesBill(t *testing.T) {
	apitest.Each(t, func(t *testing.T, api *apitest.API) {
		b := trade(t, api)
		// 40 hours at 12.50 in an open period, and 2,000 pages at 0.0009 in a charge that waits.
		b.equal(b.list("unbilledOverage", nil, "equipment { unitNumber } assessed amount", "equipment.unitNumber", "assessed", "amount"), "EX-2 false 500.00 CP-1 true 1.80")
		for _, filter := range []vars{{"customerId": b.ids["B"]}, {"classId": b.ids["COP"]}, {"equipmentId": b.ids["CP-1"]}, {"from": "2026-04-01"}} {
			b.Do(`query($filter: ReportFilter) { unbilledOverage(filter: $filter) { total totalCount nodes { amount } } }`, vars{"filter": filter}).
				Want("unbilledOverage", `{"nodes":[{"amount":"1.80"}],"total":"1.80","totalCount":1}`)
		}
		b.at("2026-04-10T13:00")
		b.do("readingRecord", "", `unitNumber: "CP-2", value: "5450", readAt: "2026-04-01T00:00:00-07:00"`)
		b.bill("R2")
		b.bill("M1")
		b.Do(`{ unbilledOverage { total } revenue(filter: {from: "2026-04-01"}) { total { overage } } }`).
			Want("unbilledOverage.total", "0.00", "revenue.total.overage", "501.80")
	})
}

func TestAPooledMinimumCountsUsageOnce(t *testing.T) {
	apitest.Each(t, func(t *testing.T, api *apitest.API) {
		b := setUp(t, api)
		b.open("M1", "C", fmt.Sprintf(`kind: RECURRING, terms: {meterBillingMode: ENHANCED, cycle: MONTHLY},
			pools: [{name: "Pages", kind: USES, shortfallOnly: true, plan: {price: {minimumVolume: {minimum: "20000", rate: "0.01"}}}}],
			lines: [{unitNumber: "CP-3", meters: [{meterId: %q, pool: "Pages", plan: {price: {perUnit: "0.02"}}}]}]`, b.ids["CP-3 meter"]), `startsOn: "2026-01-01"`)
		b.at("2026-02-01T00:00")
		b.read("CP-3", "11000")
		b.bill("M1") // 11,000 at 0.02, and 9,000 unders at 0.01
		b.Do(`{ usage { series { total { used included amount } } } }`).Want("usage.series.*.total", `[{"amount":"310.00","included":"20000","used":"11000"}]`)
		b.sumsAreSound()
	})
}

func TestAnEmptyBusinessHasEmptyReports(t *testing.T) {
	apitest.Each(t, func(t *testing.T, api *apitest.API) {
		api.Do(`{ dashboard { revenueTwelveMonths balanceDue percentOut } revenue(groupBy: CUSTOMER) { rows { label } } usage { series { kind } }
			allowanceRanking(kind: HOURS, side: OVER) { usage { used } } meterJournal { nodes { at } } eventFeed { cursor hasMore nodes { id } } }`).
			Want("dashboard", `{"balanceDue":"0.00","percentOut":null,"revenueTwelveMonths":"0.00"}`, "revenue.rows", "[]", "usage.series", "[]",
				"allowanceRanking", "[]", "meterJournal.nodes", "[]", "eventFeed", `{"cursor":"0","hasMore":false,"nodes":[]}`)
	})
}
