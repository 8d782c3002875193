package batch_test

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"meterbook/internal/batch"
	"meterbook/internal/rental"
	"meterbook/internal/testing/dbtest"
)

// A pool that spans books is where a book loaded ahead would be out of date.
func TestAnInterruptedImportGoesOnAndItsPoolAddsUp(t *testing.T) {
	dbtest.Thorough(t)
	eachOffice(t, func(o office) {
		const units, pooled = 4300, 900
		fleet, file := "Unit Number,Meter Kind\n", "Unit,Pages,Date\n"
		contract := "Contract,Customer,Kind,Start Date,Billed Through,Billing Mode,Unit,Pool,Rate,Last Billed Reading\nBIG,1001,recurring,2026-01-15,2026-02-14,enhanced,,All,0.01,\n"
		for i := range units {
			fleet += fmt.Sprintf("U%d,pages\n", i)
			file += fmt.Sprintf("U%d,100,2026-03-14\n", i)
			if i < pooled {
				contract += fmt.Sprintf("BIG,,,,,,U%d,All,,0\n", i)
			}
		}
		o.moveIn(fleet, contract)

		ctx, interrupt := context.WithCancel(o.Context())
		defer interrupt()
		_, err := o.Service.ImportReadings(ctx, rental.ReadingImport{File: rental.ImportFile{Content: []byte(file)}, Post: true}, nil, func(done, total int) {
			if done == total {
				interrupt()
			}
		})
		if !errors.Is(err, context.Canceled) {
			o.t.Fatalf("the import ended with %v", err)
		}
		o.Do(`{ readingBatches { nodes { status counts { posted unchecked } } } contract(number: "BIG") { pools { unbilled } } }`).
			Want("readingBatches.nodes", `[{"counts":{"posted":4000,"unchecked":300},"status":"PARTLY_POSTED"}]`, "contract.pools.0.unbilled", "900.00")
		o.imports(file, "post", true).Want("known", "true", "batch.status", "POSTED", "batch.counts.posted", "4300", "batch.counts.repeats", "0")
		o.same("900 units of 100 pages at 0.01", o.bill("BIG"), `["900.00"]`)
	})
}

func TestTheManualsBatchRunsAsWritten(t *testing.T) {
	eachOffice(t, func(o office) {
		example := regexp.MustCompile("(?s)```graphql\n(.*?)```").FindStringSubmatch(o.read("../../docs", "reading-batches.md"))[1]
		o.Do(example).Want("readingBatchCreate.batch.rows.nodes.*.usage", `["410","7000"]`)
	})
}

// Such a file waits on the disk, and its rows are read back from the database.
func TestAFileTooLargeForMemoryMatchesAndPostsAsASmallOneDoes(t *testing.T) {
	dbtest.Thorough(t)
	eachOffice(t, func(o office) {
		o.moveIn("Unit Number,Meter,Meter Kind\nONE,Pages,pages\nTWO,Black,pages\nTWO,Colour,pages\n")
		// The first rows are judged by the last: a total is spare, and a row that names no meter has siblings.
		file := "Unit,Meter,Reading,Date\nTWO,Total,30,2026-03-14\nONE,,5,2026-03-14\nTWO,Black,oops,2026-03-13\n" +
			strings.Repeat("X,,1,2026-03-14\n", batch.RowsInMemory) + "TWO,Black,10,2026-03-14\nONE,Pages,7,2026-03-15\n"
		o.imports(file, "post", true).Want("batch.counts.total", "120005", "batch.counts.posted", "2", "batch.counts.passedOver", "1",
			"batch.rows.nodes.0.status", "PASSED_OVER", "batch.rows.nodes.1.problem", "UNKNOWN_METER",
			"batch.rows.nodes.2.problem", "UNREADABLE", "batch.rows.nodes.2.position", "3", "batch.rows.nodes.2.line", "4")
	})
}

func TestPortionsKeepAMetersRowsTogether(t *testing.T) {
	var places []batch.Place
	for i := range 90_000 {
		places = append(places, batch.Place{Position: i, Meter: rental.ID(1 + i%10)})
	}
	portions := batch.Portions(places)
	for i, positions := range portions {
		if len(portions) != 2 || len(positions) != 45_000 || slices.ContainsFunc(positions, func(p int) bool { return p%10/5 != i }) {
			t.Errorf("portion %d of %d has %d rows, or those of the wrong meters", i, len(portions), len(positions))
		}
	}
}
