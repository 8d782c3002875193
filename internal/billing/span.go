package billing

import (
	"meterbook/internal/calc"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// pool gives the pool that a meter is a member of, or nil.
func (b *Book) pool(m *rental.ContractMeter) *rental.ContractMeter {
	if m.PoolID == nil {
		return nil
	}
	return b.ContractMeters[*m.PoolID]
}

// absorbed reports whether a pool bills the meter's usage. A member that outlives its pool
// goes back to its own plan.
func (b *Book) absorbed(m *rental.ContractMeter) bool {
	pool := b.pool(m)
	if pool == nil || pool.ShortfallOnly {
		return false
	}
	return !pool.Settled || m.EndsAt != nil && len(b.unbilledSpans(m)) == 0 && *m.EndsAt <= *pool.BilledTo
}

// billedTo is where the meter's next period starts.
func (b *Book) billedTo(m *rental.ContractMeter) rental.Time {
	if pool := b.pool(m); pool != nil && !pool.ShortfallOnly {
		return max(*m.BilledTo, or(pool.BilledTo, 0))
	}
	return *m.BilledTo
}

// ownMeter gives the contract meter that a meter is running under, or nil.
func (b *Book) ownMeter(meterID rental.ID) *rental.ContractMeter {
	for _, s := range b.meterSpans[meterID] {
		if s.EndsAt == nil {
			return b.ContractMeters[s.ContractMeterID]
		}
	}
	return nil
}

// Billing gives the contract meter or pool that prices a meter's usage now, or nil.
func (b *Book) Billing(meterID rental.ID) *rental.ContractMeter {
	m := b.ownMeter(meterID)
	if m != nil && b.absorbed(m) {
		return b.pool(m)
	}
	return m
}

func (b *Book) openSpan(m *rental.ContractMeter) *rental.MeterSpan {
	if spans := b.spans[m.ID]; len(spans) > 0 && spans[len(spans)-1].EndsAt == nil {
		return spans[len(spans)-1]
	}
	return nil
}

// cursor is the place of the reading that m has billed a span up to.
func cursor(m *rental.ContractMeter, s *rental.MeterSpan) rental.ID {
	if m.ShortfallOnly {
		return s.PooledReading
	}
	return s.BilledReading
}

// unbilledSpans gives the spans that may still hold usage for a meter or pool.
func (b *Book) unbilledSpans(m *rental.ContractMeter) (spans []*rental.MeterSpan) {
	members := []*rental.ContractMeter{m}
	if m.IsPool() {
		members = b.members[m.ID]
	}
	for _, member := range members {
		for _, s := range b.spans[member.ID] {
			if !is(s.LastReading, cursor(m, s)) {
				spans = append(spans, s)
			}
		}
	}
	return spans
}

// shortfallPool gives the running pool that counts a span's usage without pricing it, or nil.
func (b *Book) shortfallPool(s *rental.MeterSpan) *rental.ContractMeter {
	if pool := b.pool(b.ContractMeters[s.ContractMeterID]); pool != nil && pool.ShortfallOnly && !pool.Settled {
		return pool
	}
	return nil
}

// moveCursor bills a span up to a reading, or takes it back there.
func (b *Book) moveCursor(s *rental.MeterSpan, shortfall bool, place rental.ID) {
	if !shortfall {
		s.BilledReading = place
	}
	if counting := b.shortfallPool(s) != nil; shortfall == counting {
		s.PooledReading = place
	}
	until := s.BilledUntil // a real reading that takes an estimate back may be the earlier of the two
	b.noteCursors(s)
	s.BilledUntil = max(s.BilledUntil, until)
}

// noteCursors keeps the times by which a span's readings are loaded and guarded.
func (b *Book) noteCursors(s *rental.MeterSpan) {
	billed, pooled := b.places[s.BilledReading].ReadAt, b.places[s.PooledReading].ReadAt
	s.BilledUntil, s.UnbilledSince = max(billed, pooled), min(billed, pooled, or(s.EndsAt, b.Now+rental.Day))
}

func (b *Book) startSpan(m *rental.ContractMeter, first *rental.Reading) error {
	for _, s := range b.meterSpans[first.MeterID] {
		if s.EndsAt == nil || *s.EndsAt > first.ReadAt {
			return refusal.New(refusal.UnitUnavailable, "", "Contract %s bills %s at that time. Start later, or end that first.",
				b.Contracts[s.ContractID].Number, b.meterName(b.Meters[s.MeterID]))
		}
	}
	s := &rental.MeterSpan{
		ID: b.nextID(), ContractID: m.ContractID, ContractMeterID: m.ID, MeterID: first.MeterID, StartsAt: first.ReadAt,
		FirstReading: first.Place, BilledReading: first.Place, PooledReading: first.Place, UnbilledSince: first.ReadAt, BilledUntil: first.ReadAt,
	}
	m.MeterID = &s.MeterID
	b.Spans[s.ID] = s
	b.spans[m.ID], b.meterSpans[s.MeterID] = append(b.spans[m.ID], s), append(b.meterSpans[s.MeterID], s)
	return nil
}

// endSpan closes a span on a reading, which may be older than one already billed.
func (b *Book) endSpan(s *rental.MeterSpan, last *rental.Reading) error {
	m, billed := b.ContractMeters[s.ContractMeterID], b.places[s.BilledReading]
	if last.ReadAt < s.StartsAt {
		return refusal.Invalid("", "%s has only been billed since %s. Give a later time.", m.Name, b.when(s.StartsAt))
	}
	if last.Compare(billed) < 0 {
		if err := b.checkAfterOpening(s, last); err != nil {
			return err
		}
		leg, _ := b.leg(m, closing{s, last})
		plan := b.planOn(m, b.billedTo(m))
		standsAlone := m.PoolID != nil || m.PoolSince != nil || !plan.Cumulative()
		if givesBack := !billed.Estimated() && leg.Counted().Sign() < 0; givesBack && standsAlone || len(leg.Restarts) > 0 {
			b.needBillingRole("", b.meterName(b.Meters[s.MeterID])+" is billed up to "+calc.Units(billed.Value)+" on "+b.when(billed.ReadAt)+", so this takes billed usage back")
		}
	}
	s.EndsAt, s.LastReading, s.UnbilledSince = new(last.ReadAt), new(last.Place), min(s.UnbilledSince, last.ReadAt)
	return nil
}
