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

// chunkRows keeps each transaction short enough for the counter to get its turn.
const chunkRows = 1000

// Progress is told how many rows are done. It may be nil.
type Progress func(done, total int)

// batchRun checks or posts a batch's open rows, a chunk a transaction. It works from rows in
// memory, which hold only while the batch's version is the one that it last saw.
type batchRun struct {
	s        *Service
	batch    *rental.ReadingBatch
	company  *rental.Company
	progress Progress
	// twins are the versions of the file's other batches at which done was read from them.
	twins map[rental.ID]int64
	done  map[batch.Source]rental.ID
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
	for part := range slices.Chunk(unmatched, 5*chunkRows) {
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
	if mode == postAllOrNothing {
		err := r.step(ctx, func(w *work, b *rental.ReadingBatch) error {
			err := r.each(chunks, func(chunk []*rental.BatchRow) error { return r.post(w, b, chunk) })
			if err == nil && b.Counts.HeldBack() > 0 {
				return errHeldBack
			}
			finishPosting(w, b)
			return err
		})
		if !errors.Is(err, errHeldBack) {
			return err
		}
		mode = checkOnly
	}
	if mode == checkOnly {
		return r.each(chunks, func(chunk []*rental.BatchRow) error { return r.check(ctx, chunk) })
	}
	if err := r.each(chunks, func(chunk []*rental.BatchRow) error {
		return r.step(ctx, func(w *work, b *rental.ReadingBatch) error { return r.post(w, b, chunk) })
	}); err != nil {
		return err
	}
	return r.step(ctx, func(w *work, b *rental.ReadingBatch) error {
		finishPosting(w, b)
		return nil
	})
}

func (r *batchRun) each(chunks [][]*rental.BatchRow, fn func([]*rental.BatchRow) error) error {
	done, total := 0, 0
	for _, chunk := range chunks {
		total += len(chunk)
	}
	for _, chunk := range chunks {
		if err := fn(chunk); err != nil {
			return err
		}
		if done += len(chunk); r.progress != nil {
			r.progress(done, total)
		}
	}
	return nil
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

func (r *batchRun) check(ctx context.Context, chunk []*rental.BatchRow) error {
	var judged []*rental.BatchRow
	if err := r.s.read(ctx, func(tx *db.Tx) (err error) {
		judged, _, err = r.judge(tx, chunk, false, func(want db.Want) (*billing.Book, error) { return tx.ReadBook(want, r.s.Now(), ActorOf(ctx)) })
		return err
	}); err != nil {
		return err
	}
	return r.step(ctx, func(w *work, b *rental.ReadingBatch) error { return saveRows(w, b, chunk, judged) })
}

func (r *batchRun) post(w *work, b *rental.ReadingBatch, chunk []*rental.BatchRow) error {
	judged, book, err := r.judge(w.tx, chunk, true, func(want db.Want) (*billing.Book, error) { return w.tx.LockBook(want, w.now, w.actor) })
	if err != nil {
		return err
	}
	for _, row := range judged {
		if row.Status == rental.RowReady {
			row.Status, b.Status, b.PostedAt, b.PostedBy = rental.RowPosted, rental.BatchPartlyPosted, &w.now, &w.actor.Name
		}
	}
	if err := w.save(book); err != nil {
		return err
	}
	return saveRows(w, b, chunk, judged)
}

// finishPosting closes a batch that has nothing left for a person to do.
func finishPosting(w *work, b *rental.ReadingBatch) {
	if b.Counts.HeldBack()+b.Counts.Ready+b.Counts.Unchecked == 0 {
		b.Status, b.PostedAt, b.PostedBy = rental.BatchPosted, &w.now, &w.actor.Name
	}
}

func (r *batchRun) judge(tx *db.Tx, chunk []*rental.BatchRow, posting bool, load func(db.Want) (*billing.Book, error)) ([]*rental.BatchRow, *billing.Book, error) {
	if r.done == nil {
		r.done, r.twins = map[batch.Source]rental.ID{}, map[rental.ID]int64{}
	}
	var want db.Want
	want.Meters, want.Since, want.History = batch.Needs(chunk, r.company.Zone(), r.s.Now())
	return batch.Pass{Batch: r.batch, Done: r.done, Posting: posting}.Run(chunk, func() (*billing.Book, error) {
		book, err := load(want)
		if err != nil {
			return nil, err
		}
		// The book's lock keeps out anyone who is posting the same file from another batch.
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
				r.done[batch.SourceOf(row)] = twin.ID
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
