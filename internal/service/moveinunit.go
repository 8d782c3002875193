package service

import (
	"cmp"
	"slices"

	"meterbook/db"
	"meterbook/internal/fileformat/fleetfile"
	"meterbook/internal/fileformat/readingfile"
	"meterbook/internal/rental"
)

func (m mover) units(all []*fleetfile.Unit) error {
	if len(all) == 0 {
		return nil
	}
	counts := &m.result.Equipment
	if _, err := m.tx.LockSetUp(); err != nil {
		return err
	}
	number := func(u *fleetfile.Unit) string { return u.Number }
	stored, err := storedByKey(m.tx, all, number, db.EquipmentByNumber, func(e *rental.Equipment) string { return e.UnitKey })
	if err != nil {
		return err
	}
	classes := named[rental.ProductClass]{
		by:    db.ProductClassByCode,
		field: "productClassId",
		noun:  "product class with the code",
		id:    db.ProductClassTable.ID,
	}
	models := named[rental.EquipmentModel]{
		by:    db.EquipmentModelByName,
		field: "modelId",
		noun:  "equipment model",
		id:    db.EquipmentModelTable.ID,
	}
	var inputs []rental.EquipmentInput
	var tried []*fleetfile.Unit
	for _, u := range slices.DeleteFunc(slices.Clone(all), func(u *fleetfile.Unit) bool { return !m.readable(u.Head, counts) }) {
		in := u.Input
		in.ProductClassID, err = classes.find(m.tx, u.Class)
		if err == nil {
			in.ModelID, err = models.find(m.tx, u.Model)
		}
		switch known := stored[rental.Fold(u.Number)]; {
		case err != nil:
			err = m.count(counts, u.Number, u.Origin, err)
		case known != nil:
			done, refused := m.mendUnit(known, in)
			err = m.countKnown(counts, "Unit", u.Head, done, refused)
		default:
			inputs, tried = append(inputs, in), append(tried, u)
		}
		if err != nil {
			return err
		}
	}
	_, refused, err := m.addEquipment(inputs)
	for i := 0; err == nil && i < len(tried); i++ {
		at := tried[i].Origin
		if meter, ok := indexAfter(refused[i], "meters", len(tried[i].MeterOrigins)); ok {
			at = tried[i].MeterOrigins[meter]
		}
		err = m.count(counts, tried[i].Number, at, refused[i])
	}
	return err
}

// mendUnit takes over what the rows fill in. It takes no meter away.
func (m mover) mendUnit(stored *rental.Equipment, in rental.EquipmentInput) (done mending, err error) {
	mended := *stored
	change := rental.EquipmentUpdateInput{
		Serial: ifFilled(in.Serial), Description: in.Description, ProductClassID: in.ProductClassID, ModelID: in.ModelID, AcquiredAt: in.AcquiredAt,
	}
	if err := mended.Change(change, m.now); err != nil {
		return done, err
	}
	meters, err := db.MetersOfEquipment.Rows(m.tx, []rental.ID{stored.ID})
	if err != nil {
		return done, err
	}
	if len(meters) == 0 && in.Meters == nil {
		if in.Meters, err = m.usualMeters(in); err != nil {
			return done, err
		}
	}
	added, changed, err := mendMeters(stored.ID, meters, in.Meters)
	if err != nil || len(added)+len(changed) == 0 && sameJSON(&mended, stored) {
		return done, err
	}
	if done.usedBy, err = m.tx.EquipmentUserSinceMove(stored.ID); done.usedBy != "" || err != nil {
		return done, err
	}
	for _, meter := range changed {
		if err := db.MeterTable.Save(m.tx, meter); err != nil {
			return done, err
		}
	}
	if err := db.MeterTable.Add(m.tx, added...); err != nil {
		return done, err
	}
	*stored = mended
	return mending{changed: true}, db.EquipmentTable.Save(m.tx, stored)
}

// usualMeters gives those that a new unit would take from its class or model.
func (m mover) usualMeters(in rental.EquipmentInput) (inputs []rental.MeterInput, err error) {
	fleet, err := m.fleetAround([]rental.EquipmentInput{in})
	if err != nil {
		return nil, err
	}
	clear(fleet.taken)
	unit, err := fleet.admit(in, m.now)
	if err != nil {
		return nil, err
	}
	for _, meter := range unit.meters {
		inputs = append(inputs, rental.MeterInput{
			Name: &meter.Name, Code: &meter.Code, Kind: meter.Kind, Digits: meter.Digits, Precision: &meter.Precision,
		})
	}
	return inputs, nil
}

// mendMeters gives the meters that a unit lacks, and new versions of those that differ and were never read.
func mendMeters(unitID rental.ID, stored []*rental.Meter, inputs []rental.MeterInput) (added, changed []*rental.Meter, err error) {
	all := slices.Clone(stored)
	for _, in := range inputs {
		alone, err := in.Meter(nil)
		if err != nil {
			return nil, nil, err
		}
		at := meterNamed(stored, alone.Name)
		if at >= 0 && (stored[at].ReadAt != nil || !slices.Contains(rental.MetersInUse(stored), stored[at])) {
			continue
		}
		others := all
		if at >= 0 {
			others = slices.Concat(all[:at], all[at+1:])
			in = withDial(in, stored[at])
		}
		meter, err := in.Meter(others)
		if err != nil {
			return nil, nil, err
		}
		meter.EquipmentID = &unitID
		if at < 0 {
			added, all = append(added, meter), append(all, meter)
			continue
		}
		if meter.ID = stored[at].ID; !sameJSON(meter, stored[at]) {
			changed, all[at] = append(changed, meter), meter
		}
	}
	return added, changed, nil
}

// meterNamed finds a meter by its name, or else by one that means the same. It gives its index, or a negative number.
func meterNamed(meters []*rental.Meter, name string) int {
	if at := slices.IndexFunc(meters, func(m *rental.Meter) bool { return rental.Fold(m.Name) == rental.Fold(name) }); at >= 0 {
		return at
	}
	key := readingfile.MeterKey(name)
	return slices.IndexFunc(meters, func(m *rental.Meter) bool { return key != "" && readingfile.MeterKey(m.Name) == key })
}

// withDial fills in what a row leaves blank from the meter as it stands.
func withDial(in rental.MeterInput, m *rental.Meter) rental.MeterInput {
	in.Name, in.Code = &m.Name, cmp.Or(in.Code, &m.Code)
	in.Digits, in.Precision = cmp.Or(in.Digits, m.Digits), cmp.Or(in.Precision, &m.Precision)
	if in.Original.IsZero() && in.Current == nil && in.LTD == nil {
		in.Original, in.Current, in.LTD = m.Original, &m.Current, &m.LTD
	}
	return in
}
