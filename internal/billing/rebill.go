package billing

import (
	"cmp"
	"math"
	"slices"

	"meterbook/internal/calc"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// Reassess bills a meter's reversed charges again. The book needs its history.
func (b *Book) Reassess(in rental.MeterChargeReassessInput) error {
	m, c, err := b.assessable(in.ContractMeterID)
	if err != nil {
		return err
	}
	made := len(b.New.Charges)
	if err := b.restateEnded(c); err != nil {
		return err
	}
	reversed := b.reversedRun(m)
	if len(reversed) == 0 && len(b.New.Charges) == made {
		return refusal.New(refusal.NothingToBill, "contractMeterId", "%s has no reversed charge from %s on. Assess its next period instead.", m.Name, b.when(b.billedTo(m)))
	}
	groups := slices.Collect(slices.Chunk(reversed, 1))
	if in.Method == rental.Combined && len(reversed) > 0 {
		groups = [][]*rental.Charge{reversed}
	}
	replaces := map[rental.ID]rental.ID{}
	for i, group := range groups {
		err := b.assessAgain(group)
		// A later period whose reading was struck out does not hold up the earlier ones.
		if i > 0 && refusal.Is(err, refusal.ReadingMissing) {
			b.Notes = append(b.Notes, m.Name+" stays unbilled from "+b.when(b.billedTo(m))+", since no reading closes that period.")
			break
		}
		if err != nil {
			return err
		}
		replaces[*m.LastChargeID] = or(group[0].InvoiceID, 0)
	}
	if in.Method == rental.Replace {
		if err := b.postReplacements(b.New.Charges[made:], replaces, ""); err != nil {
			return err
		}
	}
	return b.postIfEnded(c)
}

// reversedRun gives the reversed charges that follow on from where a meter is billed to, up to
// its end. Of several for one period it takes the latest.
func (b *Book) reversedRun(m *rental.ContractMeter) (run []*rental.Charge) {
	end := or(lastDayEnd(b.Contracts[m.ContractID]), math.MaxInt64)
	for start := b.billedTo(m); !m.Settled; {
		var next *rental.Charge
		for _, c := range b.bySubject[m.ID] {
			if c.Stands() || c.Inputs.Handover || c.PeriodStart != start {
				continue
			}
			// A last charge is billed again only for an end that still holds.
			if m.EndsAt != nil && c.PeriodEnd >= *m.EndsAt || !c.Inputs.Meter.Period.IsReturn && c.PeriodEnd <= end {
				next = c
			}
		}
		if next == nil {
			break
		}
		run, start = append(run, next), next.PeriodEnd
		if m.EndsAt != nil && start >= *m.EndsAt {
			break
		}
	}
	return run
}

// assessAgain makes one charge for the periods of reversed ones, on the same closing readings and for the
// members that a pool has now. A closing reading that was struck out, or was only an estimate, is looked for afresh.
func (b *Book) assessAgain(reversed []*rental.Charge) error {
	first, last := reversed[0], reversed[len(reversed)-1]
	m := b.ContractMeters[*first.SubjectID]
	p := meterPeriod{meter: m, start: b.billedTo(m), end: last.PeriodEnd, together: true}
	if m.EndsAt != nil && *m.EndsAt <= p.end {
		p.end, p.final = *m.EndsAt, true
	}
	for _, old := range reversed {
		p.chosen.Credits = p.chosen.Credits.Add(old.Inputs.Chosen.Credits)
		p.chosen.LeaveOpen = cmp.Or(old.Inputs.Chosen.LeaveOpen, p.chosen.LeaveOpen)
	}
	rule := closeRule{end: p.end, final: p.final, anyEarlier: true, given: map[rental.ID]*rental.Reading{}}
	for _, s := range b.unbilledSpans(m) {
		rule.given[s.ID] = b.closesAgain(m, s, last, rule)
	}
	rule.estimate = last.Inputs.Meter.Period.Estimated()
	var err error
	if p.closings, err = b.closings(m, rule); err != nil {
		return err
	}
	a, err := b.assessMeter(p)
	if err != nil {
		return err
	}
	if a.charge.Inputs.TaxRate, err = b.rateToKeep(a.charge, first); err != nil {
		return err
	}
	b.keep(a)
	b.chargeEvent(rental.ChargeAssessed, a.charge, " assessed at ")
	return nil
}

// closesAgain gives the reading that closed a span's part in a reversed charge, or nil to have one looked for.
func (b *Book) closesAgain(m *rental.ContractMeter, s *rental.MeterSpan, old *rental.Charge, rule closeRule) *rental.Reading {
	i := slices.IndexFunc(old.Inputs.Stretches, func(stretch rental.Stretch) bool { return stretch.Span == s.ID })
	if i < 0 || b.endsWithin(s, rule) || old.PeriodEnd != rule.end {
		return nil
	}
	to := b.stillCloses(m, s, old.Inputs.Stretches[i], old.Inputs.Meter.Period.Legs[i], rule)
	if to == nil || !to.Estimated() {
		return to
	}
	rule.real, rule.anyEarlier = true, false
	return cmp.Or(b.closingReading(m, s, rule), b.refreshed(to))
}

// rateToKeep gives the rate of tax that invoiced a reversed charge. It is nil if none did, or if the
// tax code or the customer's exemption has changed since, which is how a wrong one is put right.
func (b *Book) rateToKeep(charge, reversed *rental.Charge) (*calc.TaxRate, error) {
	today, err := b.taxRate(b.Contracts[charge.ContractID], charge)
	if err != nil || reversed.InvoiceID == nil {
		return nil, err
	}
	if then := b.taxRateOf(reversed); then.Code == today.Code {
		return &then, nil
	}
	return nil, nil
}
