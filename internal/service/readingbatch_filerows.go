package service

import (
	"meterbook/db"
	"meterbook/internal/batch"
	"meterbook/internal/fileformat/readingfile"
	"meterbook/internal/rental"
)

// fileRows are a file's rows on their way into a batch: add them, match them, then store them. Each step
// needs something that the one before knows only at the end of the file, so the rows wait in spools.
type fileRows struct {
	parsed, matched batch.Spool
	siblings        *batch.Siblings
	matcher         *batch.Matcher
}

func (f *fileRows) add(part *readingfile.File, now rental.Time, confirmed bool) error {
	f.siblings.Note(part.Entries)
	return f.parsed.Add(batch.RowsOf(part, f.parsed.Len(), now, confirmed))
}

func (f *fileRows) match(tx *db.Tx, format rental.ReadingBatchFormat) error {
	f.matcher = batch.NewMatcher(format)
	counts := batch.MeterCounts{}
	return f.parsed.Each(func(part []*rental.BatchRow) error {
		f.siblings.Mark(part)
		if err := matchPart(tx, f.matcher, part); err != nil {
			return err
		}
		if err := counts.Add(part); err != nil {
			return err
		}
		return f.matched.Add(part)
	})
}

func (f *fileRows) store(w *work, b *rental.ReadingBatch) error {
	if err := addBatch(w, b, nil); err != nil {
		return err
	}
	err := f.matched.Each(func(part []*rental.BatchRow) error {
		f.matcher.Finish(part)
		for _, row := range part {
			b.Counts.Move("", row.Status)
		}
		return w.tx.AddBatchRows(b.ID, part)
	})
	if err != nil {
		return while("storing the file's rows", err)
	}
	return w.tx.SaveBatch(b)
}

// close lets go of everything. It may be called twice.
func (f *fileRows) close() {
	f.parsed.Close()
	f.matched.Close()
	*f = fileRows{}
}
