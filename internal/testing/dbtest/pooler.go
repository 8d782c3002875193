package dbtest

import (
	"fmt"
	"net"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// Program gives the path of one of PostgreSQL's programs, such as pg_dump.
func Program(name string) string {
	if path, err := exec.LookPath(name); err == nil {
		return path
	}
	return filepath.Join(programs(), name)
}

// BehindPgBouncer gives the URL of a test's PostgreSQL database by way of a PgBouncer of its own, in a pool_mode.
// That listens only on a socket in its own folder.
func BehindPgBouncer(tb testing.TB, target, mode string) string {
	tb.Helper()
	program := findPgBouncer(tb)
	address, err := url.Parse(target)
	if err != nil {
		tb.Fatal(err)
	}
	dir, err := os.MkdirTemp("", "meterbook-pooler-") //nolint:usetesting // PgBouncer runs as another user, who cannot enter a test's folder
	if err != nil {
		tb.Fatal(err)
	}
	tb.Cleanup(func() { _ = os.RemoveAll(dir) })
	settings := fmt.Sprintf("[databases]\n* = host=%s port=%s user=meterbook\n[pgbouncer]\n"+
		"listen_port = %s\nunix_socket_dir = %s\nauth_type = any\npool_mode = %s\ndefault_pool_size = 40\nserver_round_robin = 1\n",
		address.Query().Get("host"), address.Query().Get("port"), usualPort, dir, mode)
	settingsPath := filepath.Join(dir, "pgbouncer.ini")
	pooler := exec.CommandContext(tb.Context(), program, settingsPath)
	err = os.WriteFile(settingsPath, []byte(settings), 0o600)
	if err == nil {
		err = unprivileged(dir, pooler)
	}
	if err == nil {
		err = pooler.Start()
	}
	if err != nil {
		tb.Fatal(err)
	}
	tb.Cleanup(func() { _ = pooler.Wait() }) // the test's context has killed it
	awaitSocket(tb, filepath.Join(dir, ".s.PGSQL."+usualPort))
	return (&Server{dir: dir, port: usualPort}).url(strings.TrimPrefix(address.Path, "/"))
}

func findPgBouncer(tb testing.TB) string {
	tb.Helper()
	for _, name := range []string{"pgbouncer", "/usr/sbin/pgbouncer"} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	if os.Getenv(RequireVariable) != "" {
		tb.Fatalf("PgBouncer is not installed, and %s is set", RequireVariable)
	}
	tb.Skip("PgBouncer is not installed")
	return ""
}

func awaitSocket(tb testing.TB, path string) {
	tb.Helper()
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(10 * time.Millisecond) {
		conn, err := new(net.Dialer).DialContext(tb.Context(), "unix", path)
		if err == nil {
			_ = conn.Close()
			return
		}
		if time.Now().After(deadline) {
			tb.Fatalf("PgBouncer did not start: %v", err)
		}
	}
}
