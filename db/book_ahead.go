package db

import (
	"context"

	"meterbook/internal/billing"
	"meterbook/internal/rental"
)

// BookQueue gives a write transaction several books in turn. On SQLite it loads them on a second
// core while the earlier ones are saved. That is safe because nobody else can commit while the
// transaction is open, so a reader sees what it sees, but for the rows of those earlier books.
type BookQueue struct {
	tx    *Tx
	wants []Want
	now   rental.Time
	actor rental.Actor
	// ahead is nil on PostgreSQL, where loading a book must lock its rows.
	ahead   chan *billing.Book
	stop    context.CancelFunc
	reached int
	// taken marks the contracts and meters given out, whose ids never clash.
	taken map[rental.ID]bool
}

// QueueBooks starts loading, in a transaction that has saved no book yet. The books may take readings
// and charges, but send no unit out. Save each before taking the next, and Close the queue.
func (tx *Tx) QueueBooks(wants []Want, now rental.Time, actor rental.Actor) *BookQueue {
	ctx, stop := context.WithCancel(tx.ctx)
	q := &BookQueue{tx: tx, wants: wants, now: now, actor: actor, stop: stop, taken: map[rental.ID]bool{}}
	if tx.postgres || len(wants) < 2 {
		return q
	}
	q.ahead = make(chan *billing.Book, 1)
	go func() {
		defer close(q.ahead)
		// If this fails, even by a panic, Lock loads the books itself and meets any fault that lasts.
		defer func() { _ = recover() }()
		_ = tx.db.Read(context.WithoutCancel(ctx), func(reader *Tx) error {
			for _, want := range wants[1:] {
				book, err := reader.LockBook(want, now, actor)
				if err != nil {
					return err
				}
				select {
				case q.ahead <- book:
				case <-ctx.Done():
					return nil
				}
			}
			return nil
		})
	}()
	return q
}

// Lock gives book i. Ask for them in order; asking for one again loads it afresh.
func (q *BookQueue) Lock(i int) (book *billing.Book, err error) {
	if q.ahead != nil && i > q.reached {
		book, q.reached = <-q.ahead, i
	}
	if book == nil || q.overlaps(book) {
		book, err = q.tx.LockBook(q.wants[i], q.now, q.actor)
	} else {
		err = q.tx.get(&book.Counters, "SELECT last_row, last_contract, last_invoice FROM counters")
	}
	if err != nil {
		return nil, err
	}
	for id := range book.Contracts {
		q.taken[id] = true
	}
	for id := range book.Meters {
		q.taken[id] = true
	}
	return book, nil
}

func (q *BookQueue) overlaps(book *billing.Book) bool {
	for id := range book.Contracts {
		if q.taken[id] {
			return true
		}
	}
	for id := range book.Meters {
		if q.taken[id] {
			return true
		}
	}
	return false
}

// Close stops the loading and waits for it.
func (q *BookQueue) Close() {
	q.stop()
	for q.ahead != nil {
		if _, open := <-q.ahead; !open {
			return
		}
	}
}
