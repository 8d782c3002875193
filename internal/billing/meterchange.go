package billing

import (
	"slices"

	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// unsettledMeter finds a meter that still has something to bill.
func (b *Book) unsettledMeter(id rental.ID) (*rental.ContractMeter, *rental.Contract, error) {
	m, c, err := b.contractMeter(id, rental.Draft, rental.Open, rental.Ended)
	if err == nil && m.Settled {
		err = refusal.New(refusal.WrongStatus, "contractMeterId", "%s is billed to its end. Undo that with endUndo, or reverse its last charge.", m.Name)
	}
	return m, c, err
}

// UpdateContractMeter changes a meter's set-up.
func (b *Book) UpdateContractMeter(in rental.ContractMeterUpdateInput) (*rental.ContractMeter, error) {
	m, c, err := b.unsettledMeter(in.ContractMeterID)
	if err != nil {
		return nil, err
	}
	if in.RatePlanID != nil || in.Plan != nil {
		was := m.Plan
		if err := b.setPlan(m, in.RatePlanID, in.Plan); err != nil {
			return nil, err
		}
		if m.LastChargeID != nil && !m.Plan.PricesAs(was) {
			return nil, refusal.New(refusal.AlreadyBilled, "plan", "%s has been charged on its plan. Schedule a price change, or reverse its charges first.", m.Name)
		}
	}
	if err := refusal.First(b.nameMeter(m, or(in.Name, m.Name)), setLimits(m, in.WarningLevel, in.Maximum)); err != nil {
		return nil, err
	}
	b.changed(c, "Meter "+m.Name+" changed")
	if in.Pool == nil && in.Weight == nil && in.PoolFrom == nil {
		return m, nil
	}
	// Late facts belong to the members as they were, and say where the meter is billed to.
	if err := b.restate(c); err != nil {
		return nil, err
	}
	if in.PoolFrom != nil {
		return m, b.setPoolFrom(m, in)
	}
	if err := b.setPool(m, in.Pool, in.Weight); err != nil {
		return nil, err
	}
	b.indexContracts()
	return m, b.restateAndPost(c)
}

// RetireContractMeter stops billing a meter. Its last charge waits for the next invoice.
func (b *Book) RetireContractMeter(in rental.ContractMeterRetireInput) (*rental.ContractMeter, error) {
	m, c, err := b.contractMeter(in.ContractMeterID, rental.Open)
	if err != nil {
		return nil, err
	}
	at, err := b.moment("at", in.At)
	switch {
	case err != nil:
		return nil, err
	case m.EndsAt != nil:
		return nil, refusal.New(refusal.WrongStatus, "contractMeterId", "%s already ended on %s. If that is wrong, undo it with endUndo.", m.Name, b.when(*m.EndsAt))
	case at < *m.StartsAt:
		return nil, refusal.Invalid("at", "%s only started on %s. Give a later time.", m.Name, b.when(*m.StartsAt))
	}
	if err := refusal.First(b.inTerm("at", c, at), b.checkAfterMoveIn("at", m, at)); err != nil {
		return nil, err
	}
	if s := b.openSpan(m); s != nil {
		back, _ := b.counts("", nil, nil, entry{source: rental.FromReturn, confirm: in.Confirm})
		if in.Reading != nil && !b.Meters[s.MeterID].Labour {
			back.given[s.MeterID] = givenCount{CountInput: *in.Reading, path: []any{"reading"}}
		}
		if err := b.endOn(s, at, back, "reading"); err != nil {
			return nil, err
		}
	}
	b.renewUpTo(c, at)
	m.EndsAt = &at
	b.changed(c, "Meter "+m.Name+" retired")
	if err := b.restateEnded(c); err != nil {
		return nil, err
	}
	if err := b.settleMeter(m, false, false); err != nil {
		return nil, err
	}
	return m, b.postRestatedIfEnded()
}

// DeleteContractMeter deletes a meter that has never been charged. The book needs its history.
func (b *Book) DeleteContractMeter(id rental.ID) (*rental.Contract, error) {
	m, c, err := b.contractMeter(id, rental.Draft, rental.Open)
	if err != nil {
		return nil, err
	}
	if len(b.members[m.ID]) > 0 {
		return nil, refusal.New(refusal.WrongStatus, "contractMeterId", "The pool %s has members. Take them out first, or retire it.", m.Name)
	}
	for _, charge := range b.Charges {
		onSpan := func(s rental.Stretch) bool { return b.Spans[s.Span] != nil && b.Spans[s.Span].ContractMeterID == m.ID }
		if is(charge.SubjectID, m.ID) || slices.ContainsFunc(charge.Inputs.Stretches, onSpan) {
			return nil, refusal.New(refusal.AlreadyBilled, "contractMeterId", "%s has charges, so it is never deleted. Retire it instead.", m.Name)
		}
	}
	for _, s := range b.spans[m.ID] {
		delete(b.Spans, s.ID)
	}
	delete(b.ContractMeters, m.ID)
	b.indexContracts()
	b.changed(c, "Meter "+m.Name+" deleted")
	return c, nil
}
