package billing

import "meterbook/internal/rental"

// UnitMeter finds one of a loaded unit's meters by name, code or kind. A unit's only meter needs no name.
func (b *Book) UnitMeter(equipmentID rental.ID, name *string) (*rental.Meter, error) {
	return b.unitMeter(b.Equipment[equipmentID], "meter", name)
}
