package db_test

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"meterbook/db"
	"meterbook/internal/access"
	"meterbook/internal/cli"
	"meterbook/internal/demo"
	"meterbook/internal/rental"
	"meterbook/internal/testing/apitest"
	"meterbook/internal/testing/dbtest"
)

var record = flag.Bool("record", false, "write the dump of the present format")

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func meterbook(t *testing.T, wantStatus int, target string, args ...string) string {
	t.Helper()
	var output strings.Builder
	if status := cli.Main(append(args, "--db", target), nil, &output, &output); status != wantStatus {
		t.Fatalf("%v: status %d\n%s", args, status, &output)
	}
	return output.String()
}

// sampleBusiness is the demo's, still being served, with rows in the tables that the demo leaves empty.
func sampleBusiness(t *testing.T) (api *apitest.API, path string) {
	path = dbtest.SQLite(t)
	api = apitest.Start(t, path)
	api.SetTime("2025-06-16T15:00:00Z")
	if err := demo.Business(api.Context(), api.Service); err != nil {
		t.Fatal(err)
	}
	api.As(access.RoleViewer)
	api.Do(`mutation { userCreate(input: {username: "sample", password: "an invented password", role: COUNTER}, idempotencyKey: "sample") { userErrors { code } } }`)
	api.Do(`mutation {
		importMappingSave(input: {name: "sample", columns: [{header: "Nr", field: UNIT_NUMBER}]}) { userErrors { code message } }
		readingBatchImport(input: {file: {text: "Unit,Reading,Date\nEX-1002,1,2025-06-16\nXX-1,5,2025-06-16"}}) { userErrors { code message } }
	}`)
	api.Bill(rental.BillingRunStartInput{DryRun: true})
	must(api.Service.SignIn(t.Context(), "sample", "an invented password", ""))
	return api, path
}

func mustHoldTheSame(t *testing.T, original, copied *db.DB) {
	t.Helper()
	for _, table := range must(original.Tables(t.Context())) {
		want, got := must(original.Literals(t.Context(), table.Table)), must(copied.Literals(t.Context(), table.Table))
		slices.Sort(want)
		slices.Sort(got)
		if !slices.Equal(got, want) {
			t.Errorf("%s differs: %d rows, want %d", table.Table, len(got), len(want))
		}
	}
}

// mustCarryOn shows that a copy is sound, knows its users, and hands out new ids and numbers.
func mustCarryOn(t *testing.T, target string) {
	t.Helper()
	meterbook(t, 0, target, "verify")
	api := apitest.Start(t, target)
	must(api.Service.SignIn(t.Context(), "sample", "an invented password", ""))
	api.Do(`mutation { customerCreate(input: {name: "After the copy"}) { userErrors { code } } }`)
	const count = `{ invoices { totalCount } }`
	before := api.Do(count).String()
	meterbook(t, 0, target, "bill")
	if after := api.Do(count).String(); after == before {
		t.Errorf("nothing was billed: %s", after)
	}
	meterbook(t, 0, target, "verify")
}

func TestABackupOfALiveDatabaseRestores(t *testing.T) {
	dbtest.Long(t)
	live, path := sampleBusiness(t)
	backup, restored := filepath.Join(t.TempDir(), "Juni #1 100%?.db"), dbtest.SQLite(t)
	meterbook(t, 0, path, "backup", backup)
	if said := meterbook(t, 1, path, "backup", backup); !strings.Contains(said, "already exists") {
		t.Error(said)
	}
	if err := os.WriteFile(restored, must(os.ReadFile(backup)), 0o600); err != nil {
		t.Fatal(err)
	}
	mustHoldTheSame(t, live.DB, apitest.Start(t, restored).DB)
	mustCarryOn(t, restored)
}

func TestAMoveToPostgreSQLIsWhole(t *testing.T) {
	dbtest.Long(t)
	target := dbtest.Postgres(t)
	source, path := sampleBusiness(t)
	meterbook(t, 0, path, "move", target)
	mustHoldTheSame(t, source.DB, apitest.Start(t, target).DB)
	mustCarryOn(t, target)
	if said := meterbook(t, 1, path, "move", target); !strings.Contains(said, "not empty") {
		t.Error(said)
	}
}

func TestEveryReleasedFormatStillWorks(t *testing.T) {
	dbtest.Long(t)
	fresh := apitest.Start(t, dbtest.SQLite(t)).DB
	present := fmt.Sprintf("testdata/formats/%05d.sql", must(fresh.Format(t.Context())))
	if *record {
		api, _ := sampleBusiness(t)
		if err := os.WriteFile(present, []byte(must(api.DB.Dump(t.Context()))), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	dumps := must(filepath.Glob("testdata/formats/*.sql"))
	if !slices.Contains(dumps, filepath.FromSlash(present)) {
		t.Errorf("there is no %s: run scripts/baseline", present)
	}
	for _, dump := range dumps {
		t.Run(filepath.Base(dump), func(t *testing.T) {
			dbtest.Each(t, func(t *testing.T, target string) {
				if err := db.Load(t.Context(), target, string(must(os.ReadFile(dump)))); err != nil {
					t.Fatal(err)
				}
				if migrated := apitest.Start(t, target).DB; !migrated.Postgres() {
					if !slices.Equal(must(migrated.Structure(t.Context())), must(fresh.Structure(t.Context()))) {
						t.Fatal("migrated, it differs from a new database. A released migration was edited: add a new one instead")
					}
				}
				mustCarryOn(t, target)
			})
		})
	}
}
