package service

import (
	"context"
	"maps"
	"slices"
	"strings"

	"meterbook/db"
	"meterbook/internal/batch"
	"meterbook/internal/fileformat/tablefile"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// CreateBatch starts a batch of keyed readings.
func (s *Service) CreateBatch(ctx context.Context, in rental.ReadingBatchCreateInput, key *string) (*rental.ReadingBatch, error) {
	id, err := write(ctx, s, "readingBatchCreate", key, in, func(w *work) (rental.ID, error) {
		if err := rental.CheckName("name", in.Name); err != nil {
			return 0, err
		}
		b := &rental.ReadingBatch{Name: strings.TrimSpace(in.Name), Format: rental.Keyed}
		rows, err := keyedRows(w, b, "rows", in.Rows)
		if err != nil {
			return 0, err
		}
		err = addBatch(w, b, rows)
		return b.ID, err
	})
	if err != nil {
		return nil, err
	}
	return s.processBatch(ctx, id, db.RowFilter{}, checkOnly, nil)
}

func addBatch(w *work, b *rental.ReadingBatch, rows []*rental.BatchRow) error {
	b.Status = rental.BatchPending
	b.CreatedAt = w.now
	b.CreatedBy = w.actor.Name
	b.Counts = rental.BatchCounts{}
	for _, row := range rows {
		b.Counts.Move("", row.Status)
	}
	if err := w.tx.AddBatch(b); err != nil {
		return err
	}
	w.subject = batchSubject(b.ID)
	return w.tx.AddBatchRows(b.ID, rows)
}

func keyedRows(w *work, b *rental.ReadingBatch, field string, inputs []rental.BatchRowInput) ([]*rental.BatchRow, error) {
	if len(inputs) > batch.MaxRowsOfMeter || b.Counts.Total+len(inputs) > tablefile.MaxRows {
		return nil, refusal.New(refusal.LimitExceeded, field,
			"That is too many rows. Add at most 10,000 at once, and start another batch at 2,000,000.")
	}
	rows := make([]*rental.BatchRow, len(inputs))
	for i, in := range inputs {
		var err error
		rows[i], err = batch.NewRow(in, b.Counts.Total+i+1, w.now)
		if err != nil {
			return nil, refusal.Within(err, field, i)
		}
	}
	return rows, matchRows(w.tx, rental.Keyed, rows)
}

// openBatch locks a batch that can still be changed.
func openBatch(w *work, id rental.ID) (*rental.ReadingBatch, error) {
	b, err := needBatch(w.tx.LockBatch(id))
	if err != nil {
		return nil, err
	}
	w.subject = batchSubject(id)
	if b.Closed() {
		return nil, refusal.New(refusal.WrongStatus, "batchId", "Batch %d is already %s. Start another.", id,
			strings.ToLower(string(b.Status)))
	}
	return b, nil
}

// EditBatch changes rows, then checks all the rows of their meters again.
func (s *Service) EditBatch(ctx context.Context, in rental.ReadingBatchEditInput, key *string) (*rental.ReadingBatch, error) {
	meters, err := write(ctx, s, "readingBatchEdit", key, in, func(w *work) ([]rental.ID, error) {
		b, err := openBatch(w, in.BatchID)
		if err != nil {
			return nil, err
		}
		meters, err := editRows(w, b, in)
		if err != nil {
			return nil, err
		}
		if b.Status == rental.BatchPartlyPosted {
			finishPosting(w, b)
		}
		return meters, w.tx.SaveBatch(b)
	})
	if err != nil {
		return nil, err
	}
	return s.processBatch(ctx, in.BatchID, db.RowFilter{Meters: meters}, checkOnly, nil)
}

// editRows gives the meters whose rows must be checked again, or nil for all of them.
func editRows(w *work, b *rental.ReadingBatch, in rental.ReadingBatchEditInput) ([]rental.ID, error) {
	if len(in.Add)+len(in.Change)+len(in.Confirm)+len(in.Drop) == 0 && !in.ConfirmAll {
		return nil, nil
	}
	added, err := keyedRows(w, b, "add", in.Add)
	if err != nil {
		return nil, err
	}
	for _, row := range added {
		b.Counts.Move("", row.Status)
	}
	if err := w.tx.AddBatchRows(b.ID, added); err != nil {
		return nil, err
	}
	stored, err := editedRows(w.tx, b.ID, in)
	if err != nil {
		return nil, err
	}
	edited, err := applyEdits(stored, in)
	if err != nil {
		return nil, err
	}
	unchecked := slices.DeleteFunc(slices.Clone(edited), func(row *rental.BatchRow) bool { return row.Status != rental.RowUnchecked })
	if err := matchRows(w.tx, b.Format, unchecked); err != nil {
		return nil, err
	}
	meters := []rental.ID{}
	for _, row := range slices.Concat(added, stored, edited) {
		meters = append(meters, given(row.MeterID)...)
	}
	if err := saveRows(w, b, stored, edited); err != nil {
		return nil, err
	}
	if in.ConfirmAll {
		warned, err := confirmRows(w.tx, b.ID, []rental.BatchRowStatus{rental.RowWarning})
		if err != nil {
			return nil, err
		}
		meters = slices.AppendSeq(meters, maps.Keys(warned))
	}
	slices.Sort(meters)
	return slices.Compact(meters), nil
}

// editedRows gives the rows that an edit names, in order of position.
func editedRows(tx *db.Tx, id rental.ID, in rental.ReadingBatchEditInput) ([]*rental.BatchRow, error) {
	positions := append(append([]int{}, in.Confirm...), in.Drop...)
	for _, change := range in.Change {
		positions = append(positions, change.Position)
	}
	return tx.BatchRows(id, db.RowFilter{Positions: positions})
}

// applyEdits works on copies of the rows.
func applyEdits(stored []*rental.BatchRow, in rental.ReadingBatchEditInput) ([]*rental.BatchRow, error) {
	edited, byPosition := make([]*rental.BatchRow, len(stored)), map[int]*rental.BatchRow{}
	for i, row := range stored {
		edited[i] = new(*row)
		byPosition[row.Position] = edited[i]
	}
	with := func(position int, fn func(*rental.BatchRow) error) error {
		switch row := byPosition[position]; {
		case row == nil:
			return refusal.New(refusal.NotFound, "", "The batch has no row %d. Look it up again.", position)
		case row.Status == rental.RowPosted:
			return refusal.New(refusal.WrongStatus, "", "Row %d is posted. Correct its reading instead.", position)
		default:
			return fn(row)
		}
	}
	for i, change := range in.Change {
		if err := with(change.Position, func(row *rental.BatchRow) error { return batch.Change(row, change) }); err != nil {
			return nil, refusal.Within(err, "change", i)
		}
	}
	for i, position := range in.Confirm {
		if err := with(position, func(row *rental.BatchRow) error { row.Confirmed = true; return nil }); err != nil {
			return nil, refusal.Within(err, "confirm", i)
		}
	}
	for i, position := range in.Drop {
		if err := with(position, func(row *rental.BatchRow) error { row.Status = rental.RowDropped; return nil }); err != nil {
			return nil, refusal.Within(err, "drop", i)
		}
	}
	return edited, nil
}

// PostBatch posts the rows that pass. A retry goes on where the first try stopped.
func (s *Service) PostBatch(ctx context.Context, in rental.ReadingBatchPostInput, key *string) (*rental.ReadingBatch, error) {
	if _, err := write(ctx, s, "readingBatchPost", key, in, func(w *work) (rental.ID, error) {
		_, err := openBatch(w, in.BatchID)
		return in.BatchID, err
	}); err != nil {
		return nil, err
	}
	b, err := s.processBatch(ctx, in.BatchID, db.RowFilter{}, postingModeOf(true, in.AllOrNothing), nil)
	switch {
	case err != nil:
		return nil, err
	case in.AllOrNothing && !b.Closed():
		return nil, refusal.New(refusal.WrongStatus, "allOrNothing",
			"Nothing was posted, because not every row passes. Mend, confirm or drop the rows held back.")
	}
	return b, nil
}

// DiscardBatch drops what is not posted.
func (s *Service) DiscardBatch(ctx context.Context, in rental.ReadingBatchDiscardInput, key *string) (*rental.ReadingBatch, error) {
	return write(ctx, s, "readingBatchDiscard", key, in, func(w *work) (*rental.ReadingBatch, error) {
		b, err := openBatch(w, in.BatchID)
		if err != nil {
			return nil, err
		}
		c := &b.Counts
		c.Dropped += c.Unchecked + c.Ready + c.HeldBack()
		c.Unchecked, c.Ready, c.Warnings, c.Exceptions = 0, 0, 0, 0
		b.Status = rental.BatchDiscarded
		if c.Posted > 0 {
			b.Status = rental.BatchPosted
		}
		unposted := []rental.BatchRowStatus{rental.RowUnchecked, rental.RowReady, rental.RowWarning, rental.RowException}
		if err := w.tx.DropBatchRows(b.ID, unposted); err != nil {
			return nil, err
		}
		return b, w.tx.SaveBatch(b)
	})
}
