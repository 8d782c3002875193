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

// cost is a process's own, without that of a PostgreSQL server.
type cost struct {
	took, cpu time.Duration
	// peakMB is the most resident memory, or 0 where there is no /proc to tell.
	peakMB float64
}

// run times a whole command, from start to exit, and gives what it printed.
func (p program) run(b *testing.B, args ...string) (spent cost, said []byte) {
	var output, complaints bytes.Buffer
	command := exec.CommandContext(b.Context(), string(p), args...)
	command.Stdout, command.Stderr = &output, &complaints
	start, ended := time.Now(), make(chan error)
	check(b, command.Start())
	go func() { ended <- command.Wait() }()
	for {
		select {
		case err := <-ended:
			if err != nil {
				b.Fatalf("%s: %v\n%.1000s\n%.1000s", args[0], err, &output, &complaints)
			}
			spent.took, spent.cpu = time.Since(start), processorTime(command)
			return spent, output.Bytes()
		case <-time.After(50 * time.Millisecond):
			spent.peakMB = max(spent.peakMB, peakMB(command))
		}
	}
}

func processorTime(ended *exec.Cmd) time.Duration {
	return ended.ProcessState.UserTime() + ended.ProcessState.SystemTime()
}

// peakMB asks /proc, because the peak that wait(2) reports would include this process's own, from before the exec.
func peakMB(running *exec.Cmd) float64 {
	var peakKiB float64
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", running.Process.Pid))
	_, peak, _ := strings.Cut(string(status), "VmHWM:")
	_, _ = fmt.Sscan(peak, &peakKiB)
	return peakKiB * 1024 / 1e6
}

func wantText(b *testing.B, said []byte, text string) {
	if !bytes.Contains(said, []byte(text)) {
		b.Fatalf("no %s in %.500s", text, said)
	}
}

func (p program) bill(b *testing.B, target string, invoices int) cost {
	spent, output := p.run(b, "bill", "--json", "--db", target)
	var said struct{ Invoices, Exceptions int }
	check(b, json.Unmarshal(output, &said))
	if said.Invoices != invoices || said.Exceptions > 0 {
		b.Fatalf("want %d invoices and no exception: %.300s", invoices, output)
	}
	return spent
}

const adminKey = "the admin key of the benchmark"

// serve starts a server on loopback. Its log goes to a file, as a real one's would.
func (p program) serve(b *testing.B, target string) (c client, stop func() cost) {
	command := exec.CommandContext(b.Context(), string(p), "serve", "--db", target, "--listen", "127.0.0.1:0", "--rate-limit", "0")
	log := must(os.Create(filepath.Join(b.TempDir(), "log")))(b)
	command.Env, command.Stderr = append(os.Environ(), "METERBOOK_ADMIN_KEY="+adminKey), log
	greeting := must(command.StdoutPipe())(b)
	check(b, command.Start())
	words := strings.Fields(must(bufio.NewReader(greeting).ReadString('\n'))(b))
	return newClient(words[len(words)-1]), func() cost {
		peak := peakMB(command)
		check(b, command.Process.Signal(os.Interrupt))
		check(b, command.Wait())
		check(b, log.Close())
		return cost{cpu: processorTime(command), peakMB: peak}
	}
}
