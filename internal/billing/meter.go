package billing

import (
	"slices"
	"strings"

	"meterbook/internal/calc"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

const maxUnitMeters = 50

// AddMeter gives a unit another meter.
func (b *Book) AddMeter(equipmentID rental.ID, in rental.MeterInput) (*rental.Meter, error) {
	if _, err := find(b.Equipment, "equipmentId", "unit", equipmentID); err != nil {
		return nil, err
	}
	m, err := NewMeter(in, b.liveMeters(equipmentID))
	if err != nil {
		return nil, err
	}
	m.ID, m.EquipmentID = b.nextID(), &equipmentID
	b.Meters[m.ID], b.unitMeters[equipmentID] = m, append(b.unitMeters[equipmentID], m)
	return m, nil
}

// NewMeter checks a meter against a unit's others and fills in its defaults. It gives it no id.
func NewMeter(in rental.MeterInput, others []*rental.Meter) (*rental.Meter, error) {
	m := &rental.Meter{
		Name: strings.TrimSpace(or(in.Name, kindName(in.Kind))), Code: strings.TrimSpace(or(in.Code, "")),
		Kind: in.Kind, Digits: in.Digits, Precision: or(in.Precision, defaultPrecision(in.Kind)),
		Original: in.Original, Opening: or(in.Current, in.Original),
	}
	if err := refusal.First(rental.Required("name", m.Name), rental.CheckName("code", m.Code), calc.CheckDial(m.Digits, m.Precision)); err != nil {
		return nil, err
	}
	if err := refusal.First(
		calc.CheckReading("original", m.Original, m.Digits), calc.CheckReading("current", m.Opening, m.Digits), calc.IfGiven(calc.CheckQuantity, "ltd", in.LTD),
	); err != nil {
		return nil, err
	}
	m.Current, m.LTD = m.Opening, or(in.LTD, m.Opening.Sub(m.Original))
	switch {
	case m.LTD.Sign() < 0:
		return nil, refusal.Invalid("current", "It is below the original count. If the meter was replaced, give ltd too.")
	case len(others) >= maxUnitMeters:
		return nil, refusal.New(refusal.LimitExceeded, "", "A unit has at most %d meters. Retire one first.", maxUnitMeters)
	case slices.ContainsFunc(others, func(o *rental.Meter) bool { return rental.Fold(o.Name) == rental.Fold(m.Name) }):
		return nil, refusal.New(refusal.Taken, "name", "The unit already has a meter named %q. Choose another name.", m.Name)
	case m.Code != "" && slices.ContainsFunc(others, func(o *rental.Meter) bool { return rental.Fold(o.Code) == rental.Fold(m.Code) }):
		return nil, refusal.New(refusal.Taken, "code", "The unit already has a meter with the code %q. Choose another.", m.Code)
	}
	return m, nil
}

func kindName(kind rental.MeterKind) string {
	if kind == "" {
		return ""
	}
	return string(kind[:1]) + kind.Word()[1:]
}

func defaultPrecision(kind rental.MeterKind) int {
	if kind == rental.Hours {
		return 1
	}
	return 0
}
