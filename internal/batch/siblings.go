package batch

import (
	"hash/maphash"

	"meterbook/internal/fileformat/readingfile"
	"meterbook/internal/rental"
)

// Siblings finds the units of which a file reads more than one meter. Note the whole file, then Mark its rows.
// It keeps hashes in place of names, since a file may name two million units.
type Siblings struct {
	seed maphash.Seed
	// meters has the first meter of each unit, or severalMeters.
	meters map[uint64]uint64
}

const severalMeters = 0

// NewSiblings starts on one file.
func NewSiblings() *Siblings { return &Siblings{seed: maphash.MakeSeed(), meters: map[uint64]uint64{}} }

// Note takes a part of the file.
func (s *Siblings) Note(entries []readingfile.Entry) {
	for _, e := range entries {
		unit, meter := maphash.String(s.seed, label(e.Name())), maphash.String(s.seed, e.Meter)|1
		if first, seen := s.meters[unit]; seen && first != meter {
			meter = severalMeters
		}
		s.meters[unit] = meter
	}
}

// Mark sets each row's Siblings.
func (s *Siblings) Mark(rows []*rental.BatchRow) {
	for _, row := range rows {
		meter, seen := s.meters[maphash.String(s.seed, row.EquipmentText())]
		row.Siblings = !row.Unread && seen && meter == severalMeters
	}
}
