package billing

import (
	"cmp"
	"slices"

	"meterbook/internal/rental"
)

// A mark on a line or a meter says from what time it must be restated, and why. See restate.go.

// mark points at the RestateFrom and RestateCause of a line or a meter.
type mark struct {
	from  **rental.Time
	cause *string
}

func (b *Book) markOf(subjectID rental.ID) mark {
	if l := b.Lines[subjectID]; l != nil {
		return mark{&l.RestateFrom, &l.RestateCause}
	}
	m := b.ContractMeters[subjectID]
	return mark{&m.RestateFrom, &m.RestateCause}
}

func (k mark) isSet() bool { return *k.from != nil }

// set keeps the earliest time and the latest cause.
func (k mark) set(from rental.Time, cause string) {
	*k.from, *k.cause = new(min(from, or(*k.from, from))), cause
}

func (k mark) clear() { *k.from, *k.cause = nil, "" }

// markMeter marks a meter, and the pool that counts its usage.
func (b *Book) markMeter(m *rental.ContractMeter, from rental.Time, cause string) {
	b.markOf(m.ID).set(from, cause)
	if m.PoolID != nil {
		b.markOf(*m.PoolID).set(from, cause)
	}
}

func (b *Book) isMarked(c *rental.Contract) bool {
	return slices.ContainsFunc(b.lines[c.ID], func(l *rental.ContractLine) bool { return l.RestateFrom != nil }) ||
		slices.ContainsFunc(b.meters[c.ID], func(m *rental.ContractMeter) bool { return m.RestateFrom != nil })
}

// markedCause says why a charge must be worked out again. It is empty if no mark reaches the charge.
func (b *Book) markedCause(c *rental.Charge) string {
	if c.SubjectID == nil {
		return ""
	}
	if k := b.markOf(*c.SubjectID); k.isSet() && reaches(c, **k.from) {
		return *k.cause
	}
	for _, m := range b.billedMeters(c) {
		if m.RestateFrom != nil && reaches(c, *m.RestateFrom) {
			return m.RestateCause
		}
	}
	return ""
}

// reaches reports whether a charge's period, or a reading that closes it, is at or after a time.
func reaches(c *rental.Charge, t rental.Time) bool {
	closesLater := func(s rental.Stretch) bool { return s.ToAt >= t }
	return max(c.PeriodStart, c.PeriodEnd) >= t || slices.ContainsFunc(c.Inputs.Stretches, closesLater)
}

// renewMark keeps a mark only while a difference is still to be invoiced.
func (b *Book) renewMark(subjectID rental.ID) {
	k := b.markOf(subjectID)
	if !k.isSet() {
		return
	}
	cause := *k.cause
	k.clear()
	for _, c := range b.bySubject[subjectID] {
		if difference := c.Waiting() && c.Inputs.Restatement != nil; difference || isOutstanding(c) {
			k.set(max(c.PeriodStart, c.PeriodEnd), cause)
		}
	}
}

// markEnds marks whatever has ended inside the time that is billed for it.
func (b *Book) markEnds(c *rental.Contract) {
	for _, l := range b.lines[c.ID] {
		if l.InAt == nil || l.Settled || l.LastChargeID == nil {
			continue
		}
		// Rent that ends with its cycle may still change, by a longer rate. A base charge cannot.
		from := lineEnd(c, l)
		if c.Kind == rental.Recurring {
			from++
		}
		if from <= *l.BilledTo {
			b.markOf(l.ID).set(from, b.lineEndedCause(l))
		}
	}
	for _, m := range b.meters[c.ID] {
		if m.EndsAt != nil && !m.Settled && m.LastChargeID != nil && *m.EndsAt <= *m.BilledTo && !b.absorbed(m) {
			b.markMeter(m, *m.EndsAt, b.endedCause(m))
		}
		b.markEndedSpans(m)
		for _, member := range b.members[m.ID] {
			b.markEndedSpans(member)
		}
	}
}

func (b *Book) endedCause(m *rental.ContractMeter) string {
	if l := b.Lines[or(m.LineID, 0)]; l != nil && is(l.InAt, *m.EndsAt) {
		return b.lineEndedCause(l)
	}
	return m.Name + " ended on " + b.when(*m.EndsAt)
}

func (b *Book) lineEndedCause(l *rental.ContractLine) string {
	if b.Contracts[l.ContractID].Kind == rental.Rental {
		return b.lineName(l) + " came back on " + b.when(*l.InAt)
	}
	return b.lineName(l) + " ended on " + b.when(*l.InAt)
}

func (b *Book) markEndedSpans(m *rental.ContractMeter) {
	for _, s := range b.spans[m.ID] {
		if s.EndsAt != nil && !s.Finished() && *s.EndsAt <= max(b.countedTo(m), s.BilledUntil) {
			b.markMeter(m, *s.EndsAt, cmp.Or(m.RestateCause, b.meterName(b.Meters[s.MeterID])+" had its last reading on "+b.when(*s.EndsAt)))
		}
	}
}
