package rental

import (
	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
	"meterbook/internal/refusal"
)

// ServiceInterval is maintenance that falls due by a meter's life-to-date usage.
type ServiceInterval struct {
	ID      ID
	MeterID ID
	Name    string
	// Every is the usage between services, in the meter's units.
	Every decimal.Decimal
	// DueAtLTD is the life-to-date usage at which the next service is due.
	DueAtLTD   decimal.Decimal `db:"due_at_ltd"`
	LastDoneAt *Time
}

// ServiceIntervalInput adds an interval to a meter, or changes the one of the same name.
type ServiceIntervalInput struct {
	MeterID  ID               `json:"meterId"`
	Name     string           `json:"name"`
	Every    decimal.Decimal  `json:"every"`
	DueAtLTD *decimal.Decimal `json:"dueAtLtd,omitempty"`
}

// ServiceIntervalCompleteInput records a service.
type ServiceIntervalCompleteInput struct {
	ServiceIntervalID ID               `json:"serviceIntervalId"`
	DoneAt            *Time            `json:"doneAt,omitempty"`
	LTD               *decimal.Decimal `json:"ltd,omitempty"`
}

// Left gives the usage until the next service, which is negative once that is past.
func (s *ServiceInterval) Left(m *Meter) decimal.Decimal { return s.DueAtLTD.Sub(m.LTD) }

// Set counts the new interval from where the old one began, or for a new one from now.
func (s *ServiceInterval) Set(in ServiceIntervalInput, m *Meter) error {
	changeText(&s.Name, &in.Name)
	if err := refusal.First(Required("name", s.Name), calc.CheckQuantity("every", in.Every), calc.IfGiven(calc.CheckQuantity, "dueAtLtd", in.DueAtLTD)); err != nil {
		return err
	}
	if in.Every.IsZero() {
		return refusal.Invalid("every", "An interval cannot be empty. Give a usage above 0.")
	}
	since := m.LTD
	if s.ID != 0 {
		since = decimal.Max(s.DueAtLTD.Sub(s.Every), decimal.Zero)
	}
	s.MeterID, s.Every, s.DueAtLTD = m.ID, in.Every, since.Add(in.Every)
	change(&s.DueAtLTD, in.DueAtLTD)
	return nil
}

// Complete makes the next service due one interval after this one.
func (s *ServiceInterval) Complete(in ServiceIntervalCompleteInput, m *Meter, now Time) error {
	doneAt, ltd := now, m.LTD
	change(&doneAt, in.DoneAt)
	change(&ltd, in.LTD)
	switch err := calc.CheckQuantity("ltd", ltd); {
	case err != nil:
		return err
	case ltd.GreaterThan(m.LTD):
		return refusal.Invalid("ltd", "The meter has only reached %s. Record a reading first.", calc.Units(m.LTD))
	case doneAt > now+Day:
		return refusal.Invalid("doneAt", "It is in the future. Record the service once it is done.")
	case s.LastDoneAt != nil && doneAt < *s.LastDoneAt:
		return refusal.Invalid("doneAt", "A later service is already recorded, at %s. Give a time after it.", *s.LastDoneAt)
	}
	s.LastDoneAt, s.DueAtLTD = &doneAt, ltd.Add(s.Every)
	return nil
}
