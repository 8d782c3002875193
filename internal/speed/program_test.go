package speed_test

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// program is the path of a built meterbook.
type program string

func build(b *testing.B) program {
	path := filepath.Join(b.TempDir(), "meterbook")
	if output, err := exec.CommandContext(b.Context(), "go", "build", "-o", path, "meterbook").CombinedOutput(); err != nil {
		b.Fatalf("%v\n%s", err, output)
	}
	return program(path)
}

type billing struct {
	took time.Duration
	// peakMB is the most resident memory, or 0 where there is no /proc to tell.
	peakMB float64
}

// bill times the whole command, from start to exit.
func (p program) bill(b *testing.B, target string, invoices int) (run billing) {
	var output bytes.Buffer
	command := exec.CommandContext(b.Context(), string(p), "bill", "--json", "--db", target)
	command.Stdout, command.Stderr = &output, os.Stderr
	start, ended := time.Now(), make(chan error)
	check(b, command.Start())
	go func() { ended <- command.Wait() }()
	// The peak that wait(2) reports would include this process's own, from before the exec.
	for run.took == 0 {
		select {
		case err := <-ended:
			check(b, err)
			run.took = time.Since(start)
		case <-time.After(50 * time.Millisecond):
			var peakKiB float64
			status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", command.Process.Pid))
			_, peak, _ := strings.Cut(string(status), "VmHWM:")
			_, _ = fmt.Sscan(peak, &peakKiB)
			run.peakMB = max(run.peakMB, peakKiB*1024/1e6)
		}
	}
	var said struct{ Invoices, Exceptions int }
	if check(b, json.Unmarshal(output.Bytes(), &said)); said.Invoices != invoices || said.Exceptions > 0 {
		b.Fatalf("want %d invoices and no exception: %.300s", invoices, &output)
	}
	return run
}

const adminKey = "the admin key of the benchmark"

// serve starts a server on loopback. Its log goes to a file, as a real one's would.
func (p program) serve(b *testing.B, target string) (c client, stop func()) {
	command := exec.CommandContext(b.Context(), string(p), "serve", "--db", target, "--listen", "127.0.0.1:0", "--rate-limit", "0")
	log := must(os.Create(filepath.Join(b.TempDir(), "log")))(b)
	command.Env, command.Stderr = append(os.Environ(), "METERBOOK_ADMIN_KEY="+adminKey), log
	greeting := must(command.StdoutPipe())(b)
	check(b, command.Start())
	words := strings.Fields(must(bufio.NewReader(greeting).ReadString('\n'))(b))
	return newClient(words[len(words)-1]), func() {
		check(b, command.Process.Signal(os.Interrupt))
		check(b, command.Wait())
		check(b, log.Close())
	}
}
