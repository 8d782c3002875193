package rental

import (
	"slices"

	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
	"meterbook/internal/refusal"
)

// MaxMeters is the most meters in use on one unit.
const MaxMeters = 50

// MeterAddInput adds a meter to a unit.
type MeterAddInput struct {
	EquipmentID ID         `json:"equipmentId"`
	Meter       MeterInput `json:"meter"`
}

// MeterUpdateInput changes a meter. Nil leaves a field as it is.
type MeterUpdateInput struct {
	MeterID   ID               `json:"meterId"`
	Name      *string          `json:"name,omitempty"`
	Code      *string          `json:"code,omitempty"`
	Digits    *int             `json:"digits,omitempty"`
	Precision *int             `json:"precision,omitempty"`
	Kind      *MeterKind       `json:"kind,omitempty"`
	Original  *decimal.Decimal `json:"original,omitempty"`
	Current   *decimal.Decimal `json:"current,omitempty"`
	LTD       *decimal.Decimal `json:"ltd,omitempty"`
	// TrackerOffset of 0 is none.
	TrackerOffset *decimal.Decimal `json:"trackerOffset,omitempty"`
}

var meterDefaults = map[MeterKind]Meter{
	Hours:      {Name: "Hours", Precision: 1},
	Minutes:    {Name: "Minutes"},
	Miles:      {Name: "Miles"},
	Kilometres: {Name: "Kilometres"},
	Uses:       {Name: "Uses"},
}

// Meter checks the input beside the unit's other meters, and gives a meter with no id yet.
func (in MeterInput) Meter(others []*Meter) (*Meter, error) {
	m, known := meterDefaults[in.Kind]
	if !known {
		return nil, refusal.Invalid("kind", "Choose HOURS, MINUTES, MILES, KILOMETRES or USES.")
	}
	if len(MetersInUse(others)) >= MaxMeters {
		return nil, refusal.New(refusal.LimitExceeded, "", "A unit has at most %d meters in use.", MaxMeters)
	}
	m.Kind, m.Original, m.Current = in.Kind, in.Original, in.Original
	changeText(&m.Name, in.Name)
	changeText(&m.Code, in.Code)
	m.Digits = in.Digits
	change(&m.Precision, in.Precision)
	change(&m.Current, in.Current)
	return &m, refusal.First(m.checkLabels(others), m.startAt(in.LTD))
}

func metersOf(inputs []MeterInput) ([]*Meter, error) {
	meters := make([]*Meter, 0, len(inputs))
	for i, in := range inputs {
		m, err := in.Meter(meters)
		if err != nil {
			return nil, refusal.Within(err, "meters", i)
		}
		meters = append(meters, m)
	}
	return meters, nil
}

// MetersInUse leaves out the retired ones.
func MetersInUse(meters []*Meter) []*Meter {
	return slices.DeleteFunc(slices.Clone(meters), func(m *Meter) bool { return m.RetiredAt != nil })
}

// checkLabels keeps names and codes apart, since files and clerks find a meter by either.
func (m *Meter) checkLabels(others []*Meter) error {
	if err := refusal.First(Required("name", m.Name), CheckName("code", m.Code)); err != nil {
		return err
	}
	for _, o := range MetersInUse(others) {
		switch {
		case m.ID != 0 && o.ID == m.ID:
		case Fold(o.Name) == Fold(m.Name):
			return refusal.New(refusal.Taken, "name", "There is already a meter called %s. Give this one another name.", o.Name)
		case m.Code != "" && Fold(o.Code) == Fold(m.Code):
			return refusal.New(refusal.Taken, "code", "%s already has the code %s. Give this meter another.", o.Name, o.Code)
		}
	}
	return nil
}

func (m *Meter) checkDial() error {
	if err := calc.CheckDial(m.Digits, m.Precision); err != nil {
		return err
	}
	return calc.CheckReading("current", m.Current, m.Digits)
}

// startAt sets the counts of a meter that has not been read.
func (m *Meter) startAt(ltd *decimal.Decimal) error {
	if err := refusal.First(calc.CheckQuantity("original", m.Original), m.checkDial(), calc.IfGiven(calc.CheckQuantity, "ltd", ltd)); err != nil {
		return err
	}
	m.Opening, m.LTD = m.Current, m.Current.Sub(m.Original)
	change(&m.LTD, ltd)
	if m.OpeningLTD = m.LTD; m.LTD.Sign() < 0 {
		return refusal.New(refusal.ReadingTooLow, "current", "%s is below the original count, %s. Check both or, if the dial was replaced, give ltd.",
			calc.Units(m.Current), calc.Units(m.Original))
	}
	return nil
}

// Change applies an input and checks the result. Read says whether the meter has any readings,
// and user names the contract that has it, if one does.
func (m *Meter) Change(in MeterUpdateInput, others []*Meter, read bool, user string) error {
	was := *m
	changeText(&m.Name, in.Name)
	changeText(&m.Code, in.Code)
	change(&m.Kind, in.Kind)
	change(&m.Precision, in.Precision)
	change(&m.Original, in.Original)
	change(&m.Current, in.Current)
	change(&m.LTD, in.LTD)
	if in.Digits != nil {
		m.Digits = in.Digits
	}
	if err := m.setTrackerOffset(in.TrackerOffset); err != nil {
		return err
	}
	count := m.changedCount(&was)
	dial := m.changedDial(&was)
	switch {
	case read && count != "":
		return refusal.New(refusal.WrongStatus, count, "The meter has readings, which now give its counts. Correct a reading, or record a new meter.")
	case read && m.Kind != was.Kind:
		return refusal.New(refusal.WrongStatus, "kind", "The meter has readings in %s. Retire it and add another.", was.Kind.Word())
	case user != "" && dial != "":
		return refusal.New(refusal.WrongStatus, dial, "The meter is on %s. Change this once it is off, or record a new meter.", user)
	}
	if err := refusal.First(m.checkLabels(others), m.checkDial()); err != nil || count == "" {
		return err
	}
	return m.startAt(in.LTD)
}

func (m *Meter) setTrackerOffset(offset *decimal.Decimal) error {
	if offset == nil {
		return nil
	}
	m.TrackerOffset = offset
	if offset.IsZero() {
		m.TrackerOffset = nil
	}
	return calc.CheckQuantity("trackerOffset", offset.Abs())
}

func (m *Meter) changedCount(was *Meter) (field string) {
	switch {
	case !m.Original.Equal(was.Original):
		return "original"
	case !m.Current.Equal(was.Current):
		return "current"
	case !m.LTD.Equal(was.LTD):
		return "ltd"
	}
	return ""
}

// changedDial passes over digits given for the first time, which a rollover in mid-contract needs.
func (m *Meter) changedDial(was *Meter) (field string) {
	switch {
	case m.Kind != was.Kind:
		return "kind"
	case m.Precision != was.Precision:
		return "precision"
	case was.Digits != nil && *m.Digits != *was.Digits:
		return "digits"
	}
	return ""
}
