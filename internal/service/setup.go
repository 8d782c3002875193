package service

import (
	"context"

	"meterbook/db"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
	"meterbook/internal/view"
)

// View gives the read side, for one answer.
func (s *Service) View(ctx context.Context) *view.View { return view.New(ctx, s.db, s.Now()) }

// record is one kind of the catalogue's rows.
type record[T any] struct {
	table db.Table[T]
	noun  string
	// idField is what inputs call its id.
	idField string
}

var (
	customerRecord = record[rental.Customer]{db.CustomerTable, "customer", "customerId"}
	classRecord    = record[rental.ProductClass]{db.ProductClassTable, "product class", "productClassId"}
	planRecord     = record[rental.RatePlan]{db.RatePlanTable, "rate plan", "ratePlanId"}
	modelRecord    = record[rental.EquipmentModel]{db.EquipmentModelTable, "equipment model", "equipmentModelId"}
	unitRecord     = record[rental.Equipment]{db.EquipmentTable, "unit", "equipmentId"}
	meterRecord    = record[rental.Meter]{db.MeterTable, "meter", "meterId"}
	intervalRecord = record[rental.ServiceInterval]{db.ServiceIntervalTable, "service interval", "serviceIntervalId"}
)

func (r record[T]) missing(field string, id rental.ID) error {
	return refusal.New(refusal.NotFound, field, "There is no %s with id %s. Look it up again.", r.noun, id)
}

func (r record[T]) lock(w *work, id rental.ID) (*T, *rental.Company, error) {
	row, err := r.table.Lock(w.tx, id)
	if err != nil {
		return nil, nil, err
	}
	if row == nil {
		return nil, nil, r.missing(r.idField, id)
	}
	r.actedOn(w, id)
	company, err := w.tx.LockSetUp()
	return row, company, err
}

func (r record[T]) actedOn(w *work, id rental.ID) { w.subject = r.noun + " " + id.String() }

// update is an action that locks a row, lets fn change it, and saves it.
func (r record[T]) update(ctx context.Context, s *Service, action string, key *string, input any, id rental.ID,
	fn func(*work, *T, *rental.Company) error,
) (*T, error) {
	return write(ctx, s, action, key, input, func(w *work) (*T, error) {
		row, company, err := r.lock(w, id)
		if err == nil {
			err = fn(w, row, company)
		}
		if err != nil {
			return nil, err
		}
		return row, r.table.Save(w.tx, row)
	})
}

// create is an action that lets fn fill an empty row, and adds it.
func (r record[T]) create(ctx context.Context, s *Service, action string, key *string, input any,
	fn func(*work, *T, *rental.Company) error,
) (*T, error) {
	return write(ctx, s, action, key, input, func(w *work) (*T, error) {
		row := new(T)
		company, err := w.tx.LockSetUp()
		if err == nil {
			err = fn(w, row, company)
		}
		if err == nil {
			err = r.table.Add(w.tx, row)
		}
		r.actedOn(w, r.table.ID(row))
		return row, err
	})
}

// remove is an action that deletes a row, unless user names something that has it.
func (r record[T]) remove(ctx context.Context, s *Service, action string, key *string, id rental.ID,
	user func(*db.Tx, rental.ID) (string, error),
) (*rental.ID, error) {
	return write(ctx, s, action, key, map[string]rental.ID{r.idField: id}, func(w *work) (*rental.ID, error) {
		if _, _, err := r.lock(w, id); err != nil {
			return nil, err
		}
		switch name, err := user(w.tx, id); {
		case err != nil:
			return nil, err
		case name != "":
			return nil, refusal.New(refusal.WrongStatus, r.idField, "This %s cannot be deleted, because %s depends on it.", r.noun, name)
		}
		return &id, r.table.Delete(w.tx, id)
	})
}

// unique refuses a number or name that another row has.
func (r record[T]) unique(w *work, row *T, by db.Finder[T], field, text string) error {
	other, err := by.Row(w.tx, text)
	if other != nil && r.table.ID(other) != r.table.ID(row) {
		return r.taken(field, text)
	}
	return err
}

func (r record[T]) taken(field, text string) error {
	return refusal.New(refusal.Taken, field, "Another %s already has %q. Choose something else, or change that one.", r.noun, text)
}

// only gives the outcome of adding a list of one.
func only[T any](rows []*T, refused []error, err error) (*T, error) {
	if err != nil {
		return nil, err
	}
	return rows[0], refused[0]
}

// exists refuses an id that is given and finds nothing.
func (r record[T]) exists(w *work, by db.Lookup[T], field string, id *rental.ID) error {
	if id == nil {
		return nil
	}
	row, err := by.Row(w.tx, *id)
	if row == nil && err == nil {
		return r.missing(field, *id)
	}
	return err
}

// among picks the row that an id names, if it is given, from those that a lookup found.
func (r record[T]) among(found map[rental.ID][]*T, field string, id *rental.ID) (*T, error) {
	switch {
	case id == nil:
		return nil, nil
	case found[*id] == nil:
		return nil, r.missing(field, *id)
	}
	return found[*id][0], nil
}
