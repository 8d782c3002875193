package speed_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"meterbook/db"
)

// These are the businesses that BenchmarkCompare starts from. They are made only with the program's commands.

// billedMovedIn is in every right answer about one of addRentals' units: two weeks' rent and 20 hours over, with tax.
const billedMovedIn = `"total":"2543.88"`

func keptToday(b *testing.B, s store, name string, fill func(target string)) string {
	return s.kept(b, fmt.Sprintf("%s_%d_%s", name, *contracts, time.Now().UTC().Format("20060102")), fill)
}

func billedBefore(b *testing.B, p program, s store) string {
	return keptToday(b, s, "billed"+strconv.Itoa(*months), func(target string) {
		p.run(b, "demo", "--contracts", strconv.Itoa(*contracts), "--months", strconv.Itoa(*months), "--db", target)
		addRentals(b, p, target)
		analyze(b, target)
	})
}

func neverBilled(b *testing.B, p program, s store) string {
	return keptToday(b, s, "unbilled", func(target string) {
		p.run(b, "demo", "--contracts", strconv.Itoa(*contracts), "--db", target)
	})
}

func emptyBusiness(b *testing.B, p program, s store) string {
	return keptToday(b, s, "empty", func(target string) {
		p.run(b, "key", "create", "first", "--role", "viewer", "--db", target)
		analyze(b, target)
	})
}

func movedIn(b *testing.B, p program, s store) string {
	return keptToday(b, s, "moved", func(target string) {
		moveIn(b, p, target)
		analyze(b, target)
	})
}

// analyze tells PostgreSQL's planner the sizes of the tables, including that some are empty, which is the hard case.
func analyze(b *testing.B, target string) {
	if db.IsPostgres(target) {
		pool := connect(b, target)
		must(pool.Exec("ANALYZE"))(b)
		check(b, pool.Close())
	}
}

func daysAgo(days int) string { return time.Now().UTC().AddDate(0, 0, -days).Format(time.DateOnly) }

// writeCSV writes some lines for each number from 1, in which # stands for that number.
func writeCSV(b *testing.B, headings string, count int, lines ...string) string {
	var text strings.Builder
	text.WriteString(headings + "\n")
	for n := range count {
		text.WriteString(strings.ReplaceAll(strings.Join(lines, "\n")+"\n", "#", fmt.Sprintf("%06d", n+1)))
	}
	path := filepath.Join(b.TempDir(), "table.csv")
	check(b, os.WriteFile(path, []byte(text.String()), 0o600))
	return path
}

// copierFiles are the templates for moving in monthly two-meter contracts that began two weeks ago.
func copierFiles(b *testing.B) []string {
	start := daysAgo(14)
	return []string{
		writeCSV(b, "Customer Number,Name", *contracts, "K#,Office #"),
		writeCSV(b, "Unit Number,Serial,Acquired,Meter,Meter Kind,Original Reading", *contracts,
			"CP-#,QX#,"+start+",Black,uses,1000", "CP-#,,,Color,uses,1000"),
		writeCSV(b, "Contract Number,Customer Number,Kind,Start Date,Billed Through,Cycle,Unit Number,Base Charge,Meter,Included,Rate,Meter Out", *contracts,
			"M-#,K#,recurring,"+start+","+daysAgo(15)+",monthly,CP-#,95.00,Black,4000,0.009,1000", "M-#,,,,,,CP-#,,Color,0,0.065,1000"),
	}
}

// readingsFile has a reading of each meter in copierFiles.
func readingsFile(b *testing.B) string {
	return writeCSV(b, "Serial Number,Meter,Reading,Date", *contracts, "QX#,Black,1900,"+daysAgo(1), "QX#,Color,1090,"+daysAgo(1))
}

// addRentals puts out excavators that left ten days ago.
func addRentals(b *testing.B, p program, target string) {
	c, stop := p.serve(b, target)
	check(b, c.expect(`"userErrors":[]`, `mutation { productClassCreate(input: {code: "EX", name: "Excavator", terms: {
		rates: [{unit: DAY, price: "350", allowances: [{kind: HOURS, included: "8"}]},
			{unit: WEEK, price: "1050", allowances: [{kind: HOURS, included: "40"}]},
			{unit: WEEK, count: 4, price: "2800", allowances: [{kind: HOURS, included: "160"}]}]
		meters: [{kind: HOURS, price: {perUnit: "12.50"}}]}}) { userErrors { message } } }`, ""))
	stop()
	out := daysAgo(10)
	p.run(b, "move-in", "--post", "--db", target,
		writeCSV(b, "Customer Number,Name", rentals, "R#,Builder #"),
		writeCSV(b, "Unit Number,Class,Acquired,Meter,Meter Kind,Original Reading", rentals, "EX-#,EX,"+out+",Hours,hours,1000"),
		writeCSV(b, "Contract Number,Customer Number,Kind,Start Date,Billed Through,Unit Number,Meter Out", rentals,
			"R-#,R#,rental,"+out+","+daysAgo(11)+",EX-#,1000"))
}
