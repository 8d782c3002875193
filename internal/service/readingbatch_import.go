package service

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"time"

	"meterbook/db"
	"meterbook/internal/batch"
	"meterbook/internal/fileformat/readingfile"
	"meterbook/internal/fileformat/tablefile"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// Imported is the batch that a file was read into.
type Imported struct {
	Batch *rental.ReadingBatch
	// Known is set when an earlier import of the file made the batch, which had then posted PostedBefore rows.
	Known        bool
	PostedBefore int
}

// storedImport is the answer that an import's idempotency key keeps.
type storedImport struct {
	BatchID      rental.ID `json:"batchId"`
	Known        bool      `json:"known"`
	PostedBefore int       `json:"postedBefore"`
}

// ImportReadings reads a file into a batch, and checks or posts it.
func (s *Service) ImportReadings(ctx context.Context, in rental.ReadingImport, key *string, progress Progress) (*Imported, error) {
	processor := &batchProcessor{s: s, progress: progress}
	// This has the file's hash in place of its content, which can then leave memory once it is read.
	request, err := json.Marshal(in)
	if err != nil {
		return nil, fmt.Errorf("encoding the input of an import: %w", err)
	}
	mode, confirm := postingModeOf(in.Post, in.AllOrNothing), in.Confirm
	rows := &fileRows{siblings: batch.NewSiblings()}
	defer rows.close()
	if err := s.readReadings(ctx, in, processor, rows); err != nil {
		return nil, err
	}
	fresh := false
	stored, err := write(ctx, s, "readingBatchImport", key, json.RawMessage(request), func(w *work) (storedImport, error) {
		earlier, err := sameImport(w.tx, processor.batch)
		if err != nil {
			return storedImport{}, err
		}
		fresh = earlier == nil
		if fresh {
			err = rows.store(w, processor.batch)
			return storedImport{BatchID: processor.batch.ID}, err
		}
		w.subject = batchSubject(earlier.ID)
		return storedImport{earlier.ID, true, earlier.Counts.Posted}, importAgain(w, earlier, confirm, processor.batch.StaleAfterDays)
	})
	if err != nil {
		return nil, err
	}
	if fresh {
		err = processor.processFresh(ctx, rows, mode)
	}
	if !fresh || errors.Is(err, errBatchChanged) {
		processor.batch, err = s.processBatch(ctx, stored.BatchID, db.RowFilter{}, mode, progress)
	}
	if err != nil {
		return nil, err
	}
	return &Imported{processor.batch, stored.Known, stored.PostedBefore}, nil
}

// processFresh takes the rows that were just stored, and reads them back only if they were too many to keep.
func (p *batchProcessor) processFresh(ctx context.Context, rows *fileRows, mode postingMode) error {
	held, isWhole := rows.matched.InMemory()
	rows.close()
	if isWhole {
		return p.process(ctx, p.chunksOf(held), mode)
	}
	source, err := p.storedChunks(ctx, db.RowFilter{Statuses: batch.Open})
	if err != nil {
		return err
	}
	return p.process(ctx, source, mode)
}

// readReadings fills in a file's rows, matched to meters, and gives the processor a batch that is not yet stored.
func (s *Service) readReadings(ctx context.Context, in rental.ReadingImport, processor *batchProcessor, rows *fileRows) (err error) {
	const century = 36_600
	if err := refusal.First(rental.CheckName("file.name", in.File.Name),
		rental.CheckRange("staleAfterDays", in.StaleAfterDays, 0, century)); err != nil {
		return err
	}
	if err := s.read(ctx, func(tx *db.Tx) error {
		processor.company, err = tx.Company()
		if err != nil || in.Mapping == nil {
			return err
		}
		saved, err := savedMapping(tx, "mapping", *in.Mapping)
		if err == nil {
			in = withMapping(in, saved)
		}
		return err
	}); err != nil {
		return while("reading the settings of an import", err)
	}
	company, now := processor.company, s.Now()
	readWith, err := json.Marshal([]any{in.Options, in.Columns, in.ReadOn, company.DateOrder, company.DecimalMark, company.TimeZone})
	if err != nil {
		return err
	}
	b := &rental.ReadingBatch{Name: in.File.Name, ReadWith: string(readWith), StaleAfterDays: in.StaleAfterDays}
	confirm := in.Confirm
	file, err := ParseReadings(in, companyDefaults(company, now), func(part *readingfile.File) error {
		return cmp.Or(ctx.Err(), rows.add(part, now, confirm))
	})
	if err != nil {
		return err
	}
	b.Format, b.FileHash, b.Notes = rental.ReadingBatchFormat(file.Format), file.Hash, file.Notes
	processor.batch = b
	err = s.read(ctx, func(tx *db.Tx) error { return rows.match(tx, b.Format) })
	return while("matching a file's rows to meters", err)
}

func companyDefaults(company *rental.Company, now rental.Time) tablefile.Options {
	o := tablefile.Options{Zone: company.Zone(), Now: now.In(time.UTC)}
	if company.DateOrder != nil {
		o.UsualDateOrder = tablefile.DateOrder(*company.DateOrder)
	}
	if company.DecimalMark != nil {
		o.UsualDecimalMark = tablefile.DecimalMark(*company.DecimalMark)
	}
	return o
}

// withMapping lets a saved mapping fill in what an import does not say.
func withMapping(in rental.ReadingImport, saved *rental.ImportMapping) rental.ReadingImport {
	in.Options = rental.ImportOptionsInput{DateOrder: cmp.Or(in.Options.DateOrder, saved.DateOrder),
		DecimalMark: cmp.Or(in.Options.DecimalMark, saved.DecimalMark), Encoding: cmp.Or(in.Options.Encoding, saved.Encoding)}
	overruled := func(c rental.ColumnMapping) bool {
		return slices.ContainsFunc(in.Columns,
			func(own rental.ColumnMapping) bool {
				return tablefile.ColumnKey(own.Header) == tablefile.ColumnKey(c.Header)
			})
	}
	in.Columns = slices.Concat(in.Columns, slices.DeleteFunc(slices.Clone(saved.Columns), overruled))
	return in
}

// sameImport finds and locks the batch of the same file read the same way, unless it was closed with rows dropped.
func sameImport(tx *db.Tx, b *rental.ReadingBatch) (*rental.ReadingBatch, error) {
	sameFile, err := tx.BatchesOfFile(b.FileHash)
	for _, other := range sameFile {
		givenUp := other.Status == rental.BatchDiscarded || other.Closed() && other.Counts.Dropped > 0
		if other.ReadWith == b.ReadWith && !givenUp {
			return tx.LockBatch(other.ID)
		}
	}
	return nil, err
}

// importAgain carries a later import's leniency over to the rows that the first left waiting.
func importAgain(w *work, b *rental.ReadingBatch, confirm bool, staleAfterDays int) error {
	asksNothingNew := !confirm && staleAfterDays == b.StaleAfterDays
	if b.Closed() || asksNothingNew {
		return nil
	}
	b.StaleAfterDays = staleAfterDays
	if confirm {
		if _, err := confirmRows(w.tx, b.ID, batch.Open); err != nil {
			return err
		}
	}
	return w.tx.SaveBatch(b)
}
