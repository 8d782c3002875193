package billing

import (
	"slices"

	"meterbook/internal/calc"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// Grant gives service credits from a meter's next charge on.
func (b *Book) Grant(in rental.ServiceCreditInput) (*rental.ContractMeter, error) {
	m, err := b.choosing(in.ContractMeterID)
	if err != nil {
		return nil, err
	}
	if err := refusal.First(calc.CheckQuantity("units", in.Units.Abs()), rental.CheckName("note", in.Note), b.checkTakesCredits("units", m)); err != nil {
		return nil, err
	}
	unused := in.Units
	for _, choice := range m.Choices {
		if choice.At == b.choiceTime(m) {
			unused = unused.Add(choice.Credits)
		}
	}
	switch {
	case in.Units.IsZero():
		return nil, refusal.Invalid("units", "Nothing is granted. Give more than 0.")
	case unused.Sign() < 0:
		return nil, refusal.Invalid("units", "Only %s have been granted since the last charge. Take back that many or fewer.", calc.Units(unused.Sub(in.Units)))
	}
	b.choose(m, rental.PeriodChoice{Credits: in.Units, Note: in.Note}, calc.Units(in.Units)+" service credits granted on "+m.Name)
	return m, nil
}

// LeaveOpen chooses whether a meter's next charge keeps its unders and overs open.
func (b *Book) LeaveOpen(contractMeterID rental.ID, open bool) (*rental.ContractMeter, error) {
	m, err := b.choosing(contractMeterID)
	if err != nil {
		return nil, err
	}
	if b.planOn(m, b.choiceTime(m)).Price.MinimumVolume == nil {
		return nil, refusal.Invalid("contractMeterId", "%s has no minimum volume, so nothing to leave open.", m.Name)
	}
	summary := "The next period of " + m.Name + " will be closed"
	if open {
		summary = "The next period of " + m.Name + " will be left open"
	}
	b.choose(m, rental.PeriodChoice{LeaveOpen: &open}, summary)
	return m, nil
}

// choosing finds a meter that makes charges of its own.
func (b *Book) choosing(id rental.ID) (*rental.ContractMeter, error) {
	m, _, err := b.unsettledMeter(id)
	if err == nil && b.absorbed(m) {
		pool := b.pool(m)
		err = refusal.Invalid("contractMeterId", "The pool %s bills the usage of %s. Use the pool, contract meter %d.", pool.Name, m.Name, pool.ID)
	}
	return m, err
}

func (b *Book) checkTakesCredits(field string, m *rental.ContractMeter) error {
	if !b.planOn(m, b.choiceTime(m)).Price.TakesCredits() {
		return refusal.Invalid(field, "Service credits are not offered with shift or minimum-volume prices. Use a reading credit instead.")
	}
	return nil
}

// choiceTime is the start of the next period. A draft's choices move to its start when it opens.
func (b *Book) choiceTime(m *rental.ContractMeter) rental.Time {
	if m.BilledTo == nil {
		return 0
	}
	return b.billedTo(m)
}

func (b *Book) choose(m *rental.ContractMeter, choice rental.PeriodChoice, summary string) {
	choice.At = b.choiceTime(m)
	m.Choices = append(slices.Clip(m.Choices), choice)
	b.changed(b.Contracts[m.ContractID], summary)
}
