package batch_test

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"testing"

	"meterbook/internal/rental"
	"meterbook/internal/testing/dbtest"
)

// A pool that spans books is where a book loaded ahead would be out of date.
func TestAnInterruptedImportGoesOnAndItsPoolAddsUp(t *testing.T) {
	dbtest.Long(t)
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
