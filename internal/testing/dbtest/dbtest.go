// Package dbtest gives tests real, empty databases of both kinds.
package dbtest

import (
	"os"
	"path/filepath"
	"sync"
	"testing"
)

// Each runs a test on a new SQLite file and on a new PostgreSQL database. Pass the target to db.Open.
func Each(t *testing.T, test func(t *testing.T, target string)) {
	t.Helper()
	t.Run("sqlite", func(t *testing.T) { test(t, SQLite(t)) })
	t.Run("postgres", func(t *testing.T) { test(t, Postgres(t)) })
}

// Long leaves a test out of `go test -short`.
func Long(tb testing.TB) {
	tb.Helper()
	if testing.Short() {
		tb.Skip("too long for -short")
	}
}

// ThoroughVariable names the environment variable that adds the slowest tests. CI sets it.
const ThoroughVariable = "METERBOOK_TEST_THOROUGH"

// IsThorough reports whether the slowest tests are wanted.
func IsThorough() bool { return os.Getenv(ThoroughVariable) != "" && !testing.Short() }

// Thorough leaves a test out unless they are.
func Thorough(tb testing.TB) {
	tb.Helper()
	if !IsThorough() {
		tb.Skip("set " + ThoroughVariable + "=1 to run this")
	}
}

// EachDurable is Each for benchmarks: PostgreSQL waits for the disk at every commit, as SQLite always does.
func EachDurable(b *testing.B, benchmark func(b *testing.B, target string)) {
	b.Helper()
	b.Run("sqlite", func(b *testing.B) { benchmark(b, SQLite(b)) })
	b.Run("postgres", func(b *testing.B) { benchmark(b, StartPostgres(b).Database(b)) })
}

// SQLite gives the path of a file that does not exist yet.
func SQLite(tb testing.TB) string { return filepath.Join(tb.TempDir(), "meterbook.db") }

var shared = sync.OnceValues(func() (*Server, error) {
	return start(usualPort, nil, "-c", "fsync=off", "-c", "full_page_writes=off", "-c", "max_connections=300")
})

// Postgres gives the URL of an empty database, on a server that lasts as long as the test program.
func Postgres(tb testing.TB) string {
	tb.Helper()
	return sharedServer(tb).Database(tb)
}

func sharedServer(tb testing.TB) *Server {
	tb.Helper()
	needPostgres(tb)
	server, err := shared()
	if err != nil {
		tb.Fatal(err)
	}
	return server
}
