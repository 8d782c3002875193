package batch_test

import (
	"encoding/csv"
	"fmt"
	"net/http"
	"strings"
	"sync"
	"testing"

	"meterbook/internal/access"
	"meterbook/internal/testing/apitest"
	"meterbook/internal/testing/dbtest"
)

func TestAFileIsShownThenPostedThenBilled(t *testing.T) {
	eachOffice(t, func(o office) {
		file := o.sample("one-column-a-meter.csv") + ",M320,QX7005,\"33,250\",0,,,3/16/2026\r\n"
		shown := o.Upload(importMutation, apitest.Vars{"in": apitest.Vars{"file": apitest.Vars{"upload": nil}}}, "in.file.upload", "march.csv", []byte(file)).
			Get("data.readingBatchImport.batch")
		// Black: 6,400 used, 4,000 included and 500 credits, at 0.009. Colour: 410 at 0.065. The pool: 4,020 + 3,000 − 6,000, at 0.011.
		shown.Want("status", "PENDING", "rows.nodes.*.status", `["READY","READY","PASSED_OVER","READY","READY","PASSED_OVER"]`,
			"rows.nodes.*.meter.name", `["Black","Color",null,"Black","Black",null]`, "rows.nodes.*.usage", `["6400","410",null,"4020","3000",null]`,
			"rows.nodes.*.running.calculation.net", `["17.10","26.65",null,"11.22","11.22",null]`, "rows.nodes.0.running.serviceCredits", "500")
		o.unit("CP-101").Want("meters.*.current", `["114000","7900"]`)

		o.act("readingBatchPost", "batchId: "+shown.Str("id")).Want("status", "POSTED", "counts.posted", "4", "counts.ready", "0")
		o.unit("CP-101").Want("meters.*.current", `["120400","8310"]`, "meters.0.readings.nodes.0", `{"readAt":"2026-03-15T23:59:59Z","source":"IMPORT","value":"120400"}`)
		o.same("the invoice with its base charge of 95.00", o.bill("M-2041"), `["138.75"]`)
		o.same("the pooled invoice with two base charges of 40.00", o.bill("M-2077"), `["91.22"]`)
		o.Refused("WRONG_STATUS", action("readingBatchPost", "batchId: "+shown.Str("id")))

		o.imports(file, "post", true).Want("known", "true", "batch.id", shown.Str("id"), "batch.counts.posted", "4")
		nightly := strings.Replace(file, "mono only", "the same again", 1)
		o.imports(nightly, "post", true).Want("known", "false", "batch.status", "POSTED", "batch.counts.posted", "0", "batch.counts.repeats", "4")
		o.unit("CP-101").Want("meters.0.readings.nodes.*.value", `["120400","114000"]`)
		o.Do(`{ readingBatches(first: 1) { nodes { name format } pageInfo { hasNextPage } } pending: readingBatches(status: [PENDING]) { nodes { id } } }`).
			Want("readingBatches.nodes", `[{"format":"CSV","name":"readings"}]`, "readingBatches.pageInfo.hasNextPage", "true", "pending.nodes", "[]")
	})
}

const troubled = `Unit Number,Serial,Meter,Reading,Date
,QX7001,mono,120400,2026-03-15
,=HYPERLINK(1),mono,5,2026-03-15
CP-101,,Color,7000,2026-03-15
CP-102,,Scans,10,2026-03-15
CP-102,,BW,52000,2026-04-03
EX-1001,,Hours,1200,2025-11-01
CP-103,ZZ999,Black,31000,2026-03-15
CP-103,QX7002,Black,31000,2026-03-15
CP-102,,Black,lots,2026-03-15
EX-1001,,Hours,1210,2026-03-18 08:00
EX-1001,,Hours,1290,2026-03-19 08:00
EX-1001,,Hours,1211,2026-03-18 08:00
`

func TestBadRowsAreReportedAndHoldUpNoOthers(t *testing.T) {
	eachOffice(t, func(o office) {
		none := o.imports(troubled, "post", true, "allOrNothing", true).Get("batch").Want("status", "PENDING", "counts.posted", "0", "counts.ready", "2")
		id := "batchId: " + none.Str("id")
		o.Refused("WRONG_STATUS", action("readingBatchPost", id+", allOrNothing: true")).Want("field", "allOrNothing")
		o.unit("CP-101").Want("meters.0.current", "114000")

		b := o.act("readingBatchPost", id).Want("status", "PARTLY_POSTED", "counts.posted", "2", "counts.warnings", "3", "counts.exceptions", "7",
			"rows.nodes.*.problem", `[null,"UNKNOWN_EQUIPMENT","LOWER_READING","UNKNOWN_METER","FUTURE_DATE","STALE_DATE","SERIAL_MISMATCH",`+
				`"UNKNOWN_EQUIPMENT","UNREADABLE",null,"IMPLAUSIBLE_JUMP","CONFLICTING_READING"]`)
		o.unit("EX-1001").Want("meters.0.readings.nodes.*.value", `["1210"]`)
		o.unit("CP-103").Want("meters.0.current", "30250")

		report := o.As(access.RoleViewer).Get(b.Str("exceptionsUrl"))
		records, err := csv.NewReader(strings.NewReader(strings.TrimPrefix(string(report.Body), "\ufeff"))).ReadAll()
		if err != nil || len(records) != 11 {
			o.t.Fatalf("the exception report (%v):\n%s", err, report.Body)
		}
		o.same("a formula stays text", records[1][3], "'=HYPERLINK(1)")
		o.same("a lower reading", strings.Join(records[2], "|"), "3||4|CP-101|Color|7000|2026-03-15|EXCEPTION|LOWER_READING|"+
			"7,000 is below the reading before it, 7,900 on 14 Feb 2026 00:00.|Correct the row, mark it as a rollover or a new meter, or correct the earlier reading.")
		if audit := string(o.Get(b.Str("auditUrl")).Body); strings.Count(audit, "POSTED") != 2 || !strings.Contains(audit, "120400,2026-03-15,POSTED,RECORD,114000,6400") {
			o.t.Errorf("the audit report:\n%s", audit)
		}
		if status := o.Get("/reading-batches/99/audit.csv").Status; status != http.StatusNotFound {
			o.t.Errorf("the report of no batch: status %d", status)
		}

		o.Refused("WRONG_STATUS", action("readingBatchEdit", id+", drop: [1]")).Want("field", "drop.0")
		o.Refused("INVALID_INPUT", action("readingBatchEdit", id+`, change: [{position: 9, value: 52000}]`)).Want("field", "change.0.value")
		o.act("readingBatchEdit", id+`, confirmAll: true, drop: [2, 4, 5, 8, 12], change: [{position: 3, value: 8000}, {position: 9, value: 52000, readOn: "2026-03-15"}]`).
			Want("counts.ready", "5", "counts.dropped", "5", "counts.exceptions", "0", "counts.warnings", "0")
		o.act("readingBatchPost", id+", allOrNothing: true").Want("status", "POSTED", "counts.posted", "7")
		o.unit("EX-1001").Want("meters.0.readings.nodes.*.value", `["1290","1210","1200"]`, "meters.0.ltd", "1290")
		if overrides := o.Do(`{ auditTrail(first: 1) { nodes { overrides } } }`).List("auditTrail.nodes.0.overrides"); len(overrides) != 3 {
			o.t.Errorf("the audit trail has the overrides %v, want three", overrides)
		}
	})
}

func TestAFileIsTriedAgainOnceItsUnitIsAdded(t *testing.T) {
	eachOffice(t, func(o office) {
		const undated = "Serial,Hours\nEX-1001,1200\nEX-1002,80\n"
		o.imports(undated, "post", true).Want("batch.rows.nodes.*.status", `["POSTED","EXCEPTION"]`)
		o.moveIn("Unit Number,Serial,Meter Kind\n77,EX-1002,hours")
		o.SetTime("2026-03-21T12:00:00Z")
		o.imports(undated, "post", true).Want("known", "true", "batch.status", "POSTED", "batch.counts.posted", "2")
		// Read another way the file makes a new batch, but is still known by its hash.
		o.imports(undated, "post", true, "readOn", "2026-03-21").Want("known", "false", "batch.rows.nodes.*.status", `["REPEAT","REPEAT"]`)
		o.unit("EX-1001").Want("meters.0.readings.nodes.*.value", `["1200"]`)
	})
}

func TestTelematicsAreConvertedToTheMetersUnit(t *testing.T) {
	eachOffice(t, func(o office) {
		o.moveIn("Unit Number,Serial,Meter,Meter Kind,Decimals\nT-9,TR-0078,Odometer,miles,1\nV-1,PIN77,Run time,minutes,0")
		o.imports(o.sample("iso15143.xml"), "post", true).Want("batch.rows.nodes.*.value", `["1262.25","5667.2"]`, "batch.rows.nodes.1.valueText", "9120.4 km")
		o.unit("T-9").Want("meters.0.readings.nodes", `[{"readAt":"2026-03-19T17:00:00Z","source":"TELEMATICS","value":"5667.2"}]`)
		o.imports(`{"snapshotTime":"2026-03-20T03:00:00Z","equipment":[{"equipmentHeader":{"serialNumber":"modem-4","pin":"pin77"},
			"cumulativeOperatingHours":{"hour":"PT2H30M"},"distance":{"odometer":4,"odometerUnits":"mile"}}]}`, "post", true).
			Want("batch.rows.nodes.*.status", `["POSTED","PASSED_OVER"]`, "batch.rows.nodes.0.value", "150")
		o.imports("Serial,Meter,Reading,UOM\nTR-0078,Odometer,6000,hours").Want("batch.rows.nodes.0.problem", "UNKNOWN_METER")
	})
}

func TestTheCompanyDecidesWhatAFileLeavesOpen(t *testing.T) {
	eachOffice(t, func(o office) {
		const file = "Serial;Hours;Date\nEX-1001;1.250;03/02/2026"
		o.imports(file).Want("batch.rows.nodes.0.problem", "AMBIGUOUS")
		o.Do(`mutation { companyUpdate(input: {dateOrder: DMY, decimalMark: COMMA, timeZone: "Europe/Berlin"}) { userErrors { message } } }`)
		o.imports(file).Want("batch.rows.nodes.0.value", "1250", "batch.rows.nodes.0.readAt", "2026-02-03T22:59:59Z")
		o.imports(file, "options", apitest.Vars{"dateOrder": "MDY"}).Want("batch.rows.nodes.0.readAt", "2026-03-02T22:59:59Z")
	})
}

func TestADayWithNoTimeFitsAroundThatDaysReadings(t *testing.T) {
	eachOffice(t, func(o office) {
		o.Do(`mutation { readingRecord(input: {unitNumber: "EX-1001", value: 1205, readAt: "2026-03-19T16:00:00Z"}) { userErrors { message } } }`)
		o.imports("Serial,Hours,Date\nEX-1001,1204.9,2026-03-19\nEX-1001,1205,2026-03-19\nEX-1001,1210,2026-03-20", "post", true).
			Want("batch.rows.nodes.*.status", `["POSTED","REPEAT","POSTED"]`,
				"batch.rows.nodes.*.readAt", `["2026-03-19T15:59:59Z","2026-03-19T16:00:00Z","2026-03-20T12:00:00Z"]`)
		const feed = "Serial,Black,Date,Estimated\nQX7002,52000,2026-03-10,\nQX7005,31000,2026-03-14,yes\n"
		o.imports(feed, "post", true).Want("batch.counts.posted", "2")
		o.imports(feed+"QX7002,52100,2026-03-10,\nQX7002,53000,2026-03-21,", "post", true).
			Want("batch.rows.nodes.*.status", `["REPEAT","REPEAT","EXCEPTION","EXCEPTION"]`, "batch.rows.nodes.*.problem", `[null,null,"CONFLICTING_READING","FUTURE_DATE"]`)
		o.unit("CP-103").Want("meters.0.current", "30250", "meters.0.readings.nodes.0.source", "ESTIMATE")
	})
}

func TestMappingsAreSavedByName(t *testing.T) {
	eachOffice(t, func(o office) {
		const file = "Kennung;Z1;Wann\nQX7001;120.400;03.02.2026"
		const save = `mutation($field: ImportField!) { importMappingSave(input: {name: "Acme", options: {dateOrder: MDY}, columns: [
			{header: "Kennung", field: SERIAL}, {header: "Z1", field: $field, meter: "0001"}, {header: "Wann", field: DATE}]}) { userErrors { field code message } } }`
		o.Refused("INVALID_INPUT", importMutation, importInput(file)).Want("field", "file")
		o.Refused("NOT_FOUND", importMutation, importInput(file, "mapping", "acme")).Want("field", "mapping")
		o.Refused("INVALID_INPUT", save, apitest.Vars{"field": "DATE"}).Want("field", "columns.1.meter")
		o.Do(save, apitest.Vars{"field": "READING"})
		o.imports(file, "mapping", "acme", "options", apitest.Vars{"decimalMark": "COMMA"}).
			Want("batch.rows.nodes.0.meter.name", "Black", "batch.rows.nodes.0.value", "120400", "batch.rows.nodes.0.readAt", "2026-03-02T23:59:59Z")
		o.Do(`{ importMappings { name dateOrder columns { header } } }`).Want("importMappings.*.name", `["Acme"]`, "importMappings.0.dateOrder", "MDY")
		o.Do(`mutation { importMappingDelete(name: "ACME") { userErrors { message } } }`)
		o.Do(`{ importMappings { name } }`).Want("importMappings", "[]")
	})
}

func TestALargeFileSentSeveralTimesAtOncePostsOnce(t *testing.T) {
	dbtest.Long(t)
	eachOffice(t, func(o office) {
		const units = 1100
		fleet, file := "Unit Number,Meter Kind\n", "Unit,Hours\n"
		for i := range units {
			fleet += fmt.Sprintf("U%d,hours\n", i)
			file += fmt.Sprintf("U%d,%d\n", i, 1+i)
		}
		o.moveIn(fleet)
		const post = `mutation($in: ReadingBatchImportInput!, $key: String) { readingBatchImport(input: $in, idempotencyKey: $key) { userErrors { code } } }`
		var senders sync.WaitGroup
		for i, order := range []string{"MDY", "MDY", "DMY"} {
			vars := importInput(file, "post", true, "options", apitest.Vars{"dateOrder": order})
			vars["key"] = fmt.Sprint("key", i)
			senders.Go(func() {
				if answer := o.Try(post, vars); answer.Get("errors").Exists() {
					o.t.Errorf("an import failed: %s", answer)
				}
			})
		}
		senders.Wait()
		posted := 0
		for _, b := range o.Do(`{ readingBatches { nodes { counts { posted } } } }`).List("readingBatches.nodes.*.counts.posted") {
			var n int
			if _, err := fmt.Sscan(b.String(), &n); err != nil {
				o.t.Fatal(err)
			}
			posted += n
		}
		if posted != units {
			o.t.Errorf("%d rows were posted, want %d", posted, units)
		}
		o.unit("U1099").Want("meters.0.readings.nodes.*.value", `["1100"]`)
		other := importInput(file + "U1,5\n")
		other["key"] = "key0"
		o.Refused("IDEMPOTENCY_KEY_REUSED", post, other)
	})
}
