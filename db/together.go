package db

import (
	"context"
	"fmt"
	"slices"
)

// mostTogether bounds how long the first of a group waits for the rest.
const mostTogether = 16

// member is a write that may share its commit.
type member struct {
	ctx  context.Context
	fn   func(*Tx) error
	done chan error
}

// WriteTogether is Write for short work, which may run on another goroutine. Committing is half of what a
// posting costs SQLite, so there those who wait for their turn together share one commit. Each still
// sees the work of those before it, fails alone, and is answered only when that commit is on the disk.
func (d *DB) WriteTogether(ctx context.Context, fn func(*Tx) error) error {
	if d.postgres {
		return d.Write(ctx, fn)
	}
	d.writers.Add(1)
	defer d.writers.Add(-1)
	own := &member{ctx, fn, make(chan error, 1)}
	d.groupMu.Lock()
	d.group = append(d.group, own)
	d.groupMu.Unlock()

	select {
	case err := <-own.done:
		return err
	case d.turns <- struct{}{}:
		if d.leaveGroup(own) {
			d.lead(own)
		}
		<-d.turns
	case <-ctx.Done():
		if d.leaveGroup(own) {
			return ctx.Err()
		}
	}
	return <-own.done
}

// leaveGroup reports false if a leader has taken the member already.
func (d *DB) leaveGroup(m *member) bool {
	d.groupMu.Lock()
	defer d.groupMu.Unlock()
	at := slices.Index(d.group, m)
	if at >= 0 {
		d.group = slices.Delete(d.group, at, at+1)
	}
	return at >= 0
}

func (d *DB) nextMember() (m *member) {
	d.groupMu.Lock()
	defer d.groupMu.Unlock()
	if len(d.group) > 0 {
		m = d.group[0]
		d.group = slices.Delete(d.group, 0, 1)
	}
	return m
}

// lead runs its own write and then those that are waiting, and answers them all.
func (d *DB) lead(own *member) {
	members, outcomes := []*member{own}, make([]error, mostTogether)
	// The leader's caller may go away without taking the others' work along.
	lasting := context.WithoutCancel(own.ctx)
	failed := (&Tx{ctx: lasting, running: lasting, db: d}).runImmediate(func(shared *Tx) error {
		// With nothing before it to keep, the first needs no savepoint.
		if err := own.run(shared); err != nil {
			return err
		}
		for len(members) < mostTogether {
			next := d.nextMember()
			if next == nil {
				break
			}
			at := len(members)
			members = append(members, next)
			if err := shared.steer("SAVEPOINT member"); err != nil {
				return err
			}
			if outcomes[at] = next.run(shared); outcomes[at] != nil {
				// This fails if the fault, such as a full disk, has undone the whole transaction.
				if err := shared.steer("ROLLBACK TO member"); err != nil {
					return fmt.Errorf("undoing a write that failed (%s): %w", outcomes[at].Error(), err)
				}
			}
			if err := shared.steer("RELEASE member"); err != nil {
				return err
			}
		}
		return nil
	})
	for i, m := range members {
		if failed != nil {
			outcomes[i] = failed
		}
		m.done <- outcomes[i]
	}
}

func (m *member) run(shared *Tx) (err error) {
	defer AsError(&err)
	tx := &Tx{ctx: m.ctx, running: context.WithoutCancel(m.ctx), conn: shared.conn, db: shared.db}
	if err := m.fn(tx); err != nil {
		return err
	}
	return tx.send()
}
