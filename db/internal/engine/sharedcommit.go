package engine

import (
	"context"
	"fmt"
	"slices"
	"sync"
)

// Waiting for the disk is half of what a posting costs SQLite, so writes that are waiting at the same time
// share one commit. Each joins a queue. Whichever gets the writer's turn runs its own work and then that
// of the others in the queue, each behind a savepoint, commits once, and tells them all how they fared.

// mostInOneCommit bounds how long the first write waits for the rest.
const mostInOneCommit = 16

// queuedWrite is a write that may share its commit.
type queuedWrite struct {
	ctx     context.Context
	fn      func(*Tx) error
	outcome chan error
	watched *openWrite
}

type commitQueue struct {
	mu     sync.Mutex
	writes []*queuedWrite
}

func (q *commitQueue) add(w *queuedWrite) {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.writes = append(q.writes, w)
}

// remove reports false if another goroutine has taken the write already, and so will run it.
func (q *commitQueue) remove(w *queuedWrite) bool {
	q.mu.Lock()
	defer q.mu.Unlock()
	at := slices.Index(q.writes, w)
	if at >= 0 {
		q.writes = slices.Delete(q.writes, at, at+1)
	}
	return at >= 0
}

// takeFirst gives nil if the queue is empty.
func (q *commitQueue) takeFirst() *queuedWrite {
	q.mu.Lock()
	defer q.mu.Unlock()
	if len(q.writes) == 0 {
		return nil
	}
	first := q.writes[0]
	q.writes = slices.Delete(q.writes, 0, 1)
	return first
}

// WriteSharingCommit is Write for short work, which may run on another goroutine. It still sees the
// work of those before it, fails alone, and is answered only when its commit is on the disk.
func (d *DB) WriteSharingCommit(ctx context.Context, fn func(*Tx) error) (err error) {
	if d.postgres {
		return d.Write(ctx, fn)
	}
	d.writers.Add(1)
	defer d.writers.Add(-1)
	own := &queuedWrite{ctx: ctx, fn: fn, outcome: make(chan error, 1), watched: d.writes.add()}
	defer func() { own.watched.ends(err) }()
	d.commitQueue.add(own)

	select {
	case err := <-own.outcome:
		return err
	case d.turns <- struct{}{}:
		stillOurs := d.commitQueue.remove(own)
		if stillOurs {
			d.commitWithQueue(own)
		}
		<-d.turns
	case <-ctx.Done():
		stillOurs := d.commitQueue.remove(own)
		if stillOurs {
			return busyIfLate(ctx.Err())
		}
	}
	return <-own.outcome
}

// commitWithQueue runs one write and then those that are waiting, and answers them all.
func (d *DB) commitWithQueue(first *queuedWrite) {
	writes := []*queuedWrite{first}
	outcomes := make([]error, mostInOneCommit)
	// Once it has begun, the first write's caller may go away without taking the others' work along.
	shared := d.newTx(context.WithoutCancel(first.ctx))
	shared.beginCtx = first.ctx
	lost := d.writeSQLite(shared, first.watched, func(shared *Tx) error {
		// With nothing before it to keep, the first needs no savepoint.
		if err := first.run(shared); err != nil {
			return err
		}
		for len(writes) < mostInOneCommit {
			next := d.commitQueue.takeFirst()
			if next == nil {
				break
			}
			writes = append(writes, next)
			outcome, err := next.runBehindSavepoint(shared)
			if err != nil {
				return err
			}
			outcomes[len(writes)-1] = outcome
		}
		return nil
	})
	for i, w := range writes {
		if lost != nil {
			outcomes[i] = lost
		}
		w.outcome <- outcomes[i]
	}
}

// runBehindSavepoint gives the write's own outcome, and an error if the whole transaction is lost.
func (w *queuedWrite) runBehindSavepoint(shared *Tx) (outcome, err error) {
	if _, err := shared.write("SAVEPOINT queued_write"); err != nil {
		return nil, err
	}
	outcome = w.run(shared)
	if outcome != nil {
		// This fails if the fault, such as a full disk, has undone the whole transaction.
		if _, err := shared.write("ROLLBACK TO queued_write"); err != nil {
			return nil, fmt.Errorf("undoing a write that failed (%s): %w", outcome.Error(), err)
		}
	}
	_, err = shared.write("RELEASE queued_write")
	return outcome, err
}

// run gives the write a Tx of its own, so that its context and its failure are not the others'.
func (w *queuedWrite) run(shared *Tx) (err error) {
	defer func() {
		if failure := recover(); failure != nil {
			err = PanicError(failure)
		}
	}()
	w.watched.works()
	tx := shared.db.newTx(w.ctx)
	tx.conn = shared.conn
	if err := w.fn(tx); err != nil {
		return err
	}
	return tx.check()
}
