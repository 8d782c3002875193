package service

import (
	"context"
	"slices"

	"meterbook/db"
	"meterbook/internal/batch"
	"meterbook/internal/rental"
)

// rowsAtOnce is how many stored rows are matched or changed together.
const rowsAtOnce = 5000

// chunkSource gives use a batch's chunks in posting order, as many at a time as fit in memory.
type chunkSource func(use func(chunks [][]*rental.BatchRow) error) error

// inGroups gives work a transaction's worth of chunks at a time. It says how many of them it got through.
func (source chunkSource) inGroups(work func(group [][]*rental.BatchRow) (done int, err error)) error {
	return source(func(chunks [][]*rental.BatchRow) error {
		for len(chunks) > 0 {
			done, err := work(chunks[:min(len(chunks), chunksPerTransaction)])
			if err != nil {
				return err
			}
			// The rows that are done with are most of an import's memory.
			for _, chunk := range chunks[:done] {
				clear(chunk)
			}
			chunks = chunks[done:]
		}
		return nil
	})
}

// chunksOf is the source for rows that are all in memory. It takes them over.
func (p *batchProcessor) chunksOf(rows []*rental.BatchRow) chunkSource {
	rows = slices.DeleteFunc(rows, func(row *rental.BatchRow) bool { return row.MeterID == nil })
	chunks := batch.Chunks(rows, p.batch.Format, p.company.Zone(), chunkRows)
	p.total = len(rows)
	clear(rows) // so that the chunks alone keep them in memory
	return func(use func([][]*rental.BatchRow) error) error { return use(chunks) }
}

// storedChunks is the source for the matched rows that pass a filter. It reads a portion of them at a time.
func (p *batchProcessor) storedChunks(ctx context.Context, filter db.RowFilter) (chunkSource, error) {
	var places []batch.Place
	err := p.s.read(ctx, func(tx *db.Tx) error {
		return tx.EachBatchRowsMeter(p.batch.ID, filter, func(position int, meter rental.ID) {
			if meter != 0 {
				places = append(places, batch.Place{Position: position, Meter: meter})
			}
		})
	})
	p.total = len(places)
	portions := batch.Portions(places)
	return func(use func([][]*rental.BatchRow) error) error {
		for _, positions := range portions {
			rows, err := p.rowsAt(ctx, positions)
			if err != nil {
				return err
			}
			if slices.ContainsFunc(rows, func(row *rental.BatchRow) bool { return row.MeterID == nil }) {
				return errBatchChanged
			}
			if err := use(batch.Chunks(rows, p.batch.Format, p.company.Zone(), chunkRows)); err != nil {
				return err
			}
		}
		return nil
	}, while("listing the batch's rows", err)
}

func (p *batchProcessor) rowsAt(ctx context.Context, positions []int) (rows []*rental.BatchRow, err error) {
	err = p.s.read(ctx, func(tx *db.Tx) error {
		rows, err = tx.BatchRows(p.batch.ID, db.RowFilter{Positions: positions})
		return err
	})
	return rows, while("reading the batch's rows", err)
}

// rematchAndProcess first gives the stored rows that found no meter another try. It leaves a closed batch alone.
func (p *batchProcessor) rematchAndProcess(ctx context.Context, id rental.ID, filter db.RowFilter, mode postingMode) error {
	var unmatched []int
	err := p.s.read(ctx, func(tx *db.Tx) (err error) {
		p.batch, err = needBatch(tx.Batch(id))
		if err != nil || p.batch.Closed() {
			return err
		}
		p.company, err = tx.Company()
		if err != nil {
			return err
		}
		return tx.EachBatchRowsMeter(id, filter, func(position int, meter rental.ID) {
			if meter == 0 {
				unmatched = append(unmatched, position)
			}
		})
	})
	if err != nil || p.batch.Closed() {
		return err
	}
	for positions := range slices.Chunk(unmatched, batch.RowsInMemory/3) {
		if err := p.rematch(ctx, positions); err != nil {
			return err
		}
	}
	source, err := p.storedChunks(ctx, filter)
	if err != nil {
		return err
	}
	return p.process(ctx, source, mode)
}

func (p *batchProcessor) rematch(ctx context.Context, positions []int) error {
	stored, err := p.rowsAt(ctx, positions)
	stored = slices.DeleteFunc(stored, func(row *rental.BatchRow) bool { return !batch.Unmatched(row) })
	if err != nil || len(stored) == 0 {
		return err
	}
	matched := make([]*rental.BatchRow, len(stored))
	for i, row := range stored {
		matched[i] = new(*row)
	}
	if err := p.s.read(ctx, func(tx *db.Tx) error { return matchRows(tx, p.batch.Format, matched) }); err != nil {
		return err
	}
	return p.update(ctx, func(w *work, b *rental.ReadingBatch) error { return saveRows(w, b, stored, matched) })
}

// matchRows finds the meters of the rows that have none.
func matchRows(tx *db.Tx, format rental.ReadingBatchFormat, rows []*rental.BatchRow) error {
	matcher := batch.NewMatcher(format)
	for part := range slices.Chunk(rows, rowsAtOnce) {
		if err := matchPart(tx, matcher, part); err != nil {
			return err
		}
	}
	matcher.Finish(rows)
	return nil
}

func matchPart(tx *db.Tx, matcher *batch.Matcher, rows []*rental.BatchRow) error {
	unmatched := slices.DeleteFunc(slices.Clone(rows), func(row *rental.BatchRow) bool { return !batch.Unmatched(row) })
	if len(unmatched) == 0 {
		return nil
	}
	labels, err := tx.MeterLabels(batch.Keys(unmatched))
	if err != nil {
		return while("looking for the rows' meters", err)
	}
	matcher.Match(unmatched, labels)
	return nil
}

// confirmRows confirms every row that has one of the statuses, and gives their meters.
func confirmRows(tx *db.Tx, id rental.ID, statuses []rental.BatchRowStatus) (meters map[rental.ID]bool, err error) {
	meters = map[rental.ID]bool{}
	filter := db.RowFilter{Statuses: statuses, Most: rowsAtOnce}
	for {
		rows, err := tx.BatchRows(id, filter)
		if err != nil || len(rows) == 0 {
			return meters, err
		}
		for _, row := range rows {
			row.Confirmed = true
			if row.MeterID != nil {
				meters[*row.MeterID] = true
			}
		}
		if err := tx.SaveBatchRows(id, rows); err != nil {
			return nil, err
		}
		filter.After = rows[len(rows)-1].Position
	}
}
