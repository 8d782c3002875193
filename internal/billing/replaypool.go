package billing

import (
	"slices"

	"github.com/shopspring/decimal"

	"meterbook/internal/rental"
)

// A billed period keeps the members and the weights that it had. So for as long as the period is
// being billed again, its meters are put back into its pool, or out of the one that they joined since.

// membersAsBilled does that, and gives the function that undoes it.
func (r *replayer) membersAsBilled(period *rental.Charge) (undo func()) {
	m := r.ContractMeters[*period.SubjectID]
	if !m.IsPool() {
		undo = r.lend(m, m)
		if pool := r.pool(m); pool != nil && !pool.ShortfallOnly {
			m.PoolID = nil
		}
		return undo
	}

	membersNow := r.members[m.ID]
	var undoEach []func()
	members, weights := r.membersOf(m, period)
	for _, member := range members {
		undoEach = append(undoEach, r.lend(member, m))
		member.PoolID, member.Weight = &m.ID, weights[member.ID]
	}
	r.members[m.ID] = members
	counted := filter(period.Inputs.Stretches, func(s rental.Stretch) bool { return s.Shortfall && r.Spans[s.Span] != nil })
	for _, stretch := range counted {
		r.placePooledReading(r.Spans[stretch.Span], stretch.From)
	}
	return func() {
		for _, stretch := range counted {
			r.moved[spanReading{stretch.Span, stretch.To}] = r.Spans[stretch.Span].PooledReading
		}
		r.members[m.ID] = membersNow
		for _, undo := range undoEach {
			undo()
		}
	}
}

// membersOf gives a pool's members in a period: those that it billed, as changed by any move that is dated before its end.
func (r *replayer) membersOf(pool *rental.ContractMeter, period *rental.Charge) (members []*rental.ContractMeter, weights map[rental.ID]decimal.Decimal) {
	weights = map[rental.ID]decimal.Decimal{}
	asNow := func(m *rental.ContractMeter) bool { return m.PoolSince != nil && *m.PoolSince < period.PeriodEnd }
	for i, stretch := range period.Inputs.Stretches {
		if s := r.Spans[stretch.Span]; s != nil && !asNow(r.ContractMeters[s.ContractMeterID]) {
			weights[s.ContractMeterID] = or(period.Inputs.Meter.Period.Legs[i].Weight, decimal.NewFromInt(1))
		}
	}
	for _, m := range filter(r.members[pool.ID], asNow) {
		weights[m.ID] = m.Weight
	}
	for id := range weights {
		members = append(members, r.ContractMeters[id])
	}
	slices.SortFunc(members, func(x, y *rental.ContractMeter) int { return int(x.ID - y.ID) })
	return members, weights
}

// lend notes a meter's place in its pool before another bills it, and gives the function that puts it back there.
func (r *replayer) lend(m, biller *rental.ContractMeter) (undo func()) {
	poolID, weight := m.PoolID, m.Weight
	pooled := map[rental.ID]rental.ID{}
	for _, s := range r.spans[m.ID] {
		pooled[s.ID] = s.PooledReading
	}
	return func() {
		m.PoolID, m.Weight = poolID, weight
		for _, s := range r.spans[m.ID] {
			switch pool := r.shortfallPool(s); {
			case pool == nil:
				s.PooledReading = s.BilledReading
			case pool != biller:
				s.PooledReading = pooled[s.ID]
			}
			r.noteCursors(s)
		}
	}
}

// placePooledReading lets a shortfall pool count a span from the reading that now stands for one that it counted from before.
func (r *replayer) placePooledReading(s *rental.MeterSpan, place rental.ID) {
	if now, moved := r.moved[spanReading{s.ID, place}]; moved {
		place = now
	}
	from := r.places[place]
	if from == nil {
		return
	}
	if s.LastReading != nil && from.Compare(r.places[*s.LastReading]) > 0 {
		place = *s.LastReading
	}
	if place != s.PooledReading {
		s.PooledReading = place
		r.noteCursors(s)
	}
}

// handsOn reports whether some meter of a period is billed by another pool or plan in the next.
// Then the period cannot wait for a reading, nor close on a new estimate that the other could not take back.
func (r *replayer) handsOn(period *rental.Charge) bool {
	return slices.ContainsFunc(r.pricedBy(period), func(m *rental.ContractMeter) bool {
		leftBeforeItsEnd := m.ID != *period.SubjectID && m.PoolSince != nil && *m.PoolSince < period.PeriodEnd
		return !leftBeforeItsEnd && r.nextBiller(m, period) != *period.SubjectID
	})
}

// pricedBy gives the meters on lines whose usage a period's charge priced.
func (r *replayer) pricedBy(period *rental.Charge) []*rental.ContractMeter {
	switch biller := r.ContractMeters[*period.SubjectID]; {
	case biller == nil || biller.ShortfallOnly || period.Inputs.Handover:
		return nil
	case biller.IsPool():
		return slices.Compact(r.billedMeters(period))
	default:
		return []*rental.ContractMeter{biller}
	}
}

// nextBiller gives the id of the pool that prices a meter's usage after a period, or the meter's own.
func (r *replayer) nextBiller(m *rental.ContractMeter, period *rental.Charge) rental.ID {
	periods := r.priced[m.ID]
	if next := slices.Index(periods, period) + 1; next < len(periods) {
		if movedSince := m.PoolSince != nil && *m.PoolSince < periods[next].PeriodEnd; !movedSince {
			return *periods[next].SubjectID
		}
	}
	if pool := r.pool(m); pool != nil && !pool.ShortfallOnly && !pool.Settled {
		return pool.ID
	}
	return m.ID
}

// putOwnPeriodsFirst has a meter's own periods billed before those of the pool that it joined since.
// A join that is dated back may have made their charges in the other order, and the pool would take their usage.
func (r *replayer) putOwnPeriodsFirst() {
	for i, own := range r.periods {
		m := r.ContractMeters[*own.SubjectID]
		if m == nil || m.PoolID == nil || m.PoolSince == nil || own.Inputs.Handover || own.PeriodEnd > *m.PoolSince {
			continue
		}
		poolsSince := func(c *rental.Charge) bool { return is(c.SubjectID, *m.PoolID) && c.PeriodEnd > *m.PoolSince }
		if first := slices.IndexFunc(r.periods[:i], poolsSince); first >= 0 {
			copy(r.periods[first+1:i+1], r.periods[first:i])
			r.periods[first] = own
		}
	}
}
