package cli_test

import (
	"log/slog"
	"strconv"
	"strings"
	"sync"
	"testing"

	"meterbook/db"
	"meterbook/internal/cli"
	"meterbook/internal/rental"
	"meterbook/internal/testing/apitest"
	"meterbook/internal/testing/dbtest"
)

func typedJSON(t *testing.T, want int, args ...string) apitest.JSON {
	t.Helper()
	stdout, _ := typed(t, want, "", append(args, "--json")...)
	return apitest.Parse(t, []byte(stdout))
}

func TestDemoBillAndVerify(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, target string) {
		t.Setenv("METERBOOK_DB", target)
		typed(t, 2, "", "demo", "--contracts", "0")
		typed(t, 0, "", "demo", "--contracts", "260")
		if _, said := typed(t, 1, "", "demo", "--contracts", "1"); !strings.Contains(said, "not empty") {
			t.Errorf("a second demo says %q", said)
		}
		if _, said := typed(t, 1, "", "bill", "--through", "30/06/2026"); !strings.Contains(said, "--through") {
			t.Errorf("a bad date says %q", said)
		}
		dry := typedJSON(t, 0, "bill", "--dry-run").Want("invoices", "260", "exceptions", "0", "dryRun", "true")
		typedJSON(t, 0, "verify").Want("invoices", "0", "differences", "0")
		posted := typedJSON(t, 0, "bill").Want("invoices", "260", "exceptions", "0", "total", dry.Str("total"))
		typedJSON(t, 0, "bill").Want("invoices", "0", "exceptions", "0", "total", "0.00")
		typedJSON(t, 0, "verify").Want("invoices", "260", "charges", "780", "meters", "520", "differences", "0", "findings", "[]")

		api := apitest.Start(t, target)
		api.Do(`{ revenue { total { gross } } }`).Want("revenue.total.gross", posted.Str("total"))
		next := api.Service.Now().Date(rental.NewCompany().Zone()).AddMonths(1)
		if said, _ := typed(t, 0, "", "bill", "--through", string(next)); !strings.Contains(said, "260 exceptions:\n  C-000001  CP-000001 Mono: no reading") {
			t.Errorf("a month with no readings says:\n%.300s", said)
		}

		alter := func(sql string) {
			if err := api.DB.Write(t.Context(), func(tx *db.Tx) error {
				return tx.Script(sql)
			}); err != nil {
				t.Fatal(err)
			}
		}
		alter(`DELETE FROM open_days; UPDATE contracts SET next_bill_on = NULL WHERE number = 'C-000260'`)
		typedJSON(t, 1, "verify").Want("damage", "0", "projections", "2")
		typed(t, 0, "", "verify", "--rebuild")
		alter(`UPDATE invoices SET total = total + 1 WHERE id = 12`)
		if said, _ := typed(t, 1, "", "verify"); !strings.Contains(said, "  invoice INV-000012: its total is") {
			t.Errorf("an altered total says:\n%s", said)
		}
	})
}

func TestTwoBillCommandsAtOnceShareTheWork(t *testing.T) {
	dbtest.Long(t)
	dbtest.Each(t, func(t *testing.T, target string) {
		t.Setenv("METERBOOK_DB", target)
		typed(t, 0, "", "demo", "--contracts", "500")
		var (
			group   sync.WaitGroup
			outputs [2]strings.Builder
		)
		for i := range outputs {
			group.Go(func() {
				if status := cli.Main([]string{"bill", "--json"}, nil, &outputs[i], t.Output()); status != 0 {
					t.Errorf("status %d", status)
				}
			})
		}
		group.Wait()
		first, _ := strconv.Atoi(apitest.Parse(t, []byte(outputs[0].String())).Str("invoices"))
		apitest.Parse(t, []byte(outputs[1].String())).Want("invoices", strconv.Itoa(500-first), "exceptions", "0")
		typedJSON(t, 0, "verify").Want("invoices", "500")
	})
}

func TestBillAgainFinishesARunThatWasCutShort(t *testing.T) {
	dbtest.Long(t)
	dbtest.Each(t, func(t *testing.T, target string) {
		t.Setenv("METERBOOK_DB", target)
		typed(t, 0, "", "demo", "--contracts", "1100")
		api := apitest.Start(t, target)
		run, err := api.Service.StartBillingRun(api.Context(), rental.BillingRunStartInput{}, nil)
		if err == nil {
			_, err = api.Service.BillBatches(api.Context(), run, slog.New(slog.DiscardHandler))
		}
		if err != nil {
			t.Fatal(err)
		}
		posted := api.Verify().Invoices
		if posted == 0 || posted == 1100 {
			t.Fatalf("the run was cut short after %d invoices", posted)
		}
		// Neither of these may post on behalf of the unfinished run.
		typedJSON(t, 0, "bill", "--dry-run").Want("invoices", strconv.Itoa(1100-posted))
		typedJSON(t, 0, "bill", "--through", string(run.Through.AddDays(-1))).Want("invoices", "0")
		typedJSON(t, 0, "bill").Want("invoices", strconv.Itoa(1100-posted))
		api.Do(`{ billingRuns { nodes { status } } }`).Want("billingRuns.nodes.*.status", `["FINISHED","FINISHED","FINISHED","FINISHED"]`)
		typedJSON(t, 0, "verify").Want("invoices", "1100")
	})
}
