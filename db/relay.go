package db

import (
	"context"
	"errors"
	"maps"
	"slices"

	"meterbook/internal/billing"
	"meterbook/internal/rental"
)

// Relay does long work on two cores: while the transaction writes one book, a reader loads and works out
// the next. That is safe because nobody else can commit to the ledger meanwhile, so the reader sees
// what the transaction sees, but for the rows of the earlier books.
type Relay struct {
	tx    *Tx
	now   rental.Time
	actor rental.Actor
	// counters are as the latest book left them, and taken are the keys of those so far.
	counters *billing.Counters
	taken    map[rental.ID]bool
}

// Leg does one part of the work on a book from load, which it may call again to start afresh. The book
// may take readings and charges, but send no unit out. The leg runs on another goroutine, reads only
// through the reader and may be run twice. So it leaves all else to then, which follows the book's saving.
type Leg func(i int, reader *Tx, load func(Want) (*billing.Book, error)) (book *billing.Book, then func() error, err error)

// StartRelay locks the ledger, in a transaction that has not changed it yet.
func (tx *Tx) StartRelay(now rental.Time, actor rental.Actor) (*Relay, error) {
	if tx.postgres {
		// Relays queue apart, so that a clerk waits for one at most, and none gives way to another.
		tx.later(`SELECT pg_advisory_xact_lock(` + relayLock + `)`)
	}
	tx.lockLedger()
	return &Relay{tx: tx, now: now, actor: actor, taken: map[rental.ID]bool{}}, tx.send()
}

// RunSome runs the first leg, and those after it until another writer is waiting. After a failure,
// done is the leg at fault.
func (r *Relay) RunSome(legs int, leg Leg) (done int, err error) { return r.run(legs, leg, true) }

// RunAll keeps every other writer waiting to the end.
func (r *Relay) RunAll(legs int, leg Leg) (done int, err error) { return r.run(legs, leg, false) }

// baton is a leg's outcome.
type baton struct {
	book closedBook
	then func() error
	err  error
}

var errOverlap = errors.New("the book has rows of an earlier one")

func (r *Relay) run(legs int, leg Leg, givesWay bool) (done int, err error) {
	for waited := false; done < legs && !(waited && givesWay); {
		// The reader stops at a leg that it cannot see the rows of. That one, or a last one, is done here.
		if legs-done > 1 {
			if done, waited, err = r.runAhead(done, legs, leg, givesWay); !errors.Is(err, errOverlap) {
				return done, err
			}
			if waited && givesWay {
				return done, nil
			}
		}
		if waited, err = r.save(r.work(r.tx, done, leg)); err != nil {
			return done, err
		}
		done++
	}
	return done, nil
}

// runAhead saves the legs that a reader works out, until that stops.
func (r *Relay) runAhead(done, legs int, leg Leg, givesWay bool) (_ int, waited bool, err error) {
	batons, first := make(chan baton, 1), done
	// Once this is cancelled the reader starts no more legs. Cancelling its queries would cost a connection.
	more, enough := context.WithCancel(r.tx.ctx)
	var unread error
	go func() {
		defer close(batons)
		unread = r.tx.db.Read(r.tx.ctx, func(reader *Tx) error {
			for i := first; i < legs && (i == first || more.Err() == nil && !(givesWay && r.tx.db.writers.Load() > 1)); i++ {
				b := r.work(reader, i, leg)
				if batons <- b; b.err != nil {
					return b.err
				}
			}
			return nil
		})
	}()
	defer func() {
		enough()
		for range batons { //nolint:revive // the reader must be gone before its state is touched
		}
	}()
	for b := range batons {
		wanted, err := r.save(b)
		if err != nil {
			return done, waited, err
		}
		if done++; wanted && givesWay {
			waited = true
			enough()
		}
	}
	return done, waited, unread
}

func (r *Relay) work(from *Tx, i int, leg Leg) (b baton) {
	defer AsError(&b.err)
	book, then, err := leg(i, from, func(want Want) (*billing.Book, error) {
		book, err := from.bookToSave(want, r.now, r.actor)
		switch {
		case err != nil:
			return nil, err
		case from != r.tx && slices.ContainsFunc(keysOf(book), func(id rental.ID) bool { return r.taken[id] }):
			return nil, errOverlap
		case r.counters != nil:
			book.Counters = *r.counters
		}
		return book, nil
	})
	if err != nil {
		return baton{err: err}
	}
	r.counters = &book.Counters
	for _, id := range keysOf(book) {
		r.taken[id] = true
	}
	return baton{book: closeBook(book), then: then}
}

// keysOf gives the rows that all others in a book hang on. Their ids come from one counter, and so never clash.
func keysOf(b *billing.Book) []rental.ID {
	return slices.AppendSeq(slices.AppendSeq(slices.Collect(maps.Keys(b.Contracts)), maps.Keys(b.Equipment)), maps.Keys(b.Meters))
}

// save also reports whether another writer is waiting, in any process.
func (r *Relay) save(b baton) (waiting bool, err error) {
	if b.err != nil {
		return false, b.err
	}
	if err := r.tx.writeBook(b.book); err != nil {
		return false, err
	}
	if err := b.then(); err != nil {
		return false, err
	}
	if r.tx.postgres {
		ask(r.tx, `SELECT pid FROM pg_locks WHERE locktype = 'advisory' AND NOT granted AND objid::bigint = `+ledgerLock+`
			AND database = (SELECT oid FROM pg_database WHERE datname = current_database())`, nil, func(*idRow) { waiting = true })
	} else {
		waiting = r.tx.db.bell.ringing()
	}
	err = r.tx.send()
	return waiting || r.tx.db.writers.Load() > 1, err
}
