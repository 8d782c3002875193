package dbtest

import (
	"context"
	"database/sql"
	"fmt"
	"io"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	_ "github.com/lib/pq" // the driver
)

// RequireVariable names the environment variable that makes a missing PostgreSQL a failure.
const RequireVariable = "METERBOOK_TEST_REQUIRE_POSTGRES"

// supervisor runs the server until its input closes, which also happens when the test program
// dies. Each line of input crashes the server and starts it again.
const supervisor = `dir=$1; shift
trap '' INT TERM
while :; do
	"$@" >>"$dir/log" 2>&1 </dev/null & server=$!
	read -r _; ended=$?
	kill -QUIT $server; wait $server
	[ $ended = 0 ] || break
	echo
done
rm -rf "$dir"`

// Server is a throwaway PostgreSQL that listens only on a socket in its own folder.
type Server struct {
	dir, port  string
	supervisor *exec.Cmd
	orders     io.WriteCloser
	replies    io.Reader
	admin      *sql.DB
	databases  atomic.Int64
}

var programs = sync.OnceValue(func() string {
	if runtime.GOOS == "windows" {
		return ""
	}
	if path, err := exec.LookPath("initdb"); err == nil {
		return filepath.Dir(path)
	}
	for _, pattern := range []string{"/usr/lib/postgresql/*/bin", "/usr/pgsql-*/bin", "/opt/homebrew/opt/postgresql*/bin"} {
		if found, _ := filepath.Glob(pattern + "/initdb"); len(found) > 0 {
			return filepath.Dir(found[len(found)-1])
		}
	}
	return ""
})

var saySkipped = sync.OnceFunc(func() {
	fmt.Fprintln(os.Stderr, "PostgreSQL is not installed (no initdb): its tests are skipped.")
})

func needPostgres(tb testing.TB) {
	tb.Helper()
	if testing.Short() {
		tb.Skip("-short leaves PostgreSQL out")
	}
	if programs() != "" {
		return
	}
	if os.Getenv(RequireVariable) != "" {
		tb.Fatalf("PostgreSQL is not installed (no initdb), and %s is set", RequireVariable)
	}
	saySkipped()
	tb.Skip("PostgreSQL is not installed")
}

// StartPostgres gives a test a server of its own, with durable commits.
func StartPostgres(tb testing.TB) *Server {
	tb.Helper()
	return startForTest(tb, usualPort, nil, "-c", "shared_buffers=512MB", "-c", "max_wal_size=4GB")
}

func startForTest(tb testing.TB, port string, files map[string][]byte, settings ...string) *Server {
	tb.Helper()
	needPostgres(tb)
	s, err := start(port, files, settings...)
	if err != nil {
		tb.Fatal(err)
	}
	tb.Cleanup(func() {
		_ = s.admin.Close()
		_ = s.orders.Close()
		_ = s.supervisor.Wait()
	})
	return s
}

// usualPort only names the socket of a server that is not on the network.
const usualPort = "5432"

// start puts the files in the server's folder, which is the one above its data.
func start(port string, files map[string][]byte, settings ...string) (*Server, error) {
	dir, err := os.MkdirTemp("", "meterbook-pg-")
	if err != nil {
		return nil, err
	}
	for name, content := range files {
		if err := os.WriteFile(filepath.Join(dir, name), content, 0o600); err != nil {
			return nil, err
		}
	}
	ctx, data := context.Background(), filepath.Join(dir, "data")
	initdb := exec.CommandContext(ctx, filepath.Join(programs(), "initdb"),
		"-D", data, "-U", "meterbook", "-A", "trust", "-E", "UTF8", "--locale=C.UTF-8", "--no-sync")
	s := &Server{dir: dir, port: port, supervisor: exec.CommandContext(ctx, "sh", append([]string{"-c", supervisor, "sh", dir,
		filepath.Join(programs(), "postgres"), "-D", data, "-k", dir, "-p", port, "-c", "listen_addresses="}, settings...)...)}
	initdb.Dir, s.supervisor.Dir = dir, dir
	if err := unprivileged(dir, initdb, s.supervisor); err != nil {
		return nil, err
	}
	if output, err := initdb.CombinedOutput(); err != nil {
		_ = os.RemoveAll(dir)
		return nil, fmt.Errorf("initdb: %w\n%s", err, output)
	}
	if s.orders, err = s.supervisor.StdinPipe(); err != nil {
		return nil, err
	}
	if s.replies, err = s.supervisor.StdoutPipe(); err != nil {
		return nil, err
	}
	if err := s.supervisor.Start(); err != nil {
		return nil, err
	}
	if s.admin, err = sql.Open("postgres", s.url("postgres")); err != nil {
		return nil, err
	}
	s.admin.SetMaxIdleConns(0)
	return s, s.await()
}

func (s *Server) url(database string) string {
	return "postgres:///" + database + "?sslmode=disable&user=meterbook&port=" + s.port + "&host=" + url.QueryEscape(s.dir)
}

func (s *Server) await() error {
	for deadline := time.Now().Add(2 * time.Minute); ; time.Sleep(25 * time.Millisecond) {
		err := s.admin.PingContext(context.Background())
		if err == nil {
			return nil
		}
		if time.Now().After(deadline) {
			log, _ := os.ReadFile(filepath.Join(s.dir, "log"))
			return fmt.Errorf("PostgreSQL did not start: %w\n%s", err, log)
		}
	}
}

// Database gives the URL of a new, empty database.
func (s *Server) Database(tb testing.TB) string {
	tb.Helper()
	name, err := s.copyDatabase("template1")
	if err != nil {
		tb.Fatal(err)
	}
	return s.url(name)
}

func (s *Server) copyDatabase(original string) (name string, err error) {
	name = fmt.Sprintf("test%d", s.databases.Add(1))
	_, err = s.admin.ExecContext(context.Background(), "CREATE DATABASE "+name+" TEMPLATE "+original)
	return name, err
}

// Crash stops the server with no checkpoint, starts it again and waits for it to recover.
func (s *Server) Crash(tb testing.TB) {
	tb.Helper()
	_, err := io.WriteString(s.orders, "\n")
	if err == nil {
		_, err = s.replies.Read(make([]byte, 1))
	}
	if err == nil {
		err = s.await()
	}
	if err != nil {
		tb.Fatal(err)
	}
}
