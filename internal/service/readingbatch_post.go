package service

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"meterbook/db"
	"meterbook/internal/batch"
	"meterbook/internal/billing"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// A chunk of rows goes on one book. Some books share a commit, unless another writer is waiting.
const chunkRows, chunksPerTransaction = 400, 10

// Progress is told how many rows are done. It may be nil.
type Progress func(done, total int)

// batchProcessor checks or posts a batch's open rows, a few chunks a transaction. It works from rows that it
// has read, which hold only while the batch's version is the one that it last saw.
type batchProcessor struct {
	s           *Service
	batch       *rental.ReadingBatch
	company     *rental.Company
	progress    Progress
	done, total int
	// posted has the lines of the file that another batch has posted already, and that batch.
	posted map[batch.Source]rental.ID
	// versionsRead has the version at which each such batch was last read.
	versionsRead map[rental.ID]int64
}

var (
	errBatchChanged = refusal.New(refusal.WrongStatus, "batchId",
		"Someone else is changing or posting this batch. Look at it again in a moment.")
	errHeldBack = errors.New("rows are held back")
)

// postingMode is what is done with the good rows.
type postingMode int

const (
	checkOnly postingMode = iota
	postGood
	postAllOrNothing
)

func postingModeOf(post, allOrNothing bool) postingMode {
	switch {
	case post && allOrNothing:
		return postAllOrNothing
	case post:
		return postGood
	}
	return checkOnly
}

// processBatch takes the open rows that pass a filter, and starts over if someone else gets in between.
func (s *Service) processBatch(
	ctx context.Context, id rental.ID, filter db.RowFilter, mode postingMode, progress Progress,
) (*rental.ReadingBatch, error) {
	const attempts = 4
	filter.Statuses = batch.Open
	for attempt := 1; ; attempt++ {
		processor := &batchProcessor{s: s, progress: progress}
		err := processor.rematchAndProcess(ctx, id, filter, mode)
		if !errors.Is(err, errBatchChanged) || attempt == attempts {
			return processor.batch, err
		}
	}
}

func needBatch(b *rental.ReadingBatch, err error) (*rental.ReadingBatch, error) {
	if b == nil && err == nil {
		return nil, refusal.New(refusal.NotFound, "batchId", "There is no such batch. Look it up again.")
	}
	return b, err
}

// process takes rows as they are stored.
func (p *batchProcessor) process(ctx context.Context, source chunkSource, mode postingMode) error {
	switch mode {
	case postGood:
		return p.postGood(ctx, source)
	case postAllOrNothing:
		err := p.postAll(ctx, source)
		if !errors.Is(err, errHeldBack) {
			return err
		}
		// The reasons were rolled back with the rest, so checking must find them again.
		p.done = 0
	}
	return source.inGroups(func(group [][]*rental.BatchRow) (int, error) { return len(group), p.check(ctx, group) })
}

// postGood commits as it goes, and lets other writers in between.
func (p *batchProcessor) postGood(ctx context.Context, source chunkSource) error {
	err := source.inGroups(func(group [][]*rental.BatchRow) (done int, err error) {
		err = p.update(ctx, func(w *work, b *rental.ReadingBatch) error {
			pipeline, err := w.tx.StartPipeline(w.now, w.actor)
			if err != nil {
				return err
			}
			done, err = pipeline.RunSome(len(group), p.postingStep(w, b, group))
			return err
		})
		return done, err
	})
	if err != nil {
		return err
	}
	return p.update(ctx, func(w *work, b *rental.ReadingBatch) error {
		finishPosting(w, b)
		return nil
	})
}

// postAll is one transaction, which it rolls back with errHeldBack unless every row passes.
func (p *batchProcessor) postAll(ctx context.Context, source chunkSource) error {
	return p.update(ctx, func(w *work, b *rental.ReadingBatch) error {
		pipeline, err := w.tx.StartPipeline(w.now, w.actor)
		if err != nil {
			return err
		}
		err = source(func(chunks [][]*rental.BatchRow) error {
			_, err := pipeline.RunAll(len(chunks), p.postingStep(w, b, chunks))
			return err
		})
		if err != nil {
			return err
		}
		if b.Counts.HeldBack() > 0 {
			return errHeldBack
		}
		finishPosting(w, b)
		return nil
	})
}

// update is one transaction on the batch. It is audited only if it overrides warnings, since the action that began the work was.
func (p *batchProcessor) update(ctx context.Context, fn func(*work, *rental.ReadingBatch) error) error {
	var b *rental.ReadingBatch
	err := while("updating a batch", p.s.db.Write(ctx, func(tx *db.Tx) (err error) {
		w := &work{tx: tx, now: p.s.Now(), actor: ActorOf(ctx), subject: batchSubject(p.batch.ID)}
		b, err = needBatch(tx.LockBatch(p.batch.ID))
		if err != nil {
			return err
		}
		if b.Version != p.batch.Version {
			return errBatchChanged
		}
		if err := fn(w, b); err != nil {
			return err
		}
		if len(w.overrides) > 0 {
			if err := w.audit("readingBatchPost", []byte(`{"batchId":`+b.ID.String()+`}`)); err != nil {
				return err
			}
		}
		return tx.SaveBatch(b)
	}))
	if err == nil {
		p.batch = b
	}
	return err
}

func batchSubject(id rental.ID) string { return "batch " + id.String() }

func (p *batchProcessor) check(ctx context.Context, chunks [][]*rental.BatchRow) error {
	rows := slices.Concat(chunks...)
	var assessed []*rental.BatchRow
	if err := p.s.read(ctx, func(tx *db.Tx) (err error) {
		load := func() (*billing.Book, error) { return tx.ReadBook(p.want(rows), p.s.Now(), ActorOf(ctx)) }
		assessed, _, err = p.assess(tx, rows, false, load)
		return err
	}); err != nil {
		return err
	}
	p.advance(len(rows))
	return p.update(ctx, func(w *work, b *rental.ReadingBatch) error { return saveRows(w, b, rows, assessed) })
}

// postingStep posts one chunk on one book.
func (p *batchProcessor) postingStep(w *work, b *rental.ReadingBatch, chunks [][]*rental.BatchRow) db.PipelineStep {
	return func(i int, reader *db.Tx, load db.BookLoader) (*billing.Book, func() error, error) {
		assessed, book, err := p.assess(reader, chunks[i], true, func() (*billing.Book, error) { return load(p.want(chunks[i])) })
		afterSave := func() error {
			for _, row := range assessed {
				if row.Status == rental.RowReady {
					row.Status = rental.RowPosted
					markPosted(w, b, rental.BatchPartlyPosted)
				}
			}
			w.note(book)
			p.advance(len(assessed))
			return saveRows(w, b, chunks[i], assessed)
		}
		return book, afterSave, err
	}
}

func (p *batchProcessor) advance(rows int) {
	p.done = min(p.done+rows, p.total)
	if p.progress != nil {
		p.progress(p.done, p.total)
	}
}

func markPosted(w *work, b *rental.ReadingBatch, status rental.ReadingBatchStatus) {
	b.Status = status
	b.PostedAt = &w.now
	b.PostedBy = &w.actor.Name
}

// finishPosting closes a batch that has nothing left for a person to do.
func finishPosting(w *work, b *rental.ReadingBatch) {
	if b.Counts.HeldBack()+b.Counts.Ready+b.Counts.Unchecked == 0 {
		markPosted(w, b, rental.BatchPosted)
	}
}

func (p *batchProcessor) want(rows []*rental.BatchRow) (want db.Want) {
	want.Meters, want.Since, want.History = batch.Needs(rows, p.company.Zone(), p.s.Now())
	return want
}

// assess puts rows to a book, and gives copies of them with their new statuses.
func (p *batchProcessor) assess(
	tx *db.Tx, rows []*rental.BatchRow, posting bool, load func() (*billing.Book, error),
) ([]*rental.BatchRow, *billing.Book, error) {
	if p.posted == nil {
		p.posted, p.versionsRead = map[batch.Source]rental.ID{}, map[rental.ID]int64{}
	}
	return batch.Pass{Batch: p.batch, Done: p.posted, Posting: posting}.Run(rows, func() (*billing.Book, error) {
		book, err := load()
		if err != nil {
			return nil, err
		}
		// The ledger's lock keeps out anyone who is posting the same file from another batch.
		return book, p.notePostedFromSameFile(tx)
	})
}

func (p *batchProcessor) notePostedFromSameFile(tx *db.Tx) error {
	if p.batch.FileHash == "" {
		return nil
	}
	sameFile, err := tx.BatchesOfFile(p.batch.FileHash)
	if err != nil {
		return err
	}
	for _, other := range sameFile {
		hasNews := other.Counts.Posted > 0 && p.versionsRead[other.ID] != other.Version
		if other.ID == p.batch.ID || !hasNews {
			continue
		}
		p.versionsRead[other.ID] = other.Version
		postedRows := db.RowFilter{Statuses: []rental.BatchRowStatus{rental.RowPosted}}
		err := tx.EachBatchRow(other.ID, postedRows, func(row *rental.BatchRow) error {
			if row.Line != nil {
				p.posted[batch.SourceOf(row)] = other.ID
			}
			return nil
		})
		if err != nil {
			return fmt.Errorf("reading what batch %s posted of the same file: %w", other.ID, err)
		}
	}
	return nil
}

// saveRows stores the new versions of rows, and counts them under their new statuses.
func saveRows(w *work, b *rental.ReadingBatch, old, changed []*rental.BatchRow) error {
	for i, row := range changed {
		b.Counts.Move(old[i].Status, row.Status)
	}
	return w.tx.SaveBatchRows(b.ID, changed)
}
