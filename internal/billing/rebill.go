package billing

import (
	"cmp"
	"math"
	"slices"

	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// Reassess bills a meter's reversed charges again. The book needs its history.
func (b *Book) Reassess(in rental.MeterChargeReassessInput) error {
	m, c, err := b.assessable(in.ContractMeterID)
	if err != nil {
		return err
	}
	reversed := b.reversedRun(m)
	if len(reversed) == 0 {
		return refusal.New(refusal.NothingToBill, "contractMeterId", "%s has no reversed charge from %s on. Assess its next period instead.", m.Name, b.when(b.billedTo(m)))
	}
	switch in.Method {
	case rental.Replace:
		err = b.replace(reversed, "")
	case rental.Combined:
		err = b.assessAgain(reversed...)
	case rental.NextInvoice:
		for _, old := range reversed {
			if err := b.assessAgain(old); err != nil {
				return err
			}
		}
	}
	if err != nil {
		return err
	}
	return b.postIfEnded(c)
}

// reversedRun gives the reversed charges that follow on from where a meter is billed to.
// They may pass the meter's end only if a last charge comes back to it.
func (b *Book) reversedRun(m *rental.ContractMeter) []*rental.Charge {
	if run := b.reversedUpTo(m, math.MaxInt64); len(run) > 0 && run[len(run)-1].Inputs.Meter.Period.IsReturn {
		return run
	}
	return b.reversedUpTo(m, or(m.EndsAt, or(lastDayEnd(b.Contracts[m.ContractID]), math.MaxInt64)))
}

// reversedUpTo takes the latest of several charges for one period.
func (b *Book) reversedUpTo(m *rental.ContractMeter, end rental.Time) (run []*rental.Charge) {
	for start := b.billedTo(m); ; {
		var next *rental.Charge
		for _, c := range b.charges[m.ContractID] {
			final := c.Kind == rental.MeterCharge && c.Inputs.Meter.Period.IsReturn
			inside := final && is(m.EndsAt, c.PeriodEnd) || !final && c.PeriodEnd <= end
			if !c.Stands() && is(c.SubjectID, m.ID) && c.PeriodStart == start && inside {
				next = c
			}
		}
		if next == nil {
			return run
		}
		if run, start = append(run, next), next.PeriodEnd; next.Inputs.Meter.Period.IsReturn {
			return run
		}
	}
}

// replace assesses reversed charges again, and posts a new invoice for each one that they were on.
func (b *Book) replace(reversed []*rental.Charge, note string) error {
	reversed = slices.Clone(reversed)
	for i, old := range reversed {
		if err := b.assessAgain(old); err != nil {
			return err
		}
		if old.InvoiceID == nil || slices.ContainsFunc(reversed[i+1:], func(c *rental.Charge) bool { return is(c.InvoiceID, *old.InvoiceID) }) {
			continue
		}
		charges := filter(b.charges[old.ContractID], func(c *rental.Charge) bool {
			return c.Waiting() && slices.ContainsFunc(reversed[:i+1], func(o *rental.Charge) bool { return is(c.SubjectID, *o.SubjectID) && is(o.InvoiceID, *old.InvoiceID) })
		})
		invoice, err := b.post(b.Contracts[old.ContractID], rental.ForReplacement, note, charges)
		if err != nil {
			return err
		}
		if invoice != nil {
			invoice.OriginalID = old.InvoiceID
		}
	}
	return nil
}

// assessAgain makes one charge for the periods of reversed ones, on the same closing readings.
// A closing reading that was struck out, or was only an estimate, is looked for afresh.
func (b *Book) assessAgain(reversed ...*rental.Charge) error {
	first, last := reversed[0], reversed[len(reversed)-1]
	m := b.ContractMeters[*first.SubjectID]
	p := meterPeriod{meter: m, start: first.PeriodStart, end: last.PeriodEnd, final: last.Inputs.Meter.Period.IsReturn}
	rule := closeRule{end: p.end, final: p.final, anyEarlier: true, given: map[rental.ID]*rental.Reading{}}
	var spans []*rental.MeterSpan
	estimates := map[rental.ID]*rental.Reading{}
	for _, old := range reversed {
		p.chosen.Credits = p.chosen.Credits.Add(old.Inputs.Chosen.Credits)
		p.chosen.LeaveOpen = cmp.Or(old.Inputs.Chosen.LeaveOpen, p.chosen.LeaveOpen)
		rule.estimate = old.Inputs.Meter.Period.Estimated()
		for _, stretch := range old.Inputs.Stretches {
			s, to := b.Spans[stretch.Span], b.places[stretch.To]
			if s == nil {
				continue
			}
			delete(estimates, s.ID)
			switch {
			case s.LastReading != nil && (p.final && s.ContractID == m.ContractID || stretch.ToAt > *s.EndsAt):
				to = b.places[*s.LastReading]
			case to != nil && to.Estimated():
				estimates[s.ID], to = to, nil
			}
			if rule.given[s.ID] = to; !slices.Contains(spans, s) {
				spans = append(spans, s)
			}
		}
	}
	for _, s := range spans {
		to := b.closingReading(m, s, rule)
		if estimate := estimates[s.ID]; to == nil && estimate != nil {
			to = b.refreshed(estimate)
		}
		if to == nil {
			return b.missing(m, []string{b.meterName(b.Meters[s.MeterID])}, rule)
		}
		// A pool, or the member alone, may have billed past it in the meantime.
		if to.Compare(b.places[cursor(m, s)]) >= 0 || is(s.LastReading, to.Place) {
			p.closings = append(p.closings, closing{s, to})
		}
	}
	if p.final {
		var err error
		if p.closings, err = b.closings(m, rule); err != nil {
			return err
		}
	}
	return b.assessAlone(p)
}
