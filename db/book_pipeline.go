package db

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync/atomic"

	"meterbook/db/internal/books"
	"meterbook/internal/access"
	"meterbook/internal/billing"
	"meterbook/internal/rental"
)

// Pipeline does long work, such as a billing run or an import, on two cores. The work comes in steps of one
// book each. While the transaction writes one step's book, a reader on another connection loads and prices the next.
//
// The reader cannot see what the transaction has written. That is safe because the ledger is locked, so the
// earlier steps' rows are all that it can miss. A step whose book shares a contract, unit or meter with an
// earlier one is therefore done again, by the transaction itself.
type Pipeline struct {
	tx    *Tx
	now   rental.Time
	actor access.Actor
	// counters are as the latest book left them.
	counters *billing.Counters
	// touched has the contracts, units and meters of the books so far.
	touched map[rental.ID]bool
	// givesWay is set if the work is to end early when another writer is waiting.
	givesWay bool
	// stopping lets the steps in hand end, and starts no more.
	stopping atomic.Bool
}

// PipelineStep does step i on a book from load, which it may call again to start afresh. The book may take
// readings and charges, but send no unit out.
//
// A step may run on another goroutine, and may be run twice. So it reads only through the reader, and
// leaves all other effects to afterSave, which runs once, in the transaction, when its book is written.
type PipelineStep func(i int, reader *Tx, load BookLoader) (book *billing.Book, afterSave func() error, err error)

// BookLoader gives a step its book.
type BookLoader func(Want) (*billing.Book, error)

// StartPipeline locks the ledger, in a transaction that has not changed it yet.
func (tx *Tx) StartPipeline(now rental.Time, actor access.Actor) (*Pipeline, error) {
	if err := tx.sql.LockLedgerForLongWork(); err != nil {
		return nil, fmt.Errorf("waiting for the ledger: %w", err)
	}
	return &Pipeline{tx: tx, now: now, actor: actor, touched: map[rental.ID]bool{}}, nil
}

// RunSome runs the first step, and those after it until another writer is waiting. It gives the number
// that are done, which after a failure is the index of the step at fault.
func (p *Pipeline) RunSome(steps int, step PipelineStep) (done int, err error) {
	p.givesWay = true
	return p.RunAll(steps, step)
}

// RunAll keeps every other writer waiting to the end.
func (p *Pipeline) RunAll(steps int, step PipelineStep) (done int, err error) {
	for done < steps && !p.stopping.Load() {
		if steps-done > 1 {
			done, err = p.runWithReader(done, steps, step)
			if !errors.Is(err, errOverlap) {
				return done, err
			}
		}
		// This is the last step, or one whose rows the reader cannot see.
		if err := p.save(p.prepare(p.tx, done, step)); err != nil {
			return done, err
		}
		done++
	}
	return done, nil
}

// preparedStep is a step that is ready to be saved, or has failed.
type preparedStep struct {
	mail      postedMail
	changes   *books.Changes
	afterSave func() error
	err       error
}

var errOverlap = errors.New("the book has rows of an earlier one")

// runWithReader saves the steps that a reader prepares, until that stops.
func (p *Pipeline) runWithReader(first, steps int, step PipelineStep) (done int, err error) {
	ready := make(chan preparedStep, 1)
	var readerErr error
	go func() {
		defer close(ready)
		readerErr = p.tx.db.Read(p.tx.Context(), func(reader *Tx) error {
			if err := reader.sql.PreferIndexes(); err != nil {
				return err
			}
			for i := first; i < steps; i++ {
				prepared := p.prepare(reader, i, step)
				ready <- prepared
				p.giveWayIf(p.tx.db.sql.HasSeveralWriters())
				if prepared.err != nil || p.stopping.Load() {
					break
				}
			}
			return nil
		})
	}()

	done = first
	for prepared := range ready {
		if err != nil {
			continue // until the reader ends, since it shares the pipeline's state
		}
		err = p.save(prepared)
		if err == nil {
			done++
		} else if !errors.Is(err, errOverlap) {
			p.stopping.Store(true)
		}
	}
	return done, cmp.Or(err, readerErr)
}

func (p *Pipeline) giveWayIf(writerWaits bool) {
	if writerWaits && p.givesWay {
		p.stopping.Store(true)
	}
}

// prepare runs a step on the reader, or on the pipeline's own transaction.
func (p *Pipeline) prepare(from *Tx, i int, step PipelineStep) (prepared preparedStep) {
	defer AsError(&prepared.err)
	book, afterSave, err := step(i, from, func(want Want) (*billing.Book, error) { return p.load(from, want) })
	if err != nil {
		return preparedStep{err: err}
	}
	p.counters = &book.Counters
	for _, id := range rootIDs(book) {
		p.touched[id] = true
	}
	changes, err := from.changesOf(book)
	return preparedStep{changes: changes, mail: postedMailOf(book), afterSave: afterSave, err: err}
}

func (p *Pipeline) load(from *Tx, want Want) (*billing.Book, error) {
	book, err := from.loadBookToSave(want, p.now, p.actor)
	if err != nil {
		return nil, err
	}
	overlaps := slices.ContainsFunc(rootIDs(book), func(id rental.ID) bool { return p.touched[id] })
	if overlaps && from != p.tx {
		return nil, errOverlap
	}
	if p.counters != nil {
		book.Counters = *p.counters
	}
	return book, nil
}

// rootIDs gives the rows that all others in a book hang on. Their ids come from one counter, and so never clash.
func rootIDs(b *billing.Book) []rental.ID {
	ids := slices.Collect(maps.Keys(b.Contracts))
	ids = slices.AppendSeq(ids, maps.Keys(b.Equipment))
	return slices.AppendSeq(ids, maps.Keys(b.Meters))
}

// save also looks for another writer that is waiting, in any process.
func (p *Pipeline) save(prepared preparedStep) (err error) {
	defer AsError(&err)
	if prepared.err != nil {
		return prepared.err
	}
	if err := prepared.changes.Write(p.tx.sql); err != nil {
		return err
	}
	if err := prepared.mail.queue(p.tx); err != nil {
		return err
	}
	if err := prepared.afterSave(); err != nil {
		return err
	}
	writerWaits, err := p.tx.sql.KeepsAWriterWaiting()
	p.giveWayIf(writerWaits)
	return err
}
