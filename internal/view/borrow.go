package view

import (
	"meterbook/internal/billing"
	"meterbook/internal/rental"
)

// Borrow saves reading again the rows that a preview's charges point at. It copies them as they
// are stored, so it comes before the book is changed.
func (v *View) Borrow(b *billing.Book) {
	v.mu.Lock()
	defer v.mu.Unlock()
	remember(v, copied(b.Lines))
	remember(v, copied(b.ContractMeters))
	remember(v, copied(b.Meters))
}

func copied[T any](rows map[rental.ID]*T) []*T {
	copies := make([]*T, 0, len(rows))
	for _, row := range rows {
		copies = append(copies, new(*row))
	}
	return copies
}
