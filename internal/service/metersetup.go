package service

import (
	"context"
	"slices"

	"meterbook/db"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

const maxServiceIntervals = 50

// AddMeter adds a meter to a unit.
func (s *Service) AddMeter(ctx context.Context, in rental.MeterAddInput, key *string) (*rental.Meter, error) {
	return write(ctx, s, "meterAdd", key, in, func(w *work) (*rental.Meter, error) {
		unit, _, err := unitRecord.lock(w, in.EquipmentID)
		if err != nil {
			return nil, err
		}
		others, err := db.MetersOfEquipment.Rows(w.tx, []rental.ID{unit.ID})
		if err != nil {
			return nil, err
		}
		m, err := in.Meter.Meter(others)
		if err != nil {
			return nil, refusal.Within(err, "meter")
		}
		m.EquipmentID = &unit.ID
		return m, db.MeterTable.Add(w.tx, m)
	})
}

// UpdateMeter changes as much of a meter as its readings and contracts allow.
func (s *Service) UpdateMeter(ctx context.Context, in rental.MeterUpdateInput, key *string) (*rental.Meter, error) {
	return meterRecord.update(ctx, s, "meterUpdate", key, in, in.MeterID, func(w *work, m *rental.Meter, _ *rental.Company) error {
		if err := checkUnitMeter(m); err != nil {
			return err
		}
		others, err := db.MetersOfEquipment.Rows(w.tx, []rental.ID{*m.EquipmentID})
		if err != nil {
			return err
		}
		read, err := w.tx.MeterWasRead(m.ID)
		if err != nil {
			return err
		}
		user, err := w.tx.MeterUser(m)
		if err != nil {
			return err
		}
		return m.Change(in, others, read, user)
	})
}

// RetireMeter takes a meter out of use, and its service intervals with it.
func (s *Service) RetireMeter(ctx context.Context, id rental.ID, key *string) (*rental.Meter, error) {
	return meterRecord.update(ctx, s, "meterRetire", key, map[string]rental.ID{"meterId": id}, id,
		func(w *work, m *rental.Meter, _ *rental.Company) error {
			if err := checkUnitMeter(m); err != nil {
				return err
			}
			switch user, err := w.tx.MeterUser(m); {
			case err != nil:
				return err
			case user != "":
				return refusal.New(refusal.WrongStatus, "meterId", "%s is on %s. Take it off that contract first.", m.Name, user)
			}
			m.RetiredAt = &w.now
			return w.tx.DeleteIntervalsOf(m.ID)
		})
}

func checkUnitMeter(m *rental.Meter) error {
	switch {
	case m.EquipmentID == nil:
		return refusal.Invalid("meterId", "%s counts labour and belongs to its contract. Change it there.", m.Name)
	case m.RetiredAt != nil:
		return refusal.New(refusal.WrongStatus, "meterId", "%s is retired. Add a new meter to the unit instead.", m.Name)
	}
	return nil
}

// SetServiceInterval adds an interval to a meter, or changes the one of the same name.
func (s *Service) SetServiceInterval(ctx context.Context, in rental.ServiceIntervalInput, key *string) (*rental.ServiceInterval, error) {
	return write(ctx, s, "serviceIntervalSet", key, in, func(w *work) (*rental.ServiceInterval, error) {
		m, _, err := meterRecord.lock(w, in.MeterID)
		if err == nil {
			err = checkUnitMeter(m)
		}
		if err != nil {
			return nil, err
		}
		others, err := db.IntervalsOfMeter.Rows(w.tx, []rental.ID{m.ID})
		if err != nil {
			return nil, err
		}
		interval := &rental.ServiceInterval{}
		sameName := func(o *rental.ServiceInterval) bool { return rental.Fold(o.Name) == rental.Fold(in.Name) }
		if i := slices.IndexFunc(others, sameName); i >= 0 {
			interval = others[i]
		} else if len(others) >= maxServiceIntervals {
			return nil, refusal.New(refusal.LimitExceeded, "meterId",
				"A meter has at most %d service intervals. Remove one first.", maxServiceIntervals)
		}
		if err := interval.Set(in, m); err != nil {
			return nil, err
		}
		return interval, db.ServiceIntervalTable.Save(w.tx, interval)
	})
}

// CompleteService records that a service was done.
func (s *Service) CompleteService(
	ctx context.Context, in rental.ServiceIntervalCompleteInput, key *string,
) (*rental.ServiceInterval, error) {
	return intervalRecord.update(ctx, s, "serviceIntervalComplete", key, in, in.ServiceIntervalID,
		func(w *work, interval *rental.ServiceInterval, _ *rental.Company) error {
			m, err := db.MeterByID.Row(w.tx, interval.MeterID)
			if err != nil {
				return err
			}
			return interval.Complete(in, m, w.now)
		})
}

// RemoveServiceInterval deletes an interval, which nothing depends on.
func (s *Service) RemoveServiceInterval(ctx context.Context, id rental.ID, key *string) (*rental.ID, error) {
	return intervalRecord.remove(ctx, s, "serviceIntervalRemove", key, id, func(*db.Tx, rental.ID) (string, error) { return "", nil })
}
