package service

import (
	"context"
	"io"
	"maps"
	"math"
	"slices"
	"strconv"

	"meterbook/db"
	"meterbook/internal/batch"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// Batch gives nil if there is none.
func (s *Service) Batch(ctx context.Context, id rental.ID) (b *rental.ReadingBatch, err error) {
	err = s.read(ctx, func(tx *db.Tx) error {
		b, err = tx.Batch(id)
		return err
	})
	return b, while("reading "+batchSubject(id), err)
}

// Batches gives a page of batches, newest first.
func (s *Service) Batches(
	ctx context.Context, statuses []rental.ReadingBatchStatus, page rental.PageRequest,
) (*rental.ReadingBatchConnection, error) {
	before, err := numberCursor(page, math.MaxInt32)
	if err != nil {
		return nil, err
	}
	var batches []*rental.ReadingBatch
	err = s.read(ctx, func(tx *db.Tx) error {
		batches, err = tx.Batches(statuses, rental.ID(before), page.First+1)
		return err
	})
	return numberedPage(batches, page, func(b *rental.ReadingBatch) string { return b.ID.String() }), while("listing the batches", err)
}

// BatchRows gives a page of an edit list. Priced adds each row's expected charge.
func (s *Service) BatchRows(
	ctx context.Context, b *rental.ReadingBatch, statuses []rental.BatchRowStatus, page rental.PageRequest, priced bool,
) (*rental.BatchRowConnection, error) {
	after, err := numberCursor(page, 0)
	if err != nil {
		return nil, err
	}
	var rows []*rental.BatchRow
	err = s.read(ctx, func(tx *db.Tx) error {
		// Looking for rows that are not there would read the whole batch.
		if statuses != nil && !slices.ContainsFunc(statuses, b.Counts.Has) {
			return nil
		}
		rows, err = tx.BatchRows(b.ID, db.RowFilter{Statuses: statuses, After: after, Most: page.First + 1})
		if err != nil || !priced {
			return err
		}
		return s.priceRows(ctx, tx, b, rows)
	})
	return numberedPage(rows, page, func(row *rental.BatchRow) string { return strconv.Itoa(row.Position) }), while("listing a batch's rows", err)
}

// priceRows puts to a book every pending row that bears on a page, which includes the other members of its pools.
func (s *Service) priceRows(ctx context.Context, tx *db.Tx, b *rental.ReadingBatch, page []*rental.BatchRow) error {
	pending := []rental.BatchRowStatus{rental.RowReady, rental.RowWarning}
	page = slices.DeleteFunc(slices.Clone(page), func(row *rental.BatchRow) bool { return !slices.Contains(pending, row.Status) })
	if len(page) == 0 {
		return nil
	}
	company, err := tx.Company()
	if err != nil {
		return err
	}
	var want db.Want
	want.Meters, want.Since, want.History = batch.Needs(page, company.Zone(), s.Now())
	book, err := tx.ReadBook(want, s.Now(), ActorOf(ctx))
	if err != nil {
		return err
	}
	meters := slices.AppendSeq([]rental.ID{}, maps.Keys(book.Meters))
	rows, err := tx.BatchRows(b.ID, db.RowFilter{Statuses: pending, Meters: meters, Most: batch.RowsInMemory + 1})
	if err != nil || len(rows) > batch.RowsInMemory { // the page then goes without its expected charges
		return err
	}
	chunks := batch.Chunks(rows, b.Format, company.Zone(), chunkRows)
	return batch.Pass{Batch: b}.Preview(book, slices.Concat(chunks...), page)
}

// WriteBatchReport streams a report as CSV.
func (s *Service) WriteBatchReport(ctx context.Context, id rental.ID, report batch.Report, out io.Writer) error {
	return while("writing the report of "+batchSubject(id), s.read(ctx, func(tx *db.Tx) error {
		if _, err := needBatch(tx.Batch(id)); err != nil {
			return err
		}
		company, err := tx.Company()
		if err != nil {
			return err
		}
		w := report.Start(out, company)
		if err := tx.EachBatchRow(id, db.RowFilter{Statuses: report.Statuses}, w.Write); err != nil {
			return err
		}
		return w.Close()
	}))
}

func numberCursor(page rental.PageRequest, first int) (int, error) {
	if page.After == nil {
		return first, nil
	}
	n, err := strconv.ParseInt(*page.After, 10, 32)
	if err != nil {
		return 0, refusal.Invalid("after", "This is not a cursor of this list. Give the endCursor of the page before.")
	}
	return int(n), nil
}

// numberedPage takes one item more than the page holds, if there is one.
func numberedPage[T any](items []*T, page rental.PageRequest, cursor func(*T) string) *rental.Connection[T] {
	c := &rental.Connection[T]{Nodes: items[:min(len(items), page.First)], CursorOf: cursor,
		PageInfo: rental.PageInfo{HasNextPage: len(items) > page.First, HasPreviousPage: page.After != nil}}
	if n := len(c.Nodes); n > 0 {
		c.PageInfo.StartCursor, c.PageInfo.EndCursor = new(cursor(c.Nodes[0])), new(cursor(c.Nodes[n-1]))
	}
	return c
}
