package batch

import (
	"bufio"
	"encoding/json"
	"fmt"
	"slices"

	"meterbook/internal/rental"
	"meterbook/internal/tempfile"
)

const (
	// RowsInMemory is the most rows that are worked on at once. They take about 60 MB.
	RowsInMemory = 120_000
	partRows     = 5000
)

// Spool keeps a file's rows, in order, until they are stored. Beyond RowsInMemory it moves them all to a temporary file.
// The zero value is ready to use, and must be closed.
type Spool struct {
	held  []*rental.BatchRow
	file  tempfile.Buffer
	count int
}

// spooledRow adds the fields that a row's own JSON leaves out.
type spooledRow struct {
	Position int                   `json:"p"`
	Status   rental.BatchRowStatus `json:"s"`
	MeterID  *rental.ID            `json:"m,omitempty"`
	*rental.BatchRow
}

// Len is the number of rows added.
func (s *Spool) Len() int { return s.count }

// InMemory gives all the rows, or false if there are too many for that.
func (s *Spool) InMemory() ([]*rental.BatchRow, bool) { return s.held, s.count <= RowsInMemory }

// Add puts rows at the end.
func (s *Spool) Add(rows []*rental.BatchRow) error {
	s.count += len(rows)
	s.held = append(s.held, rows...)
	if s.count <= RowsInMemory {
		return nil
	}
	out := bufio.NewWriterSize(&s.file, 64<<10)
	encoder := json.NewEncoder(out)
	for _, row := range s.held {
		if err := encoder.Encode(spooledRow{row.Position, row.Status, row.MeterID, row}); err != nil {
			return fmt.Errorf("setting a file's rows aside: %w", err)
		}
	}
	s.held = nil
	return out.Flush()
}

// Each gives the rows a part at a time. Changes to them last only if they are in memory.
func (s *Spool) Each(use func(part []*rental.BatchRow) error) error {
	for part := range slices.Chunk(s.held, partRows) {
		if err := use(part); err != nil {
			return err
		}
	}
	decoder := json.NewDecoder(bufio.NewReaderSize(s.file.Reader(), 64<<10))
	for left := s.count - len(s.held); left > 0; left -= partRows {
		part := make([]*rental.BatchRow, min(left, partRows))
		for i := range part {
			part[i] = &rental.BatchRow{}
			read := spooledRow{BatchRow: part[i]}
			if err := decoder.Decode(&read); err != nil {
				return fmt.Errorf("reading back a file's rows: %w", err)
			}
			part[i].Position, part[i].Status, part[i].MeterID = read.Position, read.Status, read.MeterID
		}
		if err := use(part); err != nil {
			return err
		}
	}
	return nil
}

// Close gives back the disk space.
func (s *Spool) Close() {
	_ = s.file.Close() // nothing in it is needed any more
}
