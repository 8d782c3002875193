package engine

import (
	"context"
	"errors"
	"log/slog"
	"sync"
	"sync/atomic"
	"time"
)

// ErrBusy is the failure of a write that ran out of time while others had the ledger. It changed nothing.
var ErrBusy = errors.New("the ledger is busy")

const (
	watchEvery = time.Second
	// longWait is well beyond what a billing run or an import makes a clerk wait.
	longWait = 2 * time.Second
)

// Waits tells how this process's writes are faring for the ledger.
type Waits struct {
	// Waiting counts those that wait now, and Longest is the wait of the first.
	Waiting int
	Longest time.Duration
	// Total adds up all the waits that have ended. GivenUp counts those that ended in ErrBusy.
	Total   time.Duration
	GivenUp int64
}

// Long reports whether the wait is more than ordinary work explains.
func (w Waits) Long() bool { return w.Longest >= longWait }

// writeWatch keeps the times of the writes in progress.
type writeWatch struct {
	mu      sync.Mutex
	open    map[*openWrite]struct{}
	total   time.Duration
	givenUp int64

	log  atomic.Pointer[slog.Logger]
	stop context.CancelFunc
}

// openWrite is one write, from its asking for a turn to its end.
type openWrite struct {
	watch *writeWatch
	began time.Time
	// waitingSince is zero while it is at work.
	waitingSince time.Time
}

func (w *writeWatch) add() *openWrite {
	w.mu.Lock()
	defer w.mu.Unlock()
	now := time.Now()
	write := &openWrite{watch: w, began: now, waitingSince: now}
	w.open[write] = struct{}{}
	return write
}

func (o *openWrite) waits() {
	o.watch.mu.Lock()
	defer o.watch.mu.Unlock()
	o.waitingSince = time.Now()
}

func (o *openWrite) works() {
	o.watch.mu.Lock()
	defer o.watch.mu.Unlock()
	if !o.waitingSince.IsZero() {
		o.watch.total += time.Since(o.waitingSince)
		o.waitingSince = time.Time{}
	}
}

func (o *openWrite) ends(outcome error) {
	o.works()
	o.watch.mu.Lock()
	defer o.watch.mu.Unlock()
	delete(o.watch.open, o)
	if errors.Is(outcome, ErrBusy) {
		o.watch.givenUp++
	}
}

// look also gives the age of the oldest write, whether it waits or works.
func (w *writeWatch) look() (waits Waits, oldest time.Duration) {
	w.mu.Lock()
	defer w.mu.Unlock()
	waits = Waits{Total: w.total, GivenUp: w.givenUp}
	for write := range w.open {
		oldest = max(oldest, time.Since(write.began))
		if !write.waitingSince.IsZero() {
			waits.Waiting++
			waits.Longest = max(waits.Longest, time.Since(write.waitingSince))
		}
	}
	return waits, oldest
}

// Waits costs no query.
func (d *DB) Waits() Waits {
	waits, _ := d.writes.look()
	return waits
}

// SetLog names the log that is told of long waits and stalled processes.
func (d *DB) SetLog(log *slog.Logger) { d.writes.log.Store(log) }

func (d *DB) startWatching() {
	ctx, stop := context.WithCancel(context.Background())
	d.writes.open, d.writes.stop = map[*openWrite]struct{}{}, stop
	d.SetLog(slog.New(slog.DiscardHandler))
	go d.watch(ctx)
}

// watch runs until the database is closed. It sends nothing to the database while writes are quick.
func (d *DB) watch(ctx context.Context) {
	const remindEvery = 30 * time.Second
	ticks := time.NewTicker(watchEvery)
	defer ticks.Stop()
	var toldAt time.Time
	for {
		select {
		case <-ticks.C:
		case <-ctx.Done():
			return
		}
		waits, oldest := d.writes.look()
		if waits.Long() && time.Since(toldAt) > remindEvery {
			toldAt = time.Now()
			d.writes.log.Load().WarnContext(ctx, "the ledger is busy: writes are waiting",
				"waiting", waits.Waiting, "longestSeconds", int(waits.Longest.Seconds()))
		}
		if d.postgres && oldest >= watchEvery/2 {
			d.signalAndEndStalled(ctx)
		}
	}
}

// busyIfLate is for the failure of a wait. A caller that has gone away was not kept waiting too long.
func busyIfLate(err error) error {
	if errors.Is(err, context.DeadlineExceeded) {
		return errors.Join(ErrBusy, err)
	}
	return err
}
