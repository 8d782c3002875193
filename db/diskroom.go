package db

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"sync"
	"sync/atomic"
	"time"

	"meterbook/db/internal/engine"
)

const (
	// neededRoom is enough for some dozens of postings.
	neededRoom = 1 << 20
	// probeEvery keeps health checks, which anyone may ask for, from wearing the disk.
	probeEvery = time.Second
	// failureLasts lets a server that a load balancer has set aside, and that so gets no writes, come back.
	failureLasts = time.Minute
)

// diskRoom knows of a full disk in two ways: a write has just failed for it, or a trial file beside SQLite's does not fit.
type diskRoom struct {
	// path is that of the SQLite file. It is empty for PostgreSQL, whose disk we cannot see.
	path string
	// failure is the last write's, if a full disk caused it.
	failure atomic.Pointer[failedWrite]

	mu       sync.Mutex
	probedAt time.Time
	probed   error
}

type failedWrite struct {
	at  time.Time
	err error
}

// note learns from a write's outcome, and gives it back.
func (r *diskRoom) note(outcome error) error {
	if outcome == nil {
		r.failure.Store(nil)
	} else if engine.IsDiskFull(outcome) {
		r.failure.Store(&failedWrite{at: time.Now(), err: outcome})
	}
	return outcome
}

// CheckDiskRoom fails while the database's disk is full. Reading goes on working then, so Ping does not tell.
func (d *DB) CheckDiskRoom() error {
	r := &d.room
	if err := r.probe(); err != nil {
		return fmt.Errorf("writing 1 MB to the database's folder, as a trial: %w", err)
	}
	if failure := r.failure.Load(); failure != nil && time.Since(failure.at) < failureLasts {
		return fmt.Errorf("the last write found the database's disk full: %w", failure.err)
	}
	return nil
}

// probe tries a real write, which unlike a count of free blocks also meets quotas.
func (r *diskRoom) probe() error {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.path != "" && time.Since(r.probedAt) >= probeEvery {
		wasFull := r.probed != nil
		r.probed = writeTrialFile(r.path)
		if wasFull && r.probed == nil { // room has been made
			r.failure.Store(nil)
		}
		r.probedAt = time.Now()
	}
	return r.probed
}

func writeTrialFile(database string) error {
	file, err := os.CreateTemp(filepath.Dir(database), filepath.Base(database)+"-room-")
	if err != nil {
		return err
	}
	removed := os.Remove(file.Name()) == nil // so that a kill leaves nothing; Windows allows it only later
	// Zeros would take no room on a disk that compresses.
	_, err = io.CopyN(file, rand.Reader, neededRoom)
	err = errors.Join(err, file.Close())
	if !removed {
		err = errors.Join(err, os.Remove(file.Name()))
	}
	return err
}
