package report_test

import (
	"cmp"
	"fmt"
	"maps"
	"net/url"
	"strings"
	"testing"
	"time"

	"meterbook/internal/testing/apitest"
	"meterbook/internal/testing/dbtest"
)

// fact is an invoice line or a charge as the API lists it, apart from any report.
type fact struct {
	apitest.JSON
	day string
	ids map[string]string
}

func (f fact) within(filter vars) bool {
	for name, value := range filter {
		if name == "from" && f.day < value.(string) || name == "to" && f.day > value.(string) || len(name) > 4 && f.ids[name] != value {
			return false
		}
	}
	return true
}

func factOf(j apitest.JSON, day string, contract, line apitest.JSON) fact {
	return fact{j, day, map[string]string{
		"customerId": contract.Str("customer.id"), "contractId": contract.Str("id"), "customer": contract.Str("customer.name"),
		"classId": line.Str("productClass.id"), "equipmentId": j.Str("equipment.id"),
	}}
}

func (b *business) invoiceLines() (lines []fact) {
	for _, invoice := range b.Do(`{ invoices(first: 100) { nodes { issuedOn contract { id customer { id name } }
		lines { category amount tax salesAccount productClass { id name } equipment { id } charge { kind } } } } }`).List("invoices.nodes") {
		for _, line := range invoice.List("lines") {
			lines = append(lines, factOf(line, invoice.Str("issuedOn"), invoice.Get("contract"), line))
		}
	}
	return lines
}

func (b *business) meterCharges() (charges []fact) {
	for _, contract := range b.Do(`{ contracts { nodes { id customer { id name } meters { kind line { productClass { id } }
		charges { nodes { periodEnd used included amount contractMeter { kind } equipment { id } } } } } } }`).List("contracts.nodes") {
		for _, meter := range contract.List("meters") {
			for _, charge := range meter.List("charges.nodes") {
				end, _ := time.Parse(time.RFC3339, charge.Str("periodEnd"))
				charges = append(charges, factOf(charge, end.UTC().Add(-7*time.Hour-time.Second).Format(time.DateOnly), contract, meter.Get("line")))
			}
		}
	}
	return charges
}

// filters reach every source that a report can be read from.
func (b *business) filters() []vars {
	id := b.ids
	return []vars{
		{}, {"from": "2026-02-02", "to": "2026-03-03"}, {"from": "2026-02-01", "to": "2026-02-01"}, {"to": "2026-01-31"},
		{"customerId": id["A"]}, {"customerId": id["B"], "from": "2026-02-15"}, {"customerId": id["D"]},
		{"classId": id["COP"]}, {"classId": id["EXC"], "customerId": id["A"]}, {"classId": id["EXC"], "customerId": id["B"]},
		{"contractId": id["M1"]}, {"contractId": id["M2"]}, {"contractId": id["R1"], "to": "2026-02-10"},
		{"equipmentId": id["CP-2"]}, {"equipmentId": id["EX-1"], "classId": id["EXC"]},
	}
}

func queryOf(filter vars, more ...string) string {
	values := url.Values{}
	for name, value := range filter {
		values.Set(name, value.(string))
	}
	return "?" + strings.Join(append(more, values.Encode()), "&")
}

// firstDay is where the row that holds a day starts.
func firstDay(day, interval, from string) string {
	t, _ := time.Parse(time.DateOnly, day)
	for interval == "WEEK" && t.Weekday() != time.Monday || interval == "MONTH" && t.Day() != 1 {
		t = t.AddDate(0, 0, -1)
	}
	if interval == "" {
		return from
	}
	return max(t.Format(time.DateOnly), from)
}

func orNull(enum string) any {
	if enum == "" {
		return nil
	}
	return enum
}

func same(t *testing.T, what string, got, want tally) {
	t.Helper()
	if !maps.Equal(got, want) {
		t.Errorf("%s\n got %v\nwant %v", what, got, want)
	}
}

func TestEveryTotalTiesToTheInvoices(t *testing.T) {
	dbtest.Long(t)
	apitest.Each(t, func(t *testing.T, api *apitest.API) {
		b := trade(t, api)
		b.sumsAreSound()
		lines, charges := b.invoiceLines(), b.meterCharges()
		categories := map[string]bool{}
		for _, line := range lines {
			categories[line.Str("category")] = true
		}
		if len(categories) != len(revenueFields) {
			t.Fatalf("the business should bill every category, but has only %v", categories)
		}
		for _, filter := range b.filters() {
			for _, interval := range []string{"", "DAY", "WEEK", "MONTH"} {
				for _, by := range []string{"", "CLASS", "CUSTOMER", "SALES_ACCOUNT"} {
					b.tieRevenue(lines, filter, interval, by)
				}
				b.tieUsage(charges, filter, cmp.Or(interval, "MONTH"))
			}
			b.tieRanking(charges, filter)
			b.tieLedgers(lines, filter)
		}
		b.tieBalances()
	})
}

var revenueFields = map[string]string{"RENT": "rent", "BASE": "base", "OVERAGE": "overage", "MINIMUM": "minimums", "CREDIT": "credits", "FEE": "fees"}

func (b *business) tieRevenue(lines []fact, filter vars, interval, by string) {
	report := b.Do(`query($filter: ReportFilter, $interval: ReportInterval, $by: RevenueGrouping) {
			revenue(filter: $filter, interval: $interval, groupBy: $by) { from rows { from label revenue { ...all } } total { ...all } others { gross } } }
		fragment all on Revenue { rent base overage minimums credits fees net tax gross }`,
		vars{"filter": filter, "interval": orNull(interval), "by": orNull(by)}).Get("revenue").Want("others.gross", "0.00")
	want, got, downloaded := tally{}, tally{}, tally{}
	for _, line := range lines {
		label := map[string]string{"CUSTOMER": line.ids["customer"], "SALES_ACCOUNT": line.Str("salesAccount")}[by]
		if by == "CLASS" && line.Get("productClass").Exists() {
			label = line.Str("productClass.name")
		}
		for _, row := range []string{"total ", firstDay(line.day, interval, report.Str("from")) + label} {
			if line.within(filter) {
				for _, field := range []string{revenueFields[line.Str("category")], "net", "gross"} {
					want.add(row+field, line.Str("amount"))
				}
				want.add(row+"tax", line.Str("tax"))
				want.add(row+"gross", line.Str("tax"))
			}
		}
	}
	file := b.download("/reports/revenue.csv" + queryOf(filter, "interval="+interval, "groupBy="+by))
	for field, total := range report.Get("total").Value.(map[string]any) {
		got.add("total "+field, total.(string))
		for _, row := range report.List("rows") {
			got.add(row.Str("from")+row.Str("label")+field, row.Str("revenue."+field))
		}
		for _, row := range file {
			amount := row[strings.ToUpper(field[:1])+field[1:]]
			downloaded.add("total "+field, amount)
			downloaded.add(row["From"]+strings.TrimPrefix(row["Name"], "'")+field, amount)
		}
	}
	what := fmt.Sprint("revenue ", filter, interval, " ", by)
	same(b.t, what, got, want)
	same(b.t, what+" as CSV", downloaded, want)
}

func (b *business) tieUsage(charges []fact, filter vars, interval string) {
	report := b.Do(`query($filter: ReportFilter, $interval: ReportInterval!) { usage(filter: $filter, interval: $interval) {
		from series { kind rows { from usage { used included amount } } total { used included amount } } } }`, vars{"filter": filter, "interval": interval}).Get("usage")
	file := b.download("/reports/usage.csv" + queryOf(filter, "interval="+interval))
	want, got, downloaded := tally{}, tally{}, tally{}
	for field, heading := range map[string]string{"used": "Used", "included": "Included", "amount": "Amount"} {
		for _, c := range charges {
			if kind := c.Str("contractMeter.kind"); c.within(filter) {
				want.add(kind+field, c.Str(field))
				want.add(kind+field+firstDay(c.day, interval, report.Str("from")), c.Str(field))
			}
		}
		for _, series := range report.List("series") {
			got.add(series.Str("kind")+field, series.Str("total."+field))
			for _, row := range series.List("rows") {
				got.add(series.Str("kind")+field+row.Str("from"), row.Str("usage."+field))
			}
		}
		for _, row := range file {
			downloaded.add(row["Kind"]+field, row[heading])
			downloaded.add(row["Kind"]+field+row["From"], row[heading])
		}
	}
	same(b.t, fmt.Sprint("usage ", filter, interval), got, want)
	same(b.t, fmt.Sprint("usage as CSV ", filter, interval), downloaded, want)
}

func (b *business) tieRanking(charges []fact, filter vars) {
	want, got, downloaded := tally{}, tally{}, tally{}
	for _, c := range charges {
		if name := c.Str("contractMeter.kind") + c.ids["customer"]; c.within(filter) {
			want.add(name, c.Str("used"))
			want.add(name, "-"+c.Str("included"))
		}
	}
	for _, kind := range []string{"HOURS", "USES"} {
		for _, side := range []string{"OVER", "UNDER"} {
			for _, row := range b.Do(`query($filter: ReportFilter) { allowanceRanking(filter: $filter, kind: `+kind+`, side: `+side+`) {
				customer { name } usage { difference } } }`, vars{"filter": filter}).List("allowanceRanking") {
				got.add(kind+row.Str("customer.name"), row.Str("usage.difference"))
			}
			for _, row := range b.download("/reports/allowance-ranking.csv" + queryOf(filter, "kind="+kind, "side="+side)) {
				downloaded.add(kind+strings.TrimPrefix(row["Customer"], "'"), row["Difference"])
			}
		}
	}
	same(b.t, fmt.Sprint("ranking ", filter), got, want)
	same(b.t, fmt.Sprint("ranking as CSV ", filter), downloaded, want)
}

// tieLedgers relies on each of the business's invoiced charges being assessed on its invoice's day.
func (b *business) tieLedgers(lines []fact, filter vars) {
	want, exported, wantMeters, journal, downloaded := tally{}, tally{}, tally{}, tally{}, tally{}
	for _, line := range lines {
		if line.within(filter) {
			want.add(line.day, line.Str("amount"))
			want.add(line.day+" tax", line.Str("tax"))
			if line.Str("charge.kind") == "METER" {
				wantMeters.add(line.day, line.Str("amount"))
			}
		}
	}
	for _, row := range b.download("/reports/invoices.csv" + queryOf(filter)) {
		exported.add(row["Date"], row["Amount"])
		exported.add(row["Date"]+" tax", row["Tax"])
	}
	for _, entry := range b.pages("meterJournal", filter, `amount invoice { issuedOn }`) {
		if entry.Get("invoice").Exists() {
			journal.add(entry.Str("invoice.issuedOn"), entry.Str("amount"))
		}
	}
	for _, row := range b.download("/reports/meter-journal.csv" + queryOf(filter)) {
		if row["Invoice"] != "" {
			downloaded.add(row["At"][:10], row["Amount billed"])
			downloaded.add(row["At"][:10], strings.TrimPrefix("-"+row["Amount credited"], "--"))
		}
	}
	same(b.t, fmt.Sprint("invoice export ", filter), exported, want)
	same(b.t, fmt.Sprint("journal ", filter), journal, wantMeters)
	same(b.t, fmt.Sprint("journal as CSV ", filter), downloaded, wantMeters)
}

// pages reads a whole report one row at a time.
func (b *business) pages(report string, filter vars, selection string) (rows []apitest.JSON) {
	b.t.Helper()
	for after := any(nil); ; {
		page := b.Do(`query($filter: ReportFilter, $after: String) { x: `+report+`(filter: $filter, first: 1, after: $after) {
			nodes { `+selection+` } pageInfo { hasNextPage endCursor } } }`, vars{"filter": filter, "after": after}).Get("x")
		if rows, after = append(rows, page.List("nodes")...), page.Get("pageInfo.endCursor").Value; page.Str("pageInfo.hasNextPage") != "true" {
			return rows
		}
	}
}

func (b *business) tieBalances() {
	b.t.Helper()
	contracts := b.Do(`{ contracts { nodes { id balanceDue customer { id number } } } }`).List("contracts.nodes")
	for _, filter := range []vars{{}, {"customerId": b.ids["B"]}, {"contractId": b.ids["R1"]}} {
		want, got, downloaded := tally{}, tally{}, tally{}
		for _, c := range contracts {
			if factOf(c, "", c, c).within(filter) {
				want.add(c.Str("customer.number"), c.Str("balanceDue"))
				want.add("total", c.Str("balanceDue"))
			}
		}
		got.add("total", b.Do(`query($filter: ReportFilter) { balancesByAge(filter: $filter) { total { total } } }`, vars{"filter": filter}).Str("balancesByAge.total.total"))
		for _, row := range b.pages("balancesByAge", filter, `customer { number } balance { total }`) {
			got.add(row.Str("customer.number"), row.Str("balance.total"))
		}
		for _, row := range b.download("/reports/balances-by-age.csv" + queryOf(filter)) {
			downloaded.add(row["Customer number"], row["Total"])
			downloaded.add("total", row["Total"])
		}
		same(b.t, fmt.Sprint("balances ", filter), got, want)
		same(b.t, fmt.Sprint("balances as CSV ", filter), downloaded, want)
	}
}
