//go:build unix

package faulttest

import (
	"bufio"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"syscall"
	"testing"

	"meterbook/internal/testing/apitest"
	"meterbook/internal/testing/dbtest"
)

var binary string

// TestMain builds the binary, with the race detector if the tests have it.
func TestMain(m *testing.M) {
	flag.Parse()
	if !dbtest.IsThorough() {
		fmt.Println("skipped: set " + dbtest.ThoroughVariable + "=1 to run these")
		return
	}
	dir, err := os.MkdirTemp("", "meterbook-faults-")
	if err != nil {
		panic(err)
	}
	defer func() { _ = os.RemoveAll(dir) }()
	binary = filepath.Join(dir, "meterbook")
	info, _ := debug.ReadBuildInfo()
	race := slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"})
	if output, err := exec.Command("go", "build", fmt.Sprint("-race=", race), "-o", binary, "meterbook").CombinedOutput(); err != nil {
		panic(string(output))
	}
	m.Run()
}

func program(t *testing.T, target string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(t.Context(), binary, args...)
	cmd.Dir = t.TempDir()
	cmd.Env = append(os.Environ(), "METERBOOK_DB="+target, "METERBOOK_ADMIN_KEY="+apitest.AdminKey, "GORACE=atexit_sleep_ms=0")
	return cmd
}

// command runs to its end, which must be a success. It may be called from any goroutine.
func command(t *testing.T, target string, args ...string) string {
	t.Helper()
	output, err := program(t, target, args...).CombinedOutput()
	if err != nil {
		t.Errorf("meterbook %s: %v\n%s", strings.Join(args, " "), err, output)
	}
	return string(output)
}

// process is a running meterbook serve.
type process struct {
	*exec.Cmd
	url, greeting, logPath string
}

func serve(t *testing.T, target string, args ...string) *process {
	t.Helper()
	return launch(t, program(t, target, append([]string{"serve", "--listen", "127.0.0.1:0", "--rate-limit", "0"}, args...)...))
}

// launch waits until the server listens. It may be called from any goroutine.
func launch(t *testing.T, cmd *exec.Cmd) *process {
	t.Helper()
	p := &process{Cmd: cmd, logPath: filepath.Join(t.TempDir(), "log")}
	log, err := os.Create(p.logPath)
	if err != nil {
		panic(err)
	}
	defer func() { _ = log.Close() }()
	cmd.Stderr = log
	stdout, err := cmd.StdoutPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		panic(err)
	}
	t.Cleanup(func() {
		p.kill()
		if text := p.log(); strings.Contains(text, "DATA RACE") || strings.Contains(text, "panic") || t.Failed() {
			lines := slices.DeleteFunc(strings.Split(text, "\n"), func(line string) bool { return strings.Contains(line, "level=INFO") })
			t.Errorf("the server's log:\n%.8000s", strings.Join(lines, "\n"))
		}
	})
	for lines := bufio.NewScanner(stdout); lines.Scan(); {
		p.greeting += lines.Text() + "\n"
		if _, url, found := strings.Cut(lines.Text(), " is listening on "); found {
			p.url = url
			return p
		}
	}
	t.Errorf("the server did not start:\n%s", p.log())
	return p
}

func (p *process) log() string {
	text, _ := os.ReadFile(p.logPath)
	return string(text)
}

// kill sends SIGKILL. It does nothing to a process that has ended.
func (p *process) kill() {
	_ = p.Process.Kill()
	_ = p.Wait()
}

// stop sends SIGTERM, after which the server must exit with 0.
func (p *process) stop(t *testing.T) {
	t.Helper()
	p.signal(t, syscall.SIGTERM)
	if err := p.Wait(); err != nil {
		t.Errorf("after SIGTERM: %v", err)
	}
}

func (p *process) signal(t *testing.T, signal syscall.Signal) {
	t.Helper()
	if err := p.Process.Signal(signal); err != nil {
		t.Error(err)
	}
}
