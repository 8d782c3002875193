package service

import (
	"context"

	"meterbook/db"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// newUnit is a unit just added, with its meters.
type newUnit struct {
	*rental.Equipment
	meters []*rental.Meter
}

// CreateEquipment adds a unit with its meters.
func (s *Service) CreateEquipment(ctx context.Context, in rental.EquipmentInput, key *string) (*rental.Equipment, error) {
	return write(ctx, s, "equipmentCreate", key, in, func(w *work) (*rental.Equipment, error) {
		unit, err := only(w.addEquipment([]rental.EquipmentInput{in}))
		if err != nil {
			return nil, err
		}
		unitRecord.actedOn(w, unit.ID)
		return unit.Equipment, nil
	})
}

// addEquipment stores the good ones of a list in a few statements. For each input it gives either a unit or a refusal.
// It takes ids, so it cannot come between the locking and the saving of a book.
func (w *work) addEquipment(inputs []rental.EquipmentInput) (units []*newUnit, refused []error, err error) {
	if _, err := w.tx.LockSetUp(); err != nil {
		return nil, nil, err
	}
	fleet, err := w.fleetAround(inputs)
	if err != nil {
		return nil, nil, err
	}
	units, refused = make([]*newUnit, len(inputs)), make([]error, len(inputs))
	var (
		good   []*rental.Equipment
		meters []*rental.Meter
	)
	for i, in := range inputs {
		units[i], refused[i] = fleet.admit(in, w.now)
		if refused[i] == nil {
			good = append(good, units[i].Equipment)
			meters = append(meters, units[i].meters...)
		}
	}
	if err := db.EquipmentTable.Add(w.tx, good...); err != nil {
		return nil, nil, err
	}
	return units, refused, db.MeterTable.Add(w.tx, meters...)
}

// knownFleet is what new units are checked against.
type knownFleet struct {
	classes map[rental.ID][]*rental.ProductClass
	models  map[rental.ID][]*rental.EquipmentModel
	taken   map[string]bool
}

func (w *work) fleetAround(inputs []rental.EquipmentInput) (fleet knownFleet, err error) {
	var (
		classes, models []rental.ID
		numbers         []string
	)
	for _, in := range inputs {
		numbers = append(numbers, in.UnitNumber)
		if in.ProductClassID != nil {
			classes = append(classes, *in.ProductClassID)
		}
		if in.ModelID != nil {
			models = append(models, *in.ModelID)
		}
	}
	fleet.classes, err = db.ProductClassByID.Grouped(w.tx, classes)
	if err != nil {
		return fleet, err
	}
	fleet.models, err = db.EquipmentModelByID.Grouped(w.tx, models)
	if err != nil {
		return fleet, err
	}
	stored, err := db.EquipmentByNumber.Rows(w.tx, numbers)
	fleet.taken = make(map[string]bool, len(inputs))
	for _, unit := range stored {
		fleet.taken[unit.UnitKey] = true
	}
	return fleet, err
}

func (f knownFleet) admit(in rental.EquipmentInput, now rental.Time) (*newUnit, error) {
	class, noClass := classRecord.among(f.classes, "productClassId", in.ProductClassID)
	model, noModel := modelRecord.among(f.models, "modelId", in.ModelID)
	unit, meters, err := rental.NewEquipment(in, class, model, now)
	if err := refusal.First(noClass, noModel, err); err != nil {
		return nil, err
	}
	if f.taken[unit.UnitKey] {
		return nil, unitRecord.taken("unitNumber", unit.UnitNumber)
	}
	f.taken[unit.UnitKey] = true
	for _, m := range meters {
		m.EquipmentID = &unit.ID
	}
	return &newUnit{unit, meters}, nil
}

// UpdateEquipment changes a unit.
func (s *Service) UpdateEquipment(ctx context.Context, in rental.EquipmentUpdateInput, key *string) (*rental.Equipment, error) {
	return unitRecord.update(ctx, s, "equipmentUpdate", key, in, in.EquipmentID,
		func(w *work, e *rental.Equipment, _ *rental.Company) error {
			if err := e.Change(in, w.now); err != nil {
				return err
			}
			return refusal.First(
				classRecord.exists(w, db.ProductClassByID, "productClassId", in.ProductClassID),
				modelRecord.exists(w, db.EquipmentModelByID, "modelId", in.ModelID),
				unitRecord.unique(w, e, db.EquipmentByNumber, "unitNumber", e.UnitNumber),
			)
		})
}

// DeleteEquipment deletes a unit that has no history, with its meters.
func (s *Service) DeleteEquipment(ctx context.Context, id rental.ID, key *string) (*rental.ID, error) {
	return unitRecord.remove(ctx, s, "equipmentDelete", key, id, func(tx *db.Tx, id rental.ID) (string, error) {
		if user, err := tx.EquipmentUser(id); user != "" || err != nil {
			return user, err
		}
		return "", tx.DeleteMetersOf(id)
	})
}
