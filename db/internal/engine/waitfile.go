package engine

import (
	"os"
	"time"
)

// waitFile is the path of an empty file by which a process tells others that it is waiting to write to SQLite.
// SQLite's own wait only tries now and then, and would seldom find an import between two transactions.
// A file that cannot be written, or is left by a crash, costs only fairness.
type waitFile string

// touchEvery is how often a waiting process renews the file, which is how it is told from one left by a crash.
const touchEvery = 250 * time.Millisecond

// announce makes the file if a wait lasts more than a moment, and keeps it fresh until stop is called.
func (f waitFile) announce() (stop func()) {
	stopping, removed := make(chan struct{}), make(chan struct{})
	timer := time.AfterFunc(2*time.Millisecond, func() {
		defer close(removed)
		defer func() { _ = os.Remove(string(f)) }()
		for {
			_ = os.WriteFile(string(f), nil, 0o600)
			select {
			case <-stopping:
				return
			case <-time.After(touchEvery):
			}
		}
	})
	return func() {
		neverFired := timer.Stop()
		if !neverFired {
			close(stopping)
			<-removed
		}
	}
}

func (f waitFile) isAnnounced() bool {
	file, err := os.Stat(string(f))
	return err == nil && time.Since(file.ModTime()).Abs() < 4*touchEvery
}

// letOthersIn pauses while another process waits, but no longer than SQLite may sleep between two of its tries.
func (f waitFile) letOthersIn() {
	until := time.Now().Add(120 * time.Millisecond)
	for f.isAnnounced() && time.Now().Before(until) {
		time.Sleep(time.Millisecond)
	}
}
