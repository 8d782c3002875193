package view

import (
	"meterbook/db"
	"meterbook/internal/rental"
)

// Loader fetches values by id, each once.
type Loader[V any] struct {
	view  *View
	fetch func(*db.Tx, []rental.ID) (map[rental.ID]V, error)
	known map[rental.ID]V
	// failure is kept so that a hundred siblings do not each try again.
	failure error
}

// Get gives the value for one id, or the zero value if there is none.
func (l *Loader[V]) Get(id rental.ID) (V, error) {
	return l.get(id, func() []rental.ID { return nil })
}

// Follow gives the value that a row points at. If that takes a statement, the same statement
// fetches for the row's siblings: the rows that were read with it or, for one that this view
// did not read, those that others gives. Nothing waits for a batch to fill.
func Follow[R, V any](l *Loader[V], row *R, key func(*R) *rental.ID, others func() []*R) (V, error) {
	id := key(row)
	if id == nil {
		var none V
		return none, nil
	}
	return l.get(*id, func() []rental.ID {
		siblings, read := l.view.siblings[row].([]*R)
		if !read {
			siblings = others()
		}
		ids := make([]rental.ID, 0, len(siblings))
		for _, sibling := range siblings {
			if id := key(sibling); id != nil {
				ids = append(ids, *id)
			}
		}
		return ids
	})
}

func (l *Loader[V]) get(id rental.ID, alongside func() []rental.ID) (V, error) {
	l.view.mu.Lock()
	defer l.view.mu.Unlock()
	if value, known := l.known[id]; known {
		return value, nil
	}
	if l.failure == nil {
		l.failure = l.load(append(alongside(), id))
	}
	return l.known[id], l.failure
}

func (l *Loader[V]) load(ids []rental.ID) error {
	missing, asked := make([]rental.ID, 0, len(ids)), make(map[rental.ID]bool, len(ids))
	for _, id := range ids {
		if _, known := l.known[id]; !known && !asked[id] {
			missing, asked[id] = append(missing, id), true
		}
	}
	found, err := read(l.view, func(tx *db.Tx) (map[rental.ID]V, error) { return l.fetch(tx, missing) })
	if err != nil {
		return err
	}
	for _, id := range missing {
		l.keep(id, found[id])
	}
	return nil
}

func (l *Loader[V]) keep(id rental.ID, value V) {
	if l.known == nil {
		l.known = map[rental.ID]V{}
	}
	l.known[id] = value
}

// loader gives the view's loader of this name, which it makes on first use.
func loader[V any](v *View, name string, fetch func(*db.Tx, []rental.ID) (map[rental.ID]V, error)) *Loader[V] {
	l, made := v.loaders.Load(name)
	if !made {
		l, _ = v.loaders.LoadOrStore(name, &Loader[V]{view: v, fetch: fetch})
	}
	return l.(*Loader[V])
}

// single is a loader of at most one row an id: the lookup's first.
func single[T any](v *View, name string, lookup db.Lookup[T]) *Loader[*T] {
	return loader(v, name, func(tx *db.Tx, ids []rental.ID) (map[rental.ID]*T, error) {
		rows, err := lookup.Rows(tx, ids)
		found, firsts := make(map[rental.ID]*T, len(ids)), rows[:0]
		for _, row := range rows {
			if id := lookup.Key(row); found[id] == nil {
				found[id], firsts = row, append(firsts, row)
			}
		}
		remember(v, firsts)
		return found, err
	})
}

// several is a loader of any number of rows an id.
func several[T any](v *View, name string, lookup db.Lookup[T]) *Loader[[]*T] {
	return loader(v, name, func(tx *db.Tx, ids []rental.ID) (map[rental.ID][]*T, error) {
		groups, err := lookup.Grouped(tx, ids)
		var rows []*T
		for _, id := range ids {
			rows = append(rows, groups[id]...)
		}
		remember(v, rows)
		return groups, err
	})
}

// remember makes rows siblings, and lets a way back to them, such as a line's contract, cost nothing.
// The view must be locked.
func remember[T any](v *View, rows []*T) {
	var siblings any = rows
	for _, row := range rows {
		v.siblings[row] = siblings
	}
	switch rows := siblings.(type) {
	case []*rental.Customer:
		keepAll(v.Customers(), rows, db.CustomerByID.Key)
	case []*rental.ProductClass:
		keepAll(v.ProductClasses(), rows, db.ProductClassByID.Key)
	case []*rental.Equipment:
		keepAll(v.Equipment(), rows, db.EquipmentByID.Key)
	case []*rental.Meter:
		keepAll(v.Meters(), rows, db.MeterByID.Key)
	case []*rental.Contract:
		keepAll(v.Contracts(), rows, db.ContractByID.Key)
	case []*rental.ContractLine:
		keepAll(v.Lines(), rows, db.LineByID.Key)
	case []*rental.ContractMeter:
		keepAll(v.ContractMeters(), rows, db.ContractMeterByID.Key)
	case []*rental.Invoice:
		keepAll(v.Invoices(), rows, db.InvoiceByID.Key)
	case []*rental.Charge:
		keepAll(v.Charges(), rows, db.ChargeByID.Key)
	}
}

func keepAll[T any](l *Loader[*T], rows []*T, id func(*T) rental.ID) {
	for _, row := range rows {
		if l.known[id(row)] == nil {
			l.keep(id(row), row)
		}
	}
}

// Parts gives rows that lie inside another, such as a charge's readings. They are made for all of
// its siblings at once and are siblings in turn, so that what they point at is fetched together.
func Parts[R, P any](v *View, row *R, parts func(*R) []P, others func() []*R) []*P {
	v.mu.Lock()
	defer v.mu.Unlock()
	if made, ok := v.parts[row].([]*P); ok {
		return made
	}
	siblings, read := v.siblings[row].([]*R)
	if !read {
		siblings = others()
	}
	var all []*P
	for _, owner := range append([]*R{row}, siblings...) {
		if v.parts[owner] == nil {
			own, start := parts(owner), len(all)
			for i := range own {
				all = append(all, &own[i])
			}
			v.parts[owner] = all[start:len(all):len(all)]
		}
	}
	remember(v, all)
	return v.parts[row].([]*P)
}
