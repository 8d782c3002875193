package view

import (
	"meterbook/db"
	"meterbook/internal/access"
	"meterbook/internal/billing"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// Running prices contract meters' open periods.
func (v *View) Running() *Loader[*rental.RunningUsage] {
	return loader(v, "running", func(tx *db.Tx, ids []rental.ID) (map[rental.ID]*rental.RunningUsage, error) {
		want := db.Want{ContractMeters: ids, Lean: true}
		return fromBook(v, tx, want, ids, func(b *billing.Book, id rental.ID) (*rental.RunningUsage, error) {
			running, err := b.Running(id)
			if refusal.From(err) != nil {
				return nil, nil // a period that cannot be priced shows nothing; billing it says why
			}
			return running, err
		})
	})
}

// ModeComparisons prices contracts' meters under both modes.
func (v *View) ModeComparisons() *Loader[*rental.ModeComparison] {
	return loader(v, "modeComparisons", func(tx *db.Tx, ids []rental.ID) (map[rental.ID]*rental.ModeComparison, error) {
		return v.compare(tx, ids, nil)
	})
}

// CompareModes adds a previewed return's charges to one contract's comparison.
func (v *View) CompareModes(id rental.ID, previewed []*rental.Charge) (*rental.ModeComparison, error) {
	found, err := read(v, func(tx *db.Tx) (map[rental.ID]*rental.ModeComparison, error) {
		return v.compare(tx, []rental.ID{id}, previewed)
	})
	return found[id], err
}

func (v *View) compare(tx *db.Tx, ids []rental.ID, previewed []*rental.Charge) (map[rental.ID]*rental.ModeComparison, error) {
	want := db.Want{Contracts: ids, History: true, Lean: true}
	return fromBook(v, tx, want, ids, func(b *billing.Book, id rental.ID) (*rental.ModeComparison, error) {
		return b.CompareModes(id, previewed)
	})
}

func fromBook[V any](
	v *View, tx *db.Tx, want db.Want, ids []rental.ID, work func(*billing.Book, rental.ID) (V, error),
) (map[rental.ID]V, error) {
	book, err := tx.ReadBook(want, v.Now, access.Actor{})
	if err != nil {
		return nil, err
	}
	found := make(map[rental.ID]V, len(ids))
	for _, id := range ids {
		found[id], err = work(book, id)
		if err != nil {
			return nil, err
		}
	}
	return found, nil
}
