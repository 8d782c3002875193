package billing

import (
	"cmp"
	"slices"

	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// replayer bills a pass's rewound periods again, in the order in which they were first billed.
// It only says which periods there are. The ordinary code works each one out.
type replayer struct {
	*Book
	pass *restating
	// periods are the charges that give the periods, and reached is each subject's latest so far.
	periods []*rental.Charge
	reached map[rental.ID]*rental.Charge
	// moved tells, for a reading that a shortfall pool had counted a span up to, which one it now has.
	moved map[spanReading]rental.ID
	// priced lists, for each meter on a line, the periods that priced its usage: its own, and its pools'.
	priced map[rental.ID][]*rental.Charge
}

type spanReading struct{ span, place rental.ID }

// replay gives the first refusal that it meets, but goes on, so that the book stays fit to save.
func (b *Book) replay(pass *restating) (first error) {
	r := &replayer{Book: b, pass: pass, reached: map[rental.ID]*rental.Charge{}, moved: map[spanReading]rental.ID{}}
	r.findPeriods()
	for _, period := range r.periods {
		var err error
		if period.Kind == rental.MeterCharge {
			err = r.meterPeriod(period)
		} else {
			err = r.linePeriod(period)
		}
		r.reached[*period.SubjectID] = period
		first = cmp.Or(first, err)
	}
	for _, c := range pass.family {
		for _, l := range b.lines[c.ID] {
			first = cmp.Or(first, r.finishLine(l))
		}
		for _, m := range b.meters[c.ID] {
			first = cmp.Or(first, r.finishMeter(m))
		}
	}
	return first
}

// findPeriods lists the charges just rewound, and then those left outstanding by an earlier action.
// A charge that another of them had taken off gives no period, but may still give a closing reading.
func (r *replayer) findPeriods() {
	outstanding := filter(r.chargesOf(r.pass.family...), isOutstanding)
	r.billedBefore = map[rental.ID][]*rental.Charge{}
	known := map[rental.ID]bool{}
	for _, c := range slices.Backward(outstanding) {
		r.billedBefore[*c.SubjectID] = append(r.billedBefore[*c.SubjectID], c)
		for _, id := range takenOffBy(c) {
			known[id] = true
		}
	}
	for _, c := range r.pass.rewound {
		known[c.ID] = true
	}
	older := filter(outstanding, func(c *rental.Charge) bool { return !known[c.ID] })
	slices.SortStableFunc(older, func(x, y *rental.Charge) int { return cmp.Compare(x.PeriodEnd, y.PeriodEnd) })
	r.periods = slices.Concat(r.pass.rewound, older)
	r.putOwnPeriodsFirst()
	r.priced = map[rental.ID][]*rental.Charge{}
	for _, period := range r.periods {
		for _, m := range r.pricedBy(period) {
			r.priced[m.ID] = append(r.priced[m.ID], period)
		}
	}
}

// followsGap reports whether time passed before a period that the subject had no charge for.
func (r *replayer) followsGap(period *rental.Charge) bool {
	previous := r.reached[*period.SubjectID]
	if previous == nil || period.PeriodStart <= previous.PeriodEnd {
		return false
	}
	// Between the last charge and one left outstanding, time may also be unbilled for want of a reading.
	if slices.Contains(r.pass.rewound, previous) && !slices.Contains(r.pass.rewound, period) {
		return r.pass.billedTo[*period.SubjectID] >= period.PeriodStart
	}
	return true
}

func (r *replayer) linePeriod(period *rental.Charge) error {
	l := r.Lines[*period.SubjectID]
	c := r.Contracts[l.ContractID]
	if l.Settled || period.PeriodEnd <= *l.BilledTo {
		return nil
	}
	if r.followsGap(period) { // a base charge of 0
		l.BilledTo = new(period.PeriodStart)
		if l.InAt != nil {
			l.BilledTo = new(min(period.PeriodStart, lineEnd(c, l)))
		}
	}
	switch {
	case l.InAt != nil && lineEnd(c, l) < period.PeriodEnd:
		return r.settleLine(l)
	case c.Kind == rental.Rental:
		return r.keepIf(r.assessRent(l, period.PeriodEnd))
	}
	return r.keepIf(r.assessBase(l, period.PeriodEnd))
}

func (r *replayer) finishLine(l *rental.ContractLine) error {
	if _, replayed := r.reached[l.ID]; !replayed || l.Settled {
		return nil
	}
	l.BilledTo = new(max(*l.BilledTo, r.pass.billedTo[l.ID]))
	if l.InAt == nil {
		return nil
	}
	if billedToEnd := lineEnd(r.Contracts[l.ContractID], l) <= *l.BilledTo; billedToEnd || len(r.outstanding(l.ID)) > 0 {
		return r.settleLine(l)
	}
	return nil
}

func (r *replayer) meterPeriod(period *rental.Charge) error {
	m := r.ContractMeters[*period.SubjectID]
	if period.Inputs.Handover {
		return r.handOver(m, false)
	}
	nowThePools := r.absorbed(m) && or(m.PoolSince, period.PeriodEnd) < period.PeriodEnd
	if m.Settled || nowThePools || period.PeriodEnd < period.PeriodStart {
		return nil
	}
	if r.followsGap(period) { // a pool billed that time
		if m.EndsAt != nil && *m.EndsAt < period.PeriodStart {
			return nil
		}
		m.BilledTo = new(period.PeriodStart)
	}
	lastChance := r.handsOn(period)
	defer r.membersAsBilled(period)()
	c := r.Contracts[m.ContractID]
	if window := period.Inputs.Window; window != nil {
		defer restore(&c.Terms.ReadingWindow)()
		c.Terms.ReadingWindow = *window
	}
	r.pass.waitedTo[m.ID], m.WaitedTo = max(r.pass.waitedTo[m.ID], or(m.WaitedTo, 0)), nil
	final, termEnd := period.Inputs.Meter.Period.IsReturn, lastDayEnd(c)
	switch {
	case m.EndsAt != nil && *m.EndsAt <= period.PeriodEnd:
		return r.settleMeter(m, final && *m.EndsAt == period.PeriodEnd, pricedTogether(period))
	case m.EndsAt == nil && termEnd != nil && *termEnd < period.PeriodEnd:
		return r.billCycles(m, *termEnd) // the rest waits for the readings that end the term
	case final || period.PeriodEnd <= r.billedTo(m):
		return nil
	}
	return r.cycle(m, period, lastChance)
}

// cycle bills a meter up to the end of a period that was not its last.
func (r *replayer) cycle(m *rental.ContractMeter, period *rental.Charge, lastChance bool) error {
	together := pricedTogether(period)
	if !together {
		if err := r.billCycles(m, period.PeriodEnd); err != nil {
			return err
		}
	}
	estimates := r.Contracts[m.ContractID].Terms.MissingReading == rental.Estimate || period.Inputs.Meter.Period.Estimated()
	closings, err := r.closings(m, closeRule{end: period.PeriodEnd, estimate: estimates, lastChance: lastChance})
	if refusal.Is(err, refusal.ReadingMissing) || refusal.Is(err, refusal.NeedsConfirmation) {
		// Whatever the terms say, it waits: the rest of that bill date was invoiced long ago.
		r.pass.waitedTo[m.ID] = max(r.pass.waitedTo[m.ID], period.PeriodEnd)
		return nil
	}
	if err != nil {
		return err
	}
	return r.keepIf(r.assessMeter(meterPeriod{meter: m, start: r.billedTo(m), end: period.PeriodEnd, closings: closings, together: together}))
}

// pricedTogether reports whether a charge is one for whatever periods it covers by choice, and not for want of a reading.
// The first rules did not record that, but only such a charge can cover several with no wait and no end.
func pricedTogether(c *rental.Charge) bool {
	if c.RulesVersion < 2 {
		return c.Inputs.WaitedTo == nil && !c.Inputs.Meter.Period.IsReturn
	}
	return c.Inputs.Together
}

func (r *replayer) finishMeter(m *rental.ContractMeter) error {
	for _, s := range r.spans[m.ID] {
		if place, noted := r.pass.pooledTo[s.ID]; noted {
			s.PooledReading = place
		}
		r.placePooledReading(s, s.PooledReading)
	}
	if _, replayed := r.reached[m.ID]; replayed && !m.Settled {
		m.BilledTo, m.WaitedTo = new(max(*m.BilledTo, r.pass.billedTo[m.ID])), maxTime(m.WaitedTo, r.pass.waitedTo[m.ID])
		if m.WaitedTo != nil && (*m.WaitedTo <= r.billedTo(m) || r.absorbed(m)) {
			m.WaitedTo = nil
		}
	}
	switch outstanding := len(r.outstanding(m.ID)) > 0; {
	case m.BilledTo == nil || m.RestateFrom == nil:
		return nil
	case r.absorbed(m):
		return r.handOver(m, true)
	case m.EndsAt != nil && !m.Settled && outstanding:
		return r.settleMeter(m, false, false)
	}
	return nil
}

func maxTime(t *rental.Time, other rental.Time) *rental.Time {
	if other > or(t, 0) {
		return &other
	}
	return t
}
