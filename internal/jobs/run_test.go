package jobs_test

import (
	"io"
	"log/slog"
	"net/http"
	"strings"
	"testing"
	"time"

	"meterbook/db"
	"meterbook/internal/demo"
	"meterbook/internal/rental"
	"meterbook/internal/testing/apitest"
)

const (
	today    = "2026-06-15T15:00:00Z"
	start    = `mutation($in: BillingRunStartInput! = {}, $key: String) { billingRunStart(input: $in, idempotencyKey: $key) { billingRun { id status } userErrors { field code message } } }`
	stop     = `mutation($id: ID!) { billingRunStop(billingRunId: $id) { billingRun { status contractsDone } userErrors { field code message } } }`
	progress = `status through dryRun startedBy contractsDue contractsDone contractsHeld invoiceCount total exceptionCount`
	results  = `exceptions { totalCount nodes { contract { number } invoiceCount exception { code message } } }
		billed(first: 500) { totalCount nodes { contract { number } invoiceCount total lastInvoice { total postedBy } } }`
)

var quiet = slog.New(slog.DiscardHandler)

func copiers(t *testing.T, api *apitest.API, contracts int) {
	t.Helper()
	api.SetTime(today)
	if err := demo.Copiers(api.Context(), api.Service, contracts, 0, func(int) {}); err != nil {
		t.Fatal(err)
	}
}

func startRun(api *apitest.API, in apitest.Vars) string {
	return api.Do(start, apitest.Vars{"in": in}).Str("billingRunStart.billingRun.id")
}

// follow reads a run's progress to the end of its stream, and gives each state that was sent.
func follow(t *testing.T, api *apitest.API, id string) (states []apitest.JSON) {
	t.Helper()
	stream, err := api.Open(http.MethodPost, "/graphql", `{"query":"subscription { billingRunProgress(id: `+id+`) { `+progress+` } }"}`, "Accept", "text/event-stream")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = stream.Body.Close() }()
	defer time.AfterFunc(2*time.Minute, func() { _ = stream.Body.Close() }).Stop()
	text, err := io.ReadAll(stream.Body)
	if err != nil || !strings.Contains(string(text), "event: complete") {
		t.Fatalf("the stream did not complete: %v\n%s", err, text)
	}
	for line := range strings.Lines(string(text)) {
		if data, ok := strings.CutPrefix(line, "data: "); ok {
			states = append(states, apitest.Parse(t, []byte(data)).Get("data.billingRunProgress"))
		}
	}
	return states
}

func finished(t *testing.T, api *apitest.API, id string) apitest.JSON {
	t.Helper()
	follow(t, api, id)
	return api.Do(`query($id: ID!) { billingRun(id: $id) { `+progress+` `+results+` } }`, apitest.Vars{"id": id}).Get("billingRun").Want("status", "FINISHED")
}

func invoices(api *apitest.API) string {
	return api.Do(`{ invoices { totalCount } }`).Str("invoices.totalCount")
}

func contractID(api *apitest.API, number string) string {
	return api.Do(`query($n: String) { contract(number: $n) { id } }`, apitest.Vars{"n": number}).Str("contract.id")
}

func alter(t *testing.T, api *apitest.API, sql string) {
	t.Helper()
	if err := api.DB.Write(t.Context(), func(tx *db.Tx) error {
		return tx.Script(sql)
	}); err != nil {
		t.Fatal(err)
	}
}

func TestADryRunShowsWhatTheRunThenPosts(t *testing.T) {
	t.Parallel()
	apitest.Each(t, func(t *testing.T, api *apitest.API) {
		api.SetTime(today)
		if err := demo.Business(api.Context(), api.Service); err != nil {
			t.Fatal(err)
		}
		api.WorkRuns()
		before := invoices(api)
		dry := finished(t, api, startRun(api, apitest.Vars{"dryRun": true})).Want(
			"through", "2026-06-15", "contractsDue", "7", "contractsDone", "7", "invoiceCount", "6", "exceptionCount", "1",
			"exceptions.nodes.0.exception.code", "READING_MISSING", "billed.totalCount", "6")
		if message := dry.Str("exceptions.nodes.0.exception.message"); !strings.HasPrefix(message, "CP-7006 Mono: no reading from 2 Jun 2026 to 18 Jun 2026") {
			t.Errorf("the exception says %q", message)
		}
		if invoices(api) != before || dry.Get("billed.nodes.0.lastInvoice").Exists() {
			t.Error("the dry run posted")
		}

		finished(t, api, startRun(api, apitest.Vars{})).Want("dryRun", "false", "invoiceCount", "6", "total", dry.Str("total"), "exceptionCount", "1",
			"billed.nodes.*.lastInvoice.total", dry.Str("billed.nodes.*.total"), "billed.nodes.0.lastInvoice.postedBy", dry.Str("startedBy"))
		finished(t, api, startRun(api, apitest.Vars{})).Want("contractsDue", "1", "invoiceCount", "0", "total", "0.00", "exceptionCount", "1")
		api.Do(`{ billingRuns(first: 2) { totalCount nodes { invoiceCount } } }`).Want("billingRuns.totalCount", "3", "billingRuns.nodes.*.invoiceCount", "[0,6]")
		api.Verify()
	})
}

func TestARunCatchesUpAndBillsAroundItsExceptions(t *testing.T) {
	t.Parallel()
	apitest.Each(t, func(t *testing.T, api *apitest.API) {
		copiers(t, api, 4)
		api.Do(`mutation($id: ID!) { contractHold(contractId: $id, reason: "In dispute") { userErrors { message } } }`, apitest.Vars{"id": contractID(api, "C-000004")})
		api.SetTime("2026-07-15T15:00:00Z")
		for _, in := range []apitest.Vars{
			{"unitNumber": "CP-000001", "meter": "Mono", "value": "15000"}, {"unitNumber": "CP-000001", "meter": "Colour", "value": "2500"},
			{"unitNumber": "CP-000002", "meter": "Mono", "value": "9000000", "confirmLater": true}, {"unitNumber": "CP-000002", "meter": "Colour", "value": "700"},
		} {
			api.Do(`mutation($in: ReadingInput!) { readingRecord(input: $in) { userErrors { field message } } }`, apitest.Vars{"in": in})
		}
		api.WorkRuns()
		finished(t, api, startRun(api, apitest.Vars{"through": "2026-06-14"})).Want("contractsDue", "0", "invoiceCount", "0")
		finished(t, api, startRun(api, apitest.Vars{})).Want(
			"contractsDue", "3", "contractsHeld", "1", "invoiceCount", "4", "billed.nodes.*.invoiceCount", "[2,1,1]",
			"exceptions.nodes.*.contract.number", `["C-000002","C-000003"]`, "exceptions.nodes.*.exception.code", `["NEEDS_CONFIRMATION","READING_MISSING"]`)
		api.Verify()
	})
}

func TestAFaultInOneContractHoldsUpNoOther(t *testing.T) {
	t.Parallel()
	apitest.Each(t, func(t *testing.T, api *apitest.API) {
		copiers(t, api, 100)
		// One cannot be loaded, one panics the calculation, and the database refuses a third's charge.
		alter(t, api, `UPDATE contract_meters SET plan = 'broken' WHERE contract_id = `+contractID(api, "C-000007"))
		alter(t, api, `UPDATE meter_spans SET billed_reading = 0 WHERE contract_id = `+contractID(api, "C-000050"))
		twice := contractID(api, "C-000099")
		api.Do(`mutation($id: ID!) { contractBill(input: {contractId: $id}) { userErrors { message } } }`, apitest.Vars{"id": twice})
		alter(t, api, `UPDATE contract_lines SET billed_to = out_at WHERE contract_id = `+twice+`; UPDATE contracts SET next_bill_on = '2026-06-15' WHERE id = `+twice)

		api.WorkRuns()
		finished(t, api, startRun(api, apitest.Vars{"dryRun": true})).Want("exceptionCount", "2")
		finished(t, api, startRun(api, apitest.Vars{})).Want("contractsDone", "100", "invoiceCount", "97",
			"exceptions.nodes.*.contract.number", `["C-000007","C-000050","C-000099"]`, "exceptions.nodes.*.exception.code", `["INTERNAL","INTERNAL","INTERNAL"]`)
		api.Do(`{ invoices(first: 1) { totalCount nodes { number } } }`).Want("invoices.totalCount", "98", "invoices.nodes.0.number", "INV-000098")
	})
}

func TestARunGoesOnWhereADeadProcessLeftIt(t *testing.T) {
	t.Parallel()
	apitest.Each(t, func(t *testing.T, api *apitest.API) {
		copiers(t, api, 1100)
		run, err := api.Service.StartBillingRun(api.Context(), rental.BillingRunStartInput{}, nil)
		if err == nil {
			_, err = api.Service.BillBatches(api.Context(), run, quiet)
		}
		if err != nil {
			t.Fatal(err)
		}
		alter(t, api, `INSERT INTO river_job (kind, args, state, attempt, max_attempts, attempted_at)
			VALUES ('bill_batches', '{"run":`+run.ID.String()+`}', 'running', 1, 1, CURRENT_TIMESTAMP)`)
		if done := invoices(api); done == "0" || done == "1100" {
			t.Fatalf("one transaction posted %s invoices", done)
		}
		api.WorkRuns()
		states := follow(t, api, run.ID.String())
		states[len(states)-1].Want("status", "FINISHED", "contractsDone", "1100", "invoiceCount", "1100")
		api.Verify()
	})
}

func TestAStoppedRunKeepsWhatItPosted(t *testing.T) {
	t.Parallel()
	apitest.Each(t, func(t *testing.T, api *apitest.API) {
		copiers(t, api, 1100)
		run, err := api.Service.StartBillingRun(api.Context(), rental.BillingRunStartInput{}, nil)
		if err == nil {
			_, err = api.Service.BillBatches(api.Context(), run, quiet)
		}
		if err != nil {
			t.Fatal(err)
		}
		id, posted := apitest.Vars{"id": run.ID.String()}, invoices(api)
		api.Do(stop, id).Want("billingRunStop.billingRun.status", "STOPPED", "billingRunStop.billingRun.contractsDone", posted)
		if took, err := api.Service.BillBatches(api.Context(), run, quiet); took || err != nil {
			t.Errorf("a stopped run gave a batch: %v", err)
		}
		follow(t, api, run.ID.String())[0].Want("status", "STOPPED")
		api.Refused("WRONG_STATUS", stop, id)
		if api.Bill(rental.BillingRunStartInput{}); invoices(api) != "1100" {
			t.Errorf("the next run left %s invoices", invoices(api))
		}
	})
}

func TestStartingARunIsCheckedAndSafeToRetry(t *testing.T) {
	t.Parallel()
	apitest.Each(t, func(t *testing.T, api *apitest.API) {
		copiers(t, api, 2)
		api.Refused("INVALID_INPUT", start, apitest.Vars{"in": apitest.Vars{"through": "2062-06-15"}}).Want("field", "through")
		api.Refused("NOT_FOUND", stop, apitest.Vars{"id": "9"}).Want("field", "billingRunId")
		first := api.Do(start, apitest.Vars{"key": "month-end"}).Str("billingRunStart.billingRun.id")
		api.Do(start, apitest.Vars{"key": "month-end"}).Want("billingRunStart.billingRun.id", first)
		api.Do(`{ billingRuns { totalCount } billingRun(id: 9) { id } }`).Want("billingRuns.totalCount", "1")
	})
}
