package service

import (
	"context"
	"errors"
	"slices"

	"meterbook/db"
	"meterbook/internal/batch"
	"meterbook/internal/billing"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// A chunk of rows goes on one book. Some books share a commit, unless another writer is waiting.
const chunkRows, chunksATransaction = 400, 10

// Progress is told how many rows are done. It may be nil.
type Progress func(done, total int)

// batchRun checks or posts a batch's open rows, a few chunks a transaction. It works from rows in
// memory, which hold only while the batch's version is the one that it last saw.
type batchRun struct {
	s           *Service
	batch       *rental.ReadingBatch
	company     *rental.Company
	progress    Progress
	done, total int
	// twins are the versions of the file's other batches at which posted was read from them.
	twins  map[rental.ID]int64
	posted map[batch.Source]rental.ID
}

var (
	errBatchChanged = refusal.New(refusal.WrongStatus, "batchId", "Someone else is changing or posting this batch. Look at it again in a moment.")
	errHeldBack     = errors.New("rows are held back")
)

// runMode is what a run does with the good rows.
type runMode int

const (
	checkOnly runMode = iota
	postGood
	postAllOrNothing
)

func modeOf(post, allOrNothing bool) runMode {
	switch {
	case post && allOrNothing:
		return postAllOrNothing
	case post:
		return postGood
	}
	return checkOnly
}

// runBatch takes the open rows that pass a filter, and starts over if someone else gets in between.
func (s *Service) runBatch(ctx context.Context, id rental.ID, filter db.RowFilter, mode runMode, progress Progress) (*rental.ReadingBatch, error) {
	const attempts = 4
	filter.Statuses = batch.Open
	for attempt := 1; ; attempt++ {
		run := &batchRun{s: s, progress: progress}
		var rows []*rental.BatchRow
		err := s.read(ctx, func(tx *db.Tx) (err error) {
			if run.batch, err = needBatch(tx.Batch(id)); err != nil || run.batch.Closed() {
				return err
			}
			if rows, err = tx.BatchRows(id, filter); err != nil {
				return err
			}
			run.company, err = tx.Company()
			return err
		})
		if err == nil && !run.batch.Closed() {
			err = run.matchAndRun(ctx, rows, mode)
		}
		if !errors.Is(err, errBatchChanged) || attempt == attempts {
			return run.batch, err
		}
	}
}

func needBatch(b *rental.ReadingBatch, err error) (*rental.ReadingBatch, error) {
	if b == nil && err == nil {
		return nil, refusal.New(refusal.NotFound, "batchId", "There is no such batch. Look it up again.")
	}
	return b, err
}

// matchRows finds the meters of the rows that have none.
func matchRows(tx *db.Tx, format rental.ReadingBatchFormat, rows []*rental.BatchRow) error {
	matcher := batch.NewMatcher(format)
	unmatched := slices.DeleteFunc(slices.Clone(rows), func(row *rental.BatchRow) bool { return !batch.Unmatched(row) })
	for part := range slices.Chunk(unmatched, 5000) {
		labels, err := tx.MeterLabels(batch.Keys(part))
		if err != nil {
			return err
		}
		matcher.Match(part, labels)
	}
	matcher.Finish()
	return nil
}

// matchAndRun first gives the stored rows that found no meter another try.
func (r *batchRun) matchAndRun(ctx context.Context, rows []*rental.BatchRow, mode runMode) error {
	var stored, matched []*rental.BatchRow
	for i, row := range rows {
		if batch.Unmatched(row) {
			rows[i] = new(*row)
			stored, matched = append(stored, row), append(matched, rows[i])
		}
	}
	if len(matched) > 0 {
		if err := r.s.read(ctx, func(tx *db.Tx) error { return matchRows(tx, r.batch.Format, matched) }); err != nil {
			return err
		}
		if err := r.step(ctx, func(w *work, b *rental.ReadingBatch) error { return saveRows(w, b, stored, matched) }); err != nil {
			return err
		}
	}
	return r.run(ctx, rows, mode)
}

// run takes rows as they are stored.
func (r *batchRun) run(ctx context.Context, rows []*rental.BatchRow, mode runMode) error {
	rows = slices.DeleteFunc(rows, func(row *rental.BatchRow) bool { return row.MeterID == nil })
	chunks := batch.Chunks(rows, r.batch.Format, r.company.Zone(), chunkRows)
	r.done, r.total = 0, len(rows)
	clear(rows)
	if mode == postAllOrNothing {
		err := r.step(ctx, func(w *work, b *rental.ReadingBatch) error {
			_, err := r.post(w, b, chunks, (*db.Pipeline).RunAll)
			if err == nil && b.Counts.HeldBack() > 0 {
				return errHeldBack
			}
			finishPosting(w, b)
			return err
		})
		if !errors.Is(err, errHeldBack) {
			return err
		}
		mode, r.done = checkOnly, 0
	}
	for len(chunks) > 0 {
		var err error
		next := chunks[:min(len(chunks), chunksATransaction)]
		done := len(next)
		if mode == checkOnly {
			err = r.check(ctx, next)
		} else {
			err = r.step(ctx, func(w *work, b *rental.ReadingBatch) (err error) {
				done, err = r.post(w, b, next, (*db.Pipeline).RunSome)
				return err
			})
		}
		if err != nil {
			return err
		}
		// The rows that are done with are most of a large import's memory.
		for _, chunk := range chunks[:done] {
			clear(chunk)
		}
		chunks = chunks[done:]
	}
	if mode == checkOnly {
		return nil
	}
	return r.step(ctx, func(w *work, b *rental.ReadingBatch) error {
		finishPosting(w, b)
		return nil
	})
}

// step is one transaction on the batch. It is audited only if it overrides warnings, since the action that began the run was.
func (r *batchRun) step(ctx context.Context, fn func(*work, *rental.ReadingBatch) error) error {
	var b *rental.ReadingBatch
	err := r.s.db.Write(ctx, func(tx *db.Tx) (err error) {
		w := &work{tx: tx, now: r.s.Now(), actor: ActorOf(ctx), subject: batchSubject(r.batch.ID)}
		if b, err = needBatch(tx.LockBatch(r.batch.ID)); err != nil {
			return err
		}
		if b.Version != r.batch.Version {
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
	})
	if err == nil {
		r.batch = b
	}
	return err
}

func batchSubject(id rental.ID) string { return "batch " + id.String() }

func (r *batchRun) check(ctx context.Context, chunks [][]*rental.BatchRow) error {
	rows := slices.Concat(chunks...)
	var judged []*rental.BatchRow
	if err := r.s.read(ctx, func(tx *db.Tx) (err error) {
		judged, _, err = r.judge(tx, rows, false, func() (*billing.Book, error) { return tx.ReadBook(r.want(rows), r.s.Now(), ActorOf(ctx)) })
		return err
	}); err != nil {
		return err
	}
	r.advance(len(rows))
	return r.step(ctx, func(w *work, b *rental.ReadingBatch) error { return saveRows(w, b, rows, judged) })
}

// post gives the number of chunks that run got through.
func (r *batchRun) post(w *work, b *rental.ReadingBatch, chunks [][]*rental.BatchRow, run func(*db.Pipeline, int, db.PipelineStep) (int, error)) (int, error) {
	pipeline, err := w.tx.StartPipeline(w.now, w.actor)
	if err != nil {
		return 0, err
	}
	return run(pipeline, len(chunks), func(i int, reader *db.Tx, load db.BookLoader) (*billing.Book, func() error, error) {
		judged, book, err := r.judge(reader, chunks[i], true, func() (*billing.Book, error) { return load(r.want(chunks[i])) })
		return book, func() error {
			for _, row := range judged {
				if row.Status == rental.RowReady {
					row.Status, b.Status, b.PostedAt, b.PostedBy = rental.RowPosted, rental.BatchPartlyPosted, &w.now, &w.actor.Name
				}
			}
			w.note(book)
			r.advance(len(judged))
			return saveRows(w, b, chunks[i], judged)
		}, err
	})
}

func (r *batchRun) advance(rows int) {
	if r.done = min(r.done+rows, r.total); r.progress != nil {
		r.progress(r.done, r.total)
	}
}

// finishPosting closes a batch that has nothing left for a person to do.
func finishPosting(w *work, b *rental.ReadingBatch) {
	if b.Counts.HeldBack()+b.Counts.Ready+b.Counts.Unchecked == 0 {
		b.Status, b.PostedAt, b.PostedBy = rental.BatchPosted, &w.now, &w.actor.Name
	}
}

func (r *batchRun) want(rows []*rental.BatchRow) (want db.Want) {
	want.Meters, want.Since, want.History = batch.Needs(rows, r.company.Zone(), r.s.Now())
	return want
}

func (r *batchRun) judge(tx *db.Tx, rows []*rental.BatchRow, posting bool, load func() (*billing.Book, error)) ([]*rental.BatchRow, *billing.Book, error) {
	if r.posted == nil {
		r.posted, r.twins = map[batch.Source]rental.ID{}, map[rental.ID]int64{}
	}
	return batch.Pass{Batch: r.batch, Done: r.posted, Posting: posting}.Run(rows, func() (*billing.Book, error) {
		book, err := load()
		if err != nil {
			return nil, err
		}
		// The ledger's lock keeps out anyone who is posting the same file from another batch.
		return book, r.readTwins(tx)
	})
}

func (r *batchRun) readTwins(tx *db.Tx) error {
	if r.batch.FileHash == "" {
		return nil
	}
	twins, err := tx.BatchesOfFile(r.batch.FileHash)
	for _, twin := range twins {
		if err != nil || twin.ID == r.batch.ID || twin.Counts.Posted == 0 || r.twins[twin.ID] == twin.Version {
			continue
		}
		r.twins[twin.ID] = twin.Version
		err = tx.EachBatchRow(twin.ID, db.RowFilter{Statuses: []rental.BatchRowStatus{rental.RowPosted}}, func(row *rental.BatchRow) error {
			if row.Line != nil {
				r.posted[batch.SourceOf(row)] = twin.ID
			}
			return nil
		})
	}
	return err
}

// saveRows stores the new versions of rows, and counts them under their new statuses.
func saveRows(w *work, b *rental.ReadingBatch, old, changed []*rental.BatchRow) error {
	for i, row := range changed {
		b.Counts.Move(old[i].Status, row.Status)
	}
	return w.tx.SaveBatchRows(b.ID, changed)
}
