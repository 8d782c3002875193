package speed_test

import (
	"encoding/json"
	"strings"
	"testing"
	"time"
)

const (
	revenue = `{ rows { from label revenue { rent base overage minimums credits net } } total { net tax gross } }`
	usage   = `{ series { kind rows { from usage { used included percent amount } } } }`
	aged    = `{ current days1To30 days31To60 days61To90 over90 total }`
)

// dashboardQueries have YEAR for the last 365 days, and $CUSTOMER and $CLASS for ids.
var dashboardQueries = []struct{ name, query string }{
	{"summary", `dashboard { revenueThisMonth revenueTwelveMonths unbilledOverage balanceDue balanceOverdue percentOut overdueReturns missingReadings }`},
	{"revenue-by-day", `revenue(filter: {YEAR}, interval: DAY) ` + revenue},
	{"revenue-by-month-and-class", `revenue(filter: {YEAR}, interval: MONTH, groupBy: CLASS) ` + revenue},
	{"revenue-by-account", `revenue(filter: {YEAR}, groupBy: SALES_ACCOUNT) ` + revenue},
	{"revenue-by-customer", `revenue(filter: {YEAR}, groupBy: CUSTOMER) ` + revenue},
	{"revenue-of-a-class-by-customer", `revenue(filter: {YEAR, classId: $CLASS}, groupBy: CUSTOMER) ` + revenue},
	{"revenue-of-a-customer", `revenue(filter: {YEAR, customerId: $CUSTOMER}, interval: MONTH) ` + revenue},
	{"usage", `usage(filter: {YEAR}) ` + usage},
	{"most-over", `allowanceRanking(filter: {YEAR}, kind: USES, side: OVER) { customer { name } usage { used included } }`},
	{"most-under", `allowanceRanking(filter: {YEAR}, kind: USES, side: UNDER) { customer { name } usage { used included } }`},
	{"utilisation", `utilisation(filter: {YEAR}) { rows { from utilisation { percent } } total { percent } }`},
	{"utilisation-by-class", `utilisationByClass(filter: {YEAR}) { label utilisation { percent } }`},
	{"unbilled-overage", `unbilledOverage { totalCount total nodes { customer { name } contract { number } meterName amount } }`},
	{"missing-readings", `missingReadings { totalCount nodes { customer { name } equipment { unitNumber } dueOn daysUnread } }`},
	{"overdue-returns", `overdueReturns { totalCount nodes { customer { name } description daysOverdue } }`},
	{"service-due", `serviceDue { totalCount nodes { equipment { unitNumber } name remaining } }`},
	{"balances-by-age", `balancesByAge { total ` + aged + ` nodes { customer { name } balance ` + aged + ` } }`},
	{"journal", `meterJournal(filter: {YEAR}) { nodes { at operator contract { number } amount rows { tier unitsBilled amountBilled } } }`},
	{"page-of-contracts", `contracts(first: 100) { nodes { number customer { name } lines { description meters { name } } lastInvoice { total } } }`},
}

// dashboards gives each query's median of nine tries, by name.
func dashboards(b *testing.B, meterbook program, target string) figures {
	c, stop := meterbook.serve(b, target)
	defer stop()
	var first struct {
		Data struct {
			Customers, ProductClasses struct{ Nodes []struct{ ID string } }
		}
	}
	check(b, json.Unmarshal(must(c.ask(`{ customers(first: 1) { nodes { id } } productClasses(first: 1) { nodes { id } } }`, ""))(b), &first))
	today := time.Now().UTC()
	fill := strings.NewReplacer(
		"YEAR", `from: "`+today.AddDate(0, 0, -364).Format(time.DateOnly)+`", to: "`+today.Format(time.DateOnly)+`"`,
		"$CUSTOMER", first.Data.Customers.Nodes[0].ID, "$CLASS", first.Data.ProductClasses.Nodes[0].ID,
	)
	medians := figures{}
	for _, d := range dashboardQueries {
		// An answer with errors starts with them.
		medians[d.name] = timed(b, 1, 9, func(int) error { return c.expect(`{"data":{"`, "{"+fill.Replace(d.query)+"}", "") }).percentile(50)
	}
	return medians
}
