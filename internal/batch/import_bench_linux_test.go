package batch_test

import (
	"bytes"
	"database/sql"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"meterbook/db"
	"meterbook/internal/access"
	"meterbook/internal/demo"
	"meterbook/internal/rental"
	"meterbook/internal/service"
	"meterbook/internal/testing/dbtest"
)

// BenchmarkImport runs `meterbook import --post` on readings for monthly two-meter contracts: one
// reading a meter for 5,000 and for 50,000 contracts, then ten a meter for 50,000. Growth is a
// size's time over that of the size before it, and should be at most 12.
//
//	go test ./internal/batch -run '^$' -bench Import -benchtime 1x -timeout 2h
func BenchmarkImport(b *testing.B) {
	program := filepath.Join(b.TempDir(), "meterbook")
	if out, err := exec.CommandContext(b.Context(), "go", "build", "-o", program, "meterbook").CombinedOutput(); err != nil {
		b.Fatalf("%v\n%s", err, out)
	}
	for _, database := range []struct {
		name  string
		empty func(testing.TB) string
	}{{"sqlite", dbtest.SQLite}, {"postgres", func(tb testing.TB) string { return dbtest.StartPostgres(tb).Database(tb) }}} {
		var before cost
		for _, size := range []struct{ contracts, days int }{{5_000, 1}, {50_000, 1}, {50_000, 10}} {
			readings := 2 * size.contracts * size.days
			b.Run(fmt.Sprintf("%s/readings=%d", database.name, readings), func(b *testing.B) {
				var spent cost
				for b.Loop() {
					b.StopTimer()
					target := database.empty(b)
					file := fleetWithFile(b, target, size.contracts, size.days)
					b.StartTimer()
					spent = post(b, program, target, file, readings)
				}
				b.ReportMetric(spent.wall.Seconds(), "wall-s")
				b.ReportMetric(spent.cpu.Seconds(), "cpu-s")
				b.ReportMetric(spent.peakMB, "peak-MB")
				if before.wall > 0 {
					b.ReportMetric(spent.wall.Seconds()/before.wall.Seconds(), "wall-growth")
					b.ReportMetric(spent.cpu.Seconds()/before.cpu.Seconds(), "cpu-growth")
				}
				before = spent
			})
		}
	}
}

// cost is the command's own, without that of a PostgreSQL server.
type cost struct {
	wall, cpu time.Duration
	peakMB    float64
}

func post(b *testing.B, program, target, file string, readings int) (spent cost) {
	b.Helper()
	var out bytes.Buffer
	command := exec.CommandContext(b.Context(), program, "import", file, "--post", "--json", "--db", target)
	command.Stdout, command.Stderr = &out, &out
	start := time.Now()
	if err := command.Start(); err != nil {
		b.Fatal(err)
	}
	ended := make(chan error)
	go func() { ended <- command.Wait() }()
	for {
		select {
		case <-time.After(20 * time.Millisecond):
			spent.peakMB = max(spent.peakMB, peakMB(command.Process.Pid))
		case err := <-ended:
			spent.wall, spent.cpu = time.Since(start), command.ProcessState.UserTime()+command.ProcessState.SystemTime()
			if err != nil || !bytes.Contains(out.Bytes(), fmt.Appendf(nil, `"known":false,"posted":%d,`, readings)) {
				b.Fatalf("%v\n%.1000s", err, &out)
			}
			return spent
		}
	}
}

// peakMB reads the high-water mark from /proc, because getrusage would count this process's memory from before the exec.
func peakMB(pid int) float64 {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
	_, rest, _ := bytes.Cut(status, []byte("VmHWM:"))
	var kilobytes float64
	_, _ = fmt.Sscan(string(rest), &kilobytes) // a process that has just ended has none
	return kilobytes / 1024
}

// fleetWithFile fills a database as it was two weeks ago, and writes the readings of the days since, as a dealer's tool would.
func fleetWithFile(b *testing.B, target string, contracts, days int) string {
	b.Helper()
	database, err := db.Open(b.Context(), target)
	if err != nil {
		b.Fatal(err)
	}
	svc, then := service.New(database), time.Now().UTC().AddDate(0, 0, -14)
	svc.SetClock(func() time.Time { return then })
	if err := demo.Copiers(service.WithActor(b.Context(), access.Actor{Name: "benchmark", Role: access.RoleAdmin}), svc, contracts, 0, func(int) {}); err != nil {
		b.Fatal(err)
	}
	serials, ids := make([]string, contracts), make([]rental.ID, contracts)
	for i := range serials {
		serials[i] = fmt.Sprintf("QX%07d", i+1)
	}
	text := []byte("Serial Number,Meter,Reading,Date\n")
	err = database.Read(b.Context(), func(tx *db.Tx) error {
		units, err := db.EquipmentBySerial.Rows(tx, serials)
		if err != nil {
			return err
		}
		for i, unit := range units {
			ids[i] = unit.ID
		}
		meters, err := db.MetersOfEquipment.Grouped(tx, ids)
		for day := 1; day <= days; day++ {
			date := then.AddDate(0, 0, day).Format(time.DateOnly)
			for _, unit := range units {
				for _, m := range meters[unit.ID] {
					text = fmt.Appendf(text, "%s,%s,%s,%s\n", unit.Serial, m.Name, m.Current.Add(decimal.NewFromInt(int64(9*day))), date)
				}
			}
		}
		return err
	})
	// Two weeks would have done this. Left undone, it would go on beside the import.
	if err == nil && database.Postgres() {
		err = settle(target)
	}
	file := filepath.Join(b.TempDir(), "readings.csv")
	if err := errors.Join(err, database.Close(), os.WriteFile(file, text, 0o600)); err != nil {
		b.Fatal(err)
	}
	return file
}

func settle(postgres string) error {
	server, err := sql.Open("postgres", postgres)
	if err != nil {
		return err
	}
	_, unswept := server.Exec("VACUUM")
	_, unwritten := server.Exec("CHECKPOINT")
	return errors.Join(unswept, unwritten, server.Close())
}
