package db

import (
	"cmp"
	"errors"
	"maps"
	"slices"
	"sync/atomic"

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
	givesWay bool
	// stopping lets the legs in hand end, and starts no more.
	stopping atomic.Bool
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
func (r *Relay) RunSome(legs int, leg Leg) (done int, err error) {
	r.givesWay = true
	return r.RunAll(legs, leg)
}

// RunAll keeps every other writer waiting to the end.
func (r *Relay) RunAll(legs int, leg Leg) (done int, err error) {
	for done < legs && !r.stopping.Load() {
		if legs-done > 1 {
			if done, err = r.runAhead(done, legs, leg); !errors.Is(err, errOverlap) {
				return done, err
			}
		}
		// This is a last leg, or one that the reader cannot see the rows of.
		if err := r.save(r.work(r.tx, done, leg)); err != nil {
			return done, err
		}
		done++
	}
	return done, nil
}

// baton is a leg's outcome.
type baton struct {
	book closedBook
	then func() error
	err  error
}

var errOverlap = errors.New("the book has rows of an earlier one")

// runAhead saves the legs that a reader works out, until that stops.
func (r *Relay) runAhead(first, legs int, leg Leg) (done int, err error) {
	batons := make(chan baton, 1)
	var unread error
	go func() {
		defer close(batons)
		unread = r.tx.db.Read(r.tx.ctx, func(reader *Tx) error {
			for i := first; i < legs; i++ {
				b := r.work(reader, i, leg)
				batons <- b
				if r.giveWayIf(r.tx.db.writers.Load() > 1); b.err != nil || r.stopping.Load() {
					break
				}
			}
			return nil
		})
	}()
	// After a failure too it waits for the reader, which shares the relay's state.
	done = first
	for b := range batons {
		if err != nil {
			continue
		}
		if err = r.save(b); err == nil {
			done++
		} else if !errors.Is(err, errOverlap) {
			r.stopping.Store(true)
		}
	}
	return done, cmp.Or(err, unread)
}

func (r *Relay) giveWayIf(waiting bool) {
	if waiting && r.givesWay {
		r.stopping.Store(true)
	}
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

// save also looks for another writer that is waiting, in any process.
func (r *Relay) save(b baton) (err error) {
	defer AsError(&err)
	if b.err != nil {
		return b.err
	}
	if err := r.tx.writeBook(b.book); err != nil {
		return err
	}
	if err := b.then(); err != nil {
		return err
	}
	if r.tx.postgres {
		r.tx.ask(question(`SELECT pid FROM pg_locks WHERE locktype = 'advisory' AND NOT granted AND objid::bigint = `+ledgerLock+`
			AND database = (SELECT oid FROM pg_database WHERE datname = current_database())`, func(*idRow) { r.giveWayIf(true) }))
	} else {
		r.giveWayIf(r.tx.db.bell.ringing())
	}
	err = r.tx.send()
	r.giveWayIf(r.tx.db.writers.Load() > 1)
	return err
}
