//go:build unix

package faulttest

import (
	"database/sql"
	"errors"
	"fmt"
	"net/http"
	"os/exec"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"meterbook/internal/testing/apitest"
	"meterbook/internal/testing/dbtest"
)

// These wait for the product's own time limits, so they run side by side.

const (
	addCustomer = `mutation { customerCreate(input: {name: "Invented walk-in"}) { customer { id } } }`
	password    = "a long invented password"
	holdsLedger = `SELECT count(*) FROM pg_locks l JOIN pg_stat_activity a USING (pid) WHERE a.datname = current_database()
		AND l.locktype = 'advisory' AND l.granted AND l.objsubid = 1 AND l.objid = 'counters'::regclass`
)

func connect(t *testing.T, driver, target string) *sql.DB {
	t.Helper()
	pool, err := sql.Open(driver, target)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = pool.Close() })
	return pool
}

// holding runs a statement on a connection of its own, and gives the function that rolls it back.
func holding(t *testing.T, pool *sql.DB, statement string) (release func()) {
	t.Helper()
	conn, err := pool.Conn(t.Context())
	if err == nil {
		_, err = conn.ExecContext(t.Context(), statement)
	}
	if err != nil {
		t.Fatal(err)
	}
	release = sync.OnceFunc(func() {
		_, _ = conn.ExecContext(t.Context(), "ROLLBACK")
		_ = conn.Close()
	})
	t.Cleanup(release)
	return release
}

func await(t *testing.T, what string, happened func() bool) {
	t.Helper()
	for giveUp := time.Now().Add(patience); !happened(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(giveUp) {
			t.Fatal("it never came about that " + what)
		}
	}
}

func counts(pool *sql.DB, query string) func() bool {
	return func() bool {
		var n int
		return pool.QueryRow(query).Scan(&n) == nil && n > 0
	}
}

// whileBusy checks all that a server must do while another process has the ledger and its writes queue up.
func whileBusy(t *testing.T, server *process) (browser apitest.Client, cookie string) {
	t.Helper()
	client := apitest.NewClient(t, server.url, apitest.AdminKey)
	var clerks sync.WaitGroup
	for range 6 { // more than there are turns
		clerks.Go(func() {
			refused := client.Try(addCustomer).Get("errors.0").Want("extensions.reason", "LEDGER_BUSY")
			if !strings.Contains(refused.Str("message"), "ledger is busy") {
				t.Errorf("a waiting write was told %s", refused)
			}
		})
	}
	browser = apitest.NewClient(t, server.url, "")
	await(t, "the metrics showed the waiting writes", func() bool {
		return !strings.Contains(string(browser.Send(http.MethodGet, "/metrics", "").Body), "meterbook_ledger_waiting_writes 0")
	})
	signedIn := browser.Send(http.MethodPost, "/auth/sign-in", `{"username":"owner","password":"`+password+`"}`)
	cookie, _, _ = strings.Cut(signedIn.Header.Get("Set-Cookie"), ";")
	mustBeSignedIn(t, browser, cookie)
	clerks.Wait()
	if metrics := string(browser.Send(http.MethodGet, "/metrics", "").Body); strings.Contains(metrics, "meterbook_ledger_busy_total 0") {
		t.Error("the metrics count no write that gave up")
	}
	if !strings.Contains(server.log(), "the ledger is busy") {
		t.Error("the log says nothing of the wait")
	}
	return browser, cookie
}

func mustBeSignedIn(t *testing.T, browser apitest.Client, cookie string) {
	t.Helper()
	answer := browser.Send(http.MethodPost, "/graphql", `{"query":"{ me { name } }"}`, "Cookie", cookie)
	apitest.Parse(t, answer.Body).Want("data.me.name", "owner")
}

func serveWithOwner(t *testing.T, target string) *process {
	t.Helper()
	server := serve(t, target, "--request-timeout", "2s")
	setUp := fmt.Sprintf(`{"adminKey":%q,"username":"owner","password":%q}`, apitest.AdminKey, password)
	if got := apitest.NewClient(t, server.url, "").Send(http.MethodPost, "/auth/set-up", setUp); got.Status != http.StatusOK {
		t.Fatalf("setting up: %d %s", got.Status, got.Body)
	}
	return server
}

func TestAStalledProcessLosesTheLedgerAndResumes(t *testing.T) {
	t.Parallel()
	target := dbtest.Postgres(t)
	command(t, target, "demo", "--contracts", "60")
	admin := connect(t, "postgres", target)

	// The command is caught inside COPY, where no timeout of the server's reaches it.
	release := holding(t, admin, "BEGIN; LOCK invoices")
	var output strings.Builder
	bill := program(t, target, "bill")
	bill.Stdout, bill.Stderr = &output, &output
	if err := bill.Start(); err != nil {
		t.Fatal(err)
	}
	await(t, "the command had the ledger", counts(admin, holdsLedger+` AND a.wait_event_type = 'Lock'`))
	server := serveWithOwner(t, target)
	if err := bill.Process.Signal(syscall.SIGSTOP); err != nil {
		t.Fatal(err)
	}
	release()

	whileBusy(t, server)
	client := apitest.NewClient(t, server.url, apitest.AdminKey)
	await(t, "a clerk could post again", func() bool { return client.Try(addCustomer).Get("data.customerCreate.customer").Exists() })
	if !strings.Contains(server.log(), "a stalled process held the ledger") {
		t.Error("the log says nothing of the stalled process")
	}
	if err := errors.Join(bill.Process.Signal(syscall.SIGCONT), bill.Wait()); err != nil || !strings.Contains(output.String(), "Posted 60 invoices") {
		t.Errorf("resumed, the command ended with %v:\n%s", err, output.String())
	}
	server.stop(t)
	command(t, target, "verify")
}

func TestABusyProcessKeepsTheLedgerAndSIGTERMDoesNotWaitForIt(t *testing.T) {
	t.Parallel()
	target := dbtest.Postgres(t)
	command(t, target, "demo", "--contracts", "10")
	admin := connect(t, "postgres", target)
	release := holding(t, admin, "BEGIN; LOCK invoices")
	var billing sync.WaitGroup
	var output string
	billing.Go(func() { output = command(t, target, "bill") })
	await(t, "the command had the ledger", counts(admin, holdsLedger+` AND a.wait_event_type = 'Lock'`))

	// The server's own worker joins the run, and waits behind the command for longer than a stall is given.
	server := serve(t, target)
	await(t, "it had waited 12 s", counts(admin, holdsLedger+` AND a.xact_start < now() - interval '12 seconds'`))
	server.stop(t)
	release()
	billing.Wait()
	if strings.Contains(server.log(), "a stalled process") || !strings.Contains(output, "Posted 10 invoices") {
		t.Errorf("the command said\n%s\nand the server\n%s", output, server.log())
	}
}

func TestTheTimeLimitHoldsWhileAnotherProcessWritesToSQLite(t *testing.T) {
	t.Parallel()
	target := dbtest.SQLite(t)
	server := serveWithOwner(t, target)
	other := connect(t, "sqlite", "file:"+target+"?_pragma=busy_timeout(60000)")
	release := holding(t, other, "BEGIN IMMEDIATE")
	browser, cookie := whileBusy(t, server)
	release()
	await(t, "the sign-in was stored", counts(other, `SELECT count(*) - 1 FROM sign_ins`))
	mustBeSignedIn(t, browser, cookie)
	apitest.NewClient(t, server.url, apitest.AdminKey).Do(`{ customers { totalCount } }`).Want("customers.totalCount", "0")
	server.stop(t)
}

func TestAFaultOfTheDatabaseIsNotBlamedOnContracts(t *testing.T) {
	t.Parallel()
	target := dbtest.Postgres(t)
	command(t, target, "demo", "--contracts", "30")
	admin := connect(t, "postgres", target)
	impatient := target + "&lock_timeout=100ms"
	release := holding(t, admin, "BEGIN; LOCK charges")
	output, err := program(t, impatient, "bill").CombinedOutput()
	if exit, failed := errors.AsType[*exec.ExitError](err); !failed || exit.ExitCode() != 1 || strings.Contains(string(output), "exception") {
		t.Errorf("with the fault lasting, bill ended with %v:\n%s", err, output)
	}

	var billing sync.WaitGroup
	var passed string
	billing.Go(func() { passed = command(t, impatient, "bill") })
	await(t, "the command met the fault", counts(admin, holdsLedger+` AND a.wait_event_type = 'Lock'`))
	time.Sleep(time.Second) // so that it fails at least once
	release()
	billing.Wait()
	if !strings.Contains(passed, "Posted 30 invoices") || strings.Contains(passed, "exception") {
		t.Errorf("with the fault passing, bill said:\n%s", passed)
	}
}

func TestAConnectionStringIsNoFileName(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"serve", "bill", "verify"} {
		cmd := program(t, "host=db.example user=meterbook password=secret", name)
		if name == "serve" {
			cmd.Args = append(cmd.Args, "--listen", "127.0.0.1:0")
		}
		output, err := cmd.CombinedOutput()
		if text := string(output); err == nil || !strings.Contains(text, "postgres://") || strings.Contains(text, "secret") {
			t.Errorf("%s ended with %v: %s", name, err, output)
		}
	}
}
