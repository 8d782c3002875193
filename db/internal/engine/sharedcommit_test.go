package engine

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"strings"
	"sync"
	"testing"

	"meterbook/internal/testing/dbtest"
)

// together makes the writes one group, in order, and gives their outcomes and the ids stored.
func together(t *testing.T, d *DB, writes ...func(tx *Tx, cancel func()) error) (outcomes []error, stored string) {
	outcomes = make([]error, len(writes))
	var members sync.WaitGroup
	started := make(chan struct{})
	waiting := func() int {
		d.commitQueue.mu.Lock()
		defer d.commitQueue.mu.Unlock()
		return len(d.commitQueue.writes)
	}
	for i, write := range writes {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		members.Go(func() {
			outcomes[i] = d.WriteSharingCommit(ctx, func(tx *Tx) error {
				if i == 0 {
					for started <- struct{}{}; waiting() < len(writes)-1; {
						runtime.Gosched()
					}
					<-started
				}
				return write(tx, cancel)
			})
		})
		if i == 0 {
			<-started
		}
		for waiting() < i {
			runtime.Gosched()
		}
	}
	close(started)
	members.Wait()
	return outcomes, samplesIn(t, d)
}

func samplesIn(t *testing.T, d *DB) string {
	var ids []int
	if err := d.Read(t.Context(), func(tx *Tx) error { return tx.Select(&ids, `SELECT id FROM samples ORDER BY id`) }); err != nil {
		t.Error(err)
	}
	return fmt.Sprint(ids)
}

// adding stores a sample, and then does more.
func adding(id int, more func(tx *Tx, cancel func()) error) func(*Tx, func()) error {
	return func(tx *Tx, cancel func()) error {
		if err := tx.Exec(`INSERT INTO samples (id) VALUES ($1)`, id); err != nil || more == nil {
			return err
		}
		return more(tx, cancel)
	}
}

func wantOutcomes(t *testing.T, outcomes []error, wants ...string) {
	t.Helper()
	for i, want := range wants {
		if !strings.Contains(fmt.Sprint(outcomes[i]), want) {
			t.Errorf("write %d gave %v, want %s", i, outcomes[i], want)
		}
	}
}

func TestWritesThatShareACommitFailAlone(t *testing.T) {
	d := openWithSamples(t, dbtest.SQLite(t))
	var leaderLeaves func()
	outcomes, stored := together(t, d,
		adding(1, func(_ *Tx, cancel func()) error { leaderLeaves = cancel; return nil }),
		adding(2, func(*Tx, func()) error { leaderLeaves(); return errors.New("refused") }),
		adding(3, func(*Tx, func()) error { panic("halfway") }),
		adding(4, func(_ *Tx, cancel func()) error { cancel(); return nil }),
		adding(5, func(tx *Tx, _ func()) error { _ = tx.Exec(`INSERT INTO samples (id) VALUES (1)`); return nil }),
		adding(6, func(*Tx, func()) error {
			if seen := samplesIn(t, d); seen != "[]" {
				return errors.New("committed apart: " + seen)
			}
			return nil
		}),
	)
	wantOutcomes(t, outcomes, "<nil>", "refused", "halfway", "canceled", "UNIQUE", "<nil>")
	if stored != "[1 6]" {
		t.Errorf("stored %s", stored)
	}
}

func TestAFailedLeaderLeavesTheOthersTheirTurn(t *testing.T) {
	d := openWithSamples(t, dbtest.SQLite(t))
	outcomes, stored := together(t, d, adding(1, func(*Tx, func()) error { return errors.New("refused") }), adding(2, nil), adding(3, nil))
	if wantOutcomes(t, outcomes, "refused", "<nil>", "<nil>"); stored != "[2 3]" {
		t.Errorf("stored %s", stored)
	}
}

func TestNobodyIsToldOfSuccessIfTheSharedCommitIsLost(t *testing.T) {
	for name, spoil := range map[string]func(*Tx, func()) error{
		// As SQLite does by itself when the disk is full.
		"rolled back": func(tx *Tx, _ func()) error { return errors.Join(tx.Exec(`ROLLBACK`), errors.New("full")) },
		"refused at the commit": func(tx *Tx, _ func()) error {
			return tx.Exec(`PRAGMA defer_foreign_keys = ON; INSERT INTO counters VALUES (99)`)
		},
	} {
		outcomes, stored := together(t, openWithSamples(t, dbtest.SQLite(t)), adding(1, nil), adding(2, nil), adding(3, spoil))
		if outcomes[0] == nil || outcomes[1] == nil || outcomes[2] == nil || stored != "[]" {
			t.Errorf("%s: %v, stored %s", name, outcomes, stored)
		}
	}
}
