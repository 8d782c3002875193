//go:build unix

package faulttest

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"sync"
	"syscall"
	"testing"
	"time"

	"meterbook/internal/testing/apitest"
	"meterbook/internal/testing/dbtest"
)

var (
	rounds    = flag.Int("rounds", len(faults), "rounds in all; the kinds of fault take turns")
	contracts = flag.Int("contracts", 400, "contracts in each round's billing run")
)

type fault struct {
	name     string
	postgres bool
	servers  int
	// strike is given the database's own server if it is to crash.
	strike  func(d *day, database *dbtest.Server)
	crashes bool
}

var faults = []fault{
	{name: "SIGKILL on SQLite", servers: 1, strike: killAndRestart},
	{name: "SIGKILL on PostgreSQL", postgres: true, servers: 1, strike: killAndRestart},
	{name: "one of two servers killed", postgres: true, servers: 2, strike: func(d *day, _ *dbtest.Server) { d.servers[rand.IntN(2)].Swap(nil).kill() }},
	{name: "PostgreSQL crashes", postgres: true, crashes: true, servers: 1, strike: func(d *day, database *dbtest.Server) { database.Crash(d.t) }},
	{name: "commands share the SQLite file", servers: 1, strike: runCommands},
	{name: "one of two servers suspended", postgres: true, servers: 2, strike: suspendOne},
	{name: "SIGSTOP on SQLite", servers: 1, strike: suspendBriefly},
	{name: "SIGTERM on SQLite", servers: 1, strike: stopAndRestart},
	{name: "SIGTERM on PostgreSQL", postgres: true, servers: 1, strike: stopAndRestart},
}

func killAndRestart(d *day, _ *dbtest.Server) {
	d.servers[0].Swap(nil).kill()
	d.servers[0].Store(serve(d.t, d.target))
}

func stopAndRestart(d *day, _ *dbtest.Server) {
	d.servers[0].Swap(nil).stop(d.t)
	d.servers[0].Store(serve(d.t, d.target))
}

// suspendOne leaves a server stopped until the other has posted something, which it cannot while the first has the ledger.
func suspendOne(d *day, _ *dbtest.Server) {
	n := rand.IntN(2)
	server := d.servers[n].Swap(nil)
	server.signal(d.t, syscall.SIGSTOP)
	d.write("walk-in", `mutation($input: CustomerInput!, $key: String) { customerCreate(input: $input, idempotencyKey: $key) {
		customer { id } userErrors { code message } } }`, apitest.Vars{"name": "Invented walk-in"})
	server.signal(d.t, syscall.SIGCONT)
	d.servers[n].Store(server)
}

func suspendBriefly(d *day, _ *dbtest.Server) {
	server := d.servers[0].Load()
	server.signal(d.t, syscall.SIGSTOP)
	time.Sleep(rand.N(time.Second))
	server.signal(d.t, syscall.SIGCONT)
}

// runCommands does the server's own work beside it, and backs the database up in the midst of it.
func runCommands(d *day, _ *dbtest.Server) {
	file, backup := filepath.Join(d.t.TempDir(), "readings.csv"), dbtest.SQLite(d.t)
	if err := os.WriteFile(file, []byte(d.files[files-1]), 0o600); err != nil {
		d.t.Error(err)
	}
	var commands sync.WaitGroup
	for _, args := range [][]string{{"bill"}, {"import", file, "--post"}, {"verify"}, {"backup", backup}} {
		commands.Go(func() { command(d.t, d.target, args...) })
	}
	commands.Wait()
	command(d.t, backup, "verify")
}

// Each round strikes at a random moment of a day's work, and must end with the books of a quiet day.
func TestFaults(t *testing.T) {
	t.Parallel()
	b := newBusiness(t)
	var want books
	if !t.Run("quiet day", func(t *testing.T) {
		d := b.open(t, b.onSQLite(t), 1)
		d.work()
		want = d.close()
		if len(want.invoiced) != *contracts+returns+walkIns {
			t.Errorf("%d contracts were invoiced, want %d", len(want.invoiced), *contracts+returns+walkIns)
		}
	}) {
		return
	}
	for round := range *rounds {
		f := faults[round%len(faults)]
		t.Run(fmt.Sprint(round+1, " ", f.name), func(t *testing.T) { f.round(t, b).mustEqual(t, want) })
	}
}

func (f fault) round(t *testing.T, b *business) books {
	var (
		database *dbtest.Server
		target   string
	)
	switch {
	case f.crashes:
		database = dbtest.StartPostgres(t)
		target = b.onPostgres(t, database.Database(t))
	case f.postgres:
		target = b.onPostgres(t, dbtest.Postgres(t))
	default:
		target = b.onSQLite(t)
	}
	d := b.open(t, target, f.servers)
	var working sync.WaitGroup
	defer working.Wait()
	working.Go(d.work)

	d.awaitRandomMoment()
	state := fmt.Sprintf("returns %d/%d, files %d/%d, contracts billed %d/%d",
		d.returned.Load(), returns, d.imported.Load(), files, d.billed.Load(), *contracts+returns)
	f.strike(d, database)
	working.Wait()
	t.Logf("struck at %s; %d retries", state, d.retries.Load())
	return d.close()
}

// awaitRandomMoment goes by the progress of one of the three jobs, so that it falls in their midst on any machine.
func (d *day) awaitRandomMoment() {
	done, steps := &d.returned, returns
	switch rand.IntN(3) {
	case 0:
		done, steps = &d.imported, files
	case 1:
		done, steps = &d.billed, *contracts
	}
	for goal := int64(rand.IntN(steps)); done.Load() < goal && time.Now().Before(d.giveUp); {
		time.Sleep(time.Millisecond)
	}
	time.Sleep(rand.N(30 * time.Millisecond))
}

func (got books) mustEqual(t *testing.T, want books) {
	t.Helper()
	if got.readings != want.readings || len(got.invoiced) != len(want.invoiced) {
		t.Errorf("%s readings and %d contracts invoiced, want %s and %d", got.readings, len(got.invoiced), want.readings, len(want.invoiced))
	}
	for contract, sum := range want.invoiced {
		if got.invoiced[contract] != sum {
			t.Fatalf("contract %s was invoiced %s, want %s", contract, got.invoiced[contract], sum)
		}
	}
}
