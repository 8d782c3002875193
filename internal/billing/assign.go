package billing

import (
	"slices"

	"github.com/shopspring/decimal"

	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// assignUnits puts the units that were scanned on a draft's lines. A line for three of a class becomes three lines.
func (b *Book) assignUnits(c *rental.Contract, units []rental.UnitAssignmentInput) error {
	if len(units) > 0 && c.Kind != rental.Rental {
		return refusal.Invalid("units", "Only a rental takes its units as it opens. Add a line for each unit.")
	}
	given := map[rental.ID]bool{}
	for i, in := range units {
		if err := b.assignUnit(c, in, given); err != nil {
			return refusal.Within(err, "units", i)
		}
	}
	return nil
}

// assignUnit notes its unit in given, so that no later one repeats it or takes its line.
func (b *Book) assignUnit(c *rental.Contract, in rental.UnitAssignmentInput, given map[rental.ID]bool) error {
	unit, err := b.unit(in.EquipmentID, in.UnitNumber)
	switch {
	case err != nil:
		return err
	case unit == nil:
		return refusal.Invalid("unitNumber", "Say which unit goes out.")
	case given[unit.ID]:
		return refusal.Invalid("unitNumber", "%s is given twice. Keep one.", unit.UnitNumber)
	}
	given[unit.ID] = true

	l, err := b.lineForUnit(c, unit, in.LineID)
	switch {
	case err != nil:
		return err
	case is(l.EquipmentID, unit.ID):
		return nil
	case l.EquipmentID != nil && given[*l.EquipmentID]:
		return refusal.Invalid("lineId", "That line has just been given %s. Add a line for %s.",
			b.unitNumber(l.EquipmentID), unit.UnitNumber)
	}
	if wholeQuantity(l.Quantity) > 1 {
		if len(b.lines[c.ID]) >= MaxLines {
			return refusal.New(refusal.LimitExceeded, "", "A contract has at most %d lines. Use several under a master contract.", MaxLines)
		}
		l = b.splitOneOff(l)
	}
	return b.putUnitOn(c, l, unit)
}

// lineForUnit gives the line that is asked for, or else the one that has the unit or waits for one of its class.
func (b *Book) lineForUnit(c *rental.Contract, unit *rental.Equipment, lineID *rental.ID) (*rental.ContractLine, error) {
	lines := b.lines[c.ID]
	if i := slices.IndexFunc(lines, func(l *rental.ContractLine) bool { return is(l.EquipmentID, unit.ID) }); i >= 0 {
		if lineID != nil && *lineID != lines[i].ID {
			return nil, refusal.New(refusal.UnitUnavailable, "lineId",
				"%s is on another line already. Choose another unit.", unit.UnitNumber)
		}
		return lines[i], nil
	}
	if lineID != nil {
		l, err := b.ownLine(c, *lineID)
		if err == nil && l.Counted() {
			return nil, refusal.Invalid("lineId", "%s is counted by quantity, and takes no unit. Choose another line.", l.Description)
		}
		return l, err
	}
	for _, l := range lines {
		if l.WantsUnits() && unit.ClassID != nil && is(l.ClassID, *unit.ClassID) {
			return l, nil
		}
	}
	return nil, refusal.Invalid("lineId",
		"No line of contract %s waits for a unit like %s. Say which line it stands in on, or add a line for it.", c.Number, unit.UnitNumber)
}

// splitOneOff takes one machine off a line for several, and gives it a line of its own on the same terms.
func (b *Book) splitOneOff(several *rental.ContractLine) *rental.ContractLine {
	one := new(*several)
	one.ID, one.Quantity = b.nextID(), decimal.NewFromInt(1)
	several.Quantity = several.Quantity.Sub(one.Quantity)
	b.Lines[one.ID] = one
	b.lines[one.ContractID] = append(b.lines[one.ContractID], one)
	return one
}

// putUnitOn gives a draft's line a unit, in place of any that it has. A description that someone typed stays.
func (b *Book) putUnitOn(c *rental.Contract, l *rental.ContractLine, unit *rental.Equipment) error {
	for _, m := range b.lineMeters(l) {
		old := b.Meters[*m.MeterID]
		if old.Labour {
			continue
		}
		meter, err := b.counterpart(unit, old)
		if err != nil {
			return err
		}
		m.MeterID, m.Name, m.Precision = &meter.ID, meter.Name, meter.Precision
	}
	if l.Description == b.defaultDescription(l) {
		l.Description = b.unitDescription(unit)
	}
	otherClass := or(l.ClassID, 0) != or(unit.ClassID, 0)
	l.EquipmentID, l.ClassID = &unit.ID, unit.ClassID
	if otherClass && l.Terms.OwnRent { // rates that were fair for one class may be a gift on another
		b.weighPrices(l)
	}
	return b.takeClassTerms(c, l)
}

func (b *Book) defaultDescription(l *rental.ContractLine) string {
	if l.EquipmentID != nil {
		return b.unitDescription(b.Equipment[*l.EquipmentID])
	}
	if class := b.Classes[or(l.ClassID, 0)]; class != nil {
		return class.Name
	}
	return ""
}
