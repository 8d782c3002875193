package db

import (
	"os"
	"time"
)

// doorbell is the path of an empty file that says that a process is waiting to write to SQLite.
// SQLite's own wait only tries now and then, and would seldom find an import between two transactions.
// A bell that cannot be written or is left by a crash costs only fairness.
type doorbell string

const ringEvery = 250 * time.Millisecond

// ring starts if a wait lasts more than a moment, and goes on until it is stopped.
func (b doorbell) ring() (stop func()) {
	in, silent := make(chan struct{}), make(chan struct{})
	later := time.AfterFunc(2*time.Millisecond, func() {
		defer close(silent)
		defer func() { _ = os.Remove(string(b)) }()
		for {
			_ = os.WriteFile(string(b), nil, 0o600)
			select {
			case <-in:
				return
			case <-time.After(ringEvery):
			}
		}
	})
	return func() {
		if !later.Stop() {
			close(in)
			<-silent
		}
	}
}

func (b doorbell) ringing() bool {
	file, err := os.Stat(string(b))
	return err == nil && time.Since(file.ModTime()).Abs() < 4*ringEvery
}

// letIn waits for as long as SQLite may sleep between two tries.
func (b doorbell) letIn() {
	for until := time.Now().Add(120 * time.Millisecond); b.ringing() && time.Now().Before(until); {
		time.Sleep(time.Millisecond)
	}
}
