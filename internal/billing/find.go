package billing

import (
	"slices"
	"strings"

	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

func find[T any](rows map[rental.ID]*T, field, noun string, id rental.ID) (*T, error) {
	if row := rows[id]; row != nil {
		return row, nil
	}
	return nil, refusal.New(refusal.NotFound, field, "There is no %s %d. Check the id.", noun, id)
}

// Contract finds a contract that has one of the statuses, or any status if none is given.
func (b *Book) Contract(id rental.ID, statuses ...rental.ContractStatus) (*rental.Contract, error) {
	c, err := find(b.Contracts, "contractId", "contract", id)
	if err != nil {
		return nil, err
	}
	return c, needStatus(c, "contractId", statuses...)
}

var statusWords = map[rental.ContractStatus]string{
	rental.Draft: "still a draft", rental.Open: "open", rental.Ended: "ended", rental.Cancelled: "cancelled",
}

func needStatus(c *rental.Contract, field string, statuses ...rental.ContractStatus) error {
	if len(statuses) == 0 || slices.Contains(statuses, c.Status) {
		return nil
	}
	words := make([]string, len(statuses))
	for i, s := range statuses {
		words[i] = statusWords[s]
	}
	return refusal.New(refusal.WrongStatus, field, "Contract %s is %s. This needs one that is %s.", c.Number, statusWords[c.Status], strings.Join(words, " or "))
}

func (b *Book) line(id rental.ID, statuses ...rental.ContractStatus) (*rental.ContractLine, *rental.Contract, error) {
	l, err := find(b.Lines, "lineId", "line", id)
	if err != nil {
		return nil, nil, err
	}
	c := b.Contracts[l.ContractID]
	return l, c, needStatus(c, "lineId", statuses...)
}

// lineOut finds a line that has gone out and not come back.
func (b *Book) lineOut(id rental.ID) (*rental.ContractLine, *rental.Contract, error) {
	l, c, err := b.line(id, rental.Open, rental.Ended)
	if err == nil && l.InAt != nil {
		err = b.alreadyBack("lineId", l)
	}
	return l, c, err
}

func (b *Book) alreadyBack(field string, l *rental.ContractLine) error {
	return refusal.New(refusal.AlreadyReturned, field, "%s already came back on %s. Open contract %s to see its invoice, or to undo that.",
		b.lineName(l), b.when(*l.InAt), b.Contracts[l.ContractID].Number)
}

func (b *Book) contractMeter(id rental.ID, statuses ...rental.ContractStatus) (*rental.ContractMeter, *rental.Contract, error) {
	m, err := find(b.ContractMeters, "contractMeterId", "contract meter", id)
	if err != nil {
		return nil, nil, err
	}
	c := b.Contracts[m.ContractID]
	return m, c, needStatus(c, "contractMeterId", statuses...)
}

// unit finds a unit by id, or by number or serial. With neither it gives nil.
func (b *Book) unit(id *rental.ID, label *string) (*rental.Equipment, error) {
	switch {
	case id != nil && label != nil:
		return nil, refusal.Invalid("unitNumber", "The unit is named twice. Give its id or its number.")
	case id != nil:
		return find(b.Equipment, "equipmentId", "unit", *id)
	case label == nil:
		return nil, nil
	}
	if b.unitsByLabel == nil {
		b.unitsByLabel = map[string][]*rental.Equipment{}
		for _, e := range b.Equipment {
			for _, key := range []string{rental.Fold(e.UnitNumber), rental.Fold(e.Serial)} {
				b.unitsByLabel[key] = append(b.unitsByLabel[key], e)
			}
		}
		delete(b.unitsByLabel, "")
	}
	key := rental.Fold(*label)
	units := b.unitsByLabel[key]
	if i := slices.IndexFunc(units, func(e *rental.Equipment) bool { return rental.Fold(e.UnitNumber) == key }); i >= 0 {
		return units[i], nil
	}
	switch len(units) {
	case 0:
		return nil, refusal.New(refusal.NotFound, "unitNumber", "No unit has the number or serial %.60q. Check it, or add the unit first.", *label)
	case 1:
		return units[0], nil
	}
	return nil, refusal.Invalid("unitNumber", "%d units have the serial %.60q. Give the unit number.", len(units), *label)
}

func (b *Book) liveMeters(unitID rental.ID) []*rental.Meter {
	return filter(b.unitMeters[unitID], func(m *rental.Meter) bool { return m.RetiredAt == nil })
}

// unitMeter finds one of a unit's meters by name, code or kind. A unit's only meter needs no name.
func (b *Book) unitMeter(unit *rental.Equipment, field string, name *string) (*rental.Meter, error) {
	meters := b.liveMeters(unit.ID)
	if name == nil && len(meters) == 1 {
		return meters[0], nil
	}
	key := rental.Fold(or(name, ""))
	for _, label := range []func(*rental.Meter) string{
		func(m *rental.Meter) string { return m.Name },
		func(m *rental.Meter) string { return m.Code },
		func(m *rental.Meter) string { return string(m.Kind) },
	} {
		if found := filter(meters, func(m *rental.Meter) bool { return key != "" && rental.Fold(label(m)) == key }); len(found) == 1 {
			return found[0], nil
		}
	}
	if len(meters) == 0 {
		return nil, refusal.New(refusal.NotFound, field, "%s has no meter. Add one to the unit first.", unit.UnitNumber)
	}
	return nil, refusal.Invalid(field, "Say which meter of %s is meant: %s.", unit.UnitNumber, meterNames(meters))
}

func meterNames(meters []*rental.Meter) string {
	names := make([]string, len(meters))
	for i, m := range meters {
		names[i] = m.Name + " (id " + m.ID.String() + ")"
	}
	return strings.Join(names, ", ")
}

func (b *Book) unitNumber(id *rental.ID) string {
	if id == nil {
		return ""
	}
	return b.Equipment[*id].UnitNumber
}

func (b *Book) meterName(m *rental.Meter) string {
	return strings.TrimSpace(b.unitNumber(m.EquipmentID) + " " + m.Name)
}

func (b *Book) lineName(l *rental.ContractLine) string {
	if number := b.unitNumber(l.EquipmentID); number != l.Description {
		return strings.TrimSpace(number + " " + l.Description)
	}
	return l.Description
}
