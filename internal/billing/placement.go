package billing

import (
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// place puts a unit on a line and takes the meter out given for it.
func (b *Book) place(l *rental.ContractLine, unit *rental.Equipment, at rental.Time, out *counts) error {
	if err := b.checkFree(unit, at, nil); err != nil {
		return err
	}
	p := &rental.Placement{ID: b.nextID(), ContractID: l.ContractID, LineID: l.ID, EquipmentID: unit.ID, ClassID: unit.ClassID, OutAt: at}
	b.Placements[p.ID] = p
	b.linePlaces[l.ID], b.unitPlaces[unit.ID] = append(b.linePlaces[l.ID], p), append(b.unitPlaces[unit.ID], p)
	l.EquipmentID, unit.Status, unit.AcquiredAt = &unit.ID, rental.OnRent, min(unit.AcquiredAt, at)
	for _, m := range b.liveMeters(unit.ID) {
		if _, err := b.read(out, m, at); err != nil {
			return err
		}
	}
	return nil
}

// checkFree refuses a unit that is, or was, out at or after a time, other than on one placement.
func (b *Book) checkFree(unit *rental.Equipment, at rental.Time, except *rental.Placement) error {
	for _, p := range b.unitPlaces[unit.ID] {
		switch number := b.Contracts[p.ContractID].Number; {
		case p == except:
		case p.InAt == nil:
			return refusal.New(refusal.UnitUnavailable, "", "%s is out on contract %s. Return it first, or choose another unit.", unit.UnitNumber, number)
		case *p.InAt > at:
			return refusal.New(refusal.UnitUnavailable, "", "%s was out on contract %s until %s. Give a later time, or choose another unit.", unit.UnitNumber, number, b.when(*p.InAt))
		}
	}
	words := map[rental.EquipmentStatus]string{rental.OnRent: "on rent", rental.InRepair: "in repair", rental.Retired: "retired"}
	if unit.Status != rental.Available && except == nil {
		return refusal.New(refusal.UnitUnavailable, "", "%s is %s. Make it available, or choose another unit.", unit.UnitNumber, words[unit.Status])
	}
	return nil
}

// placement gives the line's latest, or nil for a line with no unit.
func (b *Book) placement(l *rental.ContractLine) *rental.Placement {
	if places := b.linePlaces[l.ID]; len(places) > 0 {
		return places[len(places)-1]
	}
	return nil
}

func (b *Book) takeBack(l *rental.ContractLine, at rental.Time, status rental.EquipmentStatus) {
	if p := b.placement(l); p != nil {
		p.InAt, b.Equipment[p.EquipmentID].Status = new(max(at, p.OutAt)), status
	}
}

// Exchange takes a line's unit back and sends another out. The meters' usage adds up across both.
func (b *Book) Exchange(in rental.EquipmentExchangeInput) (*rental.ContractLine, error) {
	l, c, err := b.lineOut(in.LineID)
	if err != nil {
		return nil, err
	}
	next, err := b.unit(in.EquipmentID, in.UnitNumber)
	switch {
	case err != nil:
		return nil, err
	case next == nil:
		return nil, refusal.Invalid("unitNumber", "Say which unit goes out.")
	case l.EquipmentID == nil:
		return nil, refusal.Invalid("lineId", "%s has no unit to exchange. Add a line instead.", l.Description)
	}
	at, err := b.moment("at", in.At)
	if err := refusal.First(err, b.afterOut("at", l, at), b.inTerm("at", c, at), b.checkFree(next, at, nil)); err != nil {
		return nil, err
	}
	back, err := b.counts("metersIn", in.MetersIn, b.metersOnLines(l), entry{source: rental.FromReturn, confirm: in.Confirm})
	if err != nil {
		return nil, err
	}
	out, err := b.counts("metersOut", in.MetersOut, b.liveMeters(next.ID), entry{source: rental.FromCheckOut, confirm: in.Confirm})
	if err != nil {
		return nil, err
	}
	moving := filter(b.lineMeters(l), func(m *rental.ContractMeter) bool { return b.openSpan(m) != nil && !b.Meters[*m.MeterID].Labour })
	if err := b.readBack(l, moving, at, back, "metersIn"); err != nil {
		return nil, err
	}
	summary := b.unitNumber(l.EquipmentID) + " exchanged for " + next.UnitNumber
	b.takeBack(l, at, statusBack(in.NeedsRepair))
	if err := b.place(l, next, at, out); err != nil {
		return nil, err
	}
	for _, m := range moving {
		meter, err := b.counterpart(next, b.Meters[*m.MeterID])
		if err != nil {
			return nil, err
		}
		if err := b.startReading(m, meter, at, out); err != nil {
			return nil, err
		}
	}
	b.event(rental.Event{Kind: rental.EquipmentExchanged, At: at, ContractID: &c.ID, EquipmentID: &next.ID, Summary: summary})
	for _, m := range moving {
		if at <= b.countedTo(m) {
			b.markMeter(m, at, summary+" on "+b.when(at))
		}
	}
	return l, b.restateAndPost(c)
}

// counterpart finds the meter on a unit that stands for another unit's: by name, else by kind.
func (b *Book) counterpart(unit *rental.Equipment, old *rental.Meter) (*rental.Meter, error) {
	sameKind := func(m *rental.Meter) bool { return m.Kind == old.Kind }
	found := filter(b.liveMeters(unit.ID), sameKind)
	if len(found) != 1 || len(filter(b.liveMeters(*old.EquipmentID), sameKind)) != 1 {
		found = filter(found, func(m *rental.Meter) bool { return rental.Fold(m.Name) == rental.Fold(old.Name) })
	}
	if len(found) != 1 {
		return nil, refusal.Invalid("unitNumber", "%s has no %s meter. Add one to it, or retire that meter from the contract first.", unit.UnitNumber, old.Name)
	}
	return found[0], nil
}

func statusBack(needsRepair bool) rental.EquipmentStatus {
	if needsRepair {
		return rental.InRepair
	}
	return rental.Available
}

func (b *Book) afterOut(field string, l *rental.ContractLine, at rental.Time) error {
	out := *l.OutAt
	if p := b.placement(l); p != nil {
		out = p.OutAt
	}
	if at < out {
		return refusal.Invalid(field, "It is before %s went out, on %s. Give a later time.", b.lineName(l), b.when(out))
	}
	return nil
}
