package billing

import (
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// closing is the reading that ends one span's part in a period.
type closing struct {
	span *rental.MeterSpan
	to   *rental.Reading
}

// closeRule says how far to go in looking for closing readings.
type closeRule struct {
	end rental.Time
	// final closes on the spans' last readings.
	final bool
	// real takes no estimate. It is for a cycle that is billed only if a reading closes it.
	real bool
	// estimate makes one where there is no reading.
	estimate bool
	// lastChance falls back on the latest real reading, even if that is already billed.
	lastChance bool
	// anyEarlier falls back on the latest unbilled reading before the window.
	anyEarlier bool
	// given names the closing readings of some spans.
	given map[rental.ID]*rental.Reading
}

// closings finds each span's closing reading, or refuses with the meters that have none.
func (b *Book) closings(m *rental.ContractMeter, rule closeRule) ([]closing, error) {
	var found []closing
	var missing []string
	wanted, final := rule.end, rule.final
	for _, s := range b.unbilledSpans(m) {
		if rule.given[s.ID] == nil && s.StartsAt >= rule.end && !b.endsWithin(s, rule) {
			continue
		}
		// A master's pool stops at the end of a member's term, even if that contract is yet to be billed.
		own := rule
		if end := lastDayEnd(b.Contracts[s.ContractID]); s.ContractID != m.ContractID && s.EndsAt == nil && end != nil && *end <= rule.end {
			if b.billedTo(m) >= *end {
				continue
			}
			own.end, own.final = *end, true
		}
		switch to := b.closingOrKept(m, s, own, rule.end); {
		case to == nil:
			missing, wanted, final = append(missing, b.meterName(b.Meters[s.MeterID])), min(wanted, own.end), final || own.final
		case to.Unconfirmed():
			return nil, refusal.New(refusal.NeedsConfirmation, "", "%s Confirm or correct that reading.", to.Warning)
		default:
			found = append(found, closing{s, to})
		}
	}
	if len(missing) > 0 {
		return nil, b.missing(m, missing, closeRule{end: wanted, final: final})
	}
	return found, nil
}

// closingOrKept closes a span's part in the period that ends at a time. If that was billed before,
// it keeps its reading, unless the span has turned out to end in it.
func (b *Book) closingOrKept(m *rental.ContractMeter, s *rental.MeterSpan, rule closeRule, periodEnd rental.Time) *rental.Reading {
	if m.RestateFrom != nil && rule.given[s.ID] == nil && !b.endsWithin(s, rule) {
		if r := b.keptClosing(m, s, periodEnd, rule); r != nil {
			return r
		}
	}
	if r := b.closingReading(m, s, rule); r != nil || !rule.lastChance {
		return r
	}
	r, from := b.ReadingAt(s.MeterID, rule.end), b.places[cursor(m, s)]
	if from.Estimated() && r != nil && r.Compare(from) < 0 {
		r, _ = b.neighbours(from)
		return r
	}
	if r == nil || r.Compare(from) < 0 {
		return from
	}
	return r
}

// endsWithin reports whether a period bills a span to its last reading. The final reading of a
// term may be taken some days after its end, and still belongs to the last period.
func (b *Book) endsWithin(s *rental.MeterSpan, rule closeRule) bool {
	if s.LastReading == nil {
		return false
	}
	ended := b.ContractMeters[s.ContractMeterID].EndsAt
	return *s.EndsAt <= rule.end || rule.final && ended != nil && *ended <= rule.end
}

// endsMeter reports whether a reading was taken as a meter or its pool ended. It belongs to the last period.
func (b *Book) endsMeter(m *rental.ContractMeter, s *rental.MeterSpan, r *rental.Reading) bool {
	member := b.ContractMeters[s.ContractMeterID]
	endedTogether := m.EndsAt != nil && is(member.EndsAt, *m.EndsAt)
	return endedTogether && r.Source == rental.FromReturn && is(s.LastReading, r.Place) && r.ReadAt == *m.EndsAt
}

func (b *Book) missing(m *rental.ContractMeter, names []string, rule closeRule) error {
	const mostNamed = 20
	if len(names) > mostNamed {
		names = append(names[:mostNamed], "others")
	}
	c := b.Contracts[m.ContractID]
	first, last := window(c, rule.end)
	dates := "from " + first.Long() + " to " + last.Long()
	if c.Terms.ReadingWindow.Latest {
		dates = "up to " + last.Long() + " that is not yet billed"
	}
	who := strings.Join(names, ", ")
	if m.IsPool() {
		who += " (pool " + m.Name + ")"
	}
	cure := "Record or estimate one."
	switch {
	case !b.takesEstimates(m):
		cure = "Record one."
	case rule.final:
		cure = "Record one: a meter cannot end on an estimate."
	}
	return refusal.New(refusal.ReadingMissing, "", "%s: no reading %s. %s", who, dates, cure)
}

// takesEstimates is false for a minimum volume, whose unders and overs could not be taken back.
func (b *Book) takesEstimates(m *rental.ContractMeter) bool {
	return b.planOn(m, b.billedTo(m)).Price.MinimumVolume == nil
}

func window(c *rental.Contract, end rental.Time) (first, last calc.Date) {
	day := end.Date(c.Zone())
	return day.AddDays(-c.Terms.ReadingWindow.DaysBefore), day.AddDays(c.Terms.ReadingWindow.DaysAfter)
}

func (b *Book) closingReading(m *rental.ContractMeter, s *rental.MeterSpan, rule closeRule) *rental.Reading {
	if r := rule.given[s.ID]; r != nil {
		return r
	}
	if b.endsWithin(s, rule) {
		return b.places[*s.LastReading]
	}
	from, meter := b.places[cursor(m, s)], b.Meters[s.MeterID]
	unbilled := b.unbilled(m, s)
	if meter.Labour {
		for _, r := range unbilled {
			if r.ReadAt < rule.end || rule.final && r.ReadAt == rule.end {
				from = r
			}
		}
		return from
	}

	c := b.Contracts[m.ContractID]
	unbilled = slices.DeleteFunc(unbilled, func(r *rental.Reading) bool {
		return r.Source == rental.FromTechnician || !rule.final && b.endsMeter(m, s, r)
	})
	// A unit that joined within the window has been read in it, unless it is all that there is to bill.
	if from.Place == s.FirstReading && s.StartsAt > b.billedTo(m) {
		unbilled = slices.Insert(unbilled, 0, from)
	}
	actual := filter(unbilled, func(r *rental.Reading) bool { return !r.Estimated() })
	if r := inWindow(c, actual, rule.end, c.Terms.ReadingWindow.Latest); r != nil {
		return r
	}
	if !from.Estimated() && isRecentEnough(c, m, from, rule) {
		return from
	}
	if !rule.final && !rule.real && !rule.lastChance && b.takesEstimates(m) {
		guesses := filter(unbilled, func(r *rental.Reading) bool { return r.Estimated() && b.fresh(r) })
		if r := inWindow(c, guesses, rule.end, false); r != nil {
			return r
		}
		if rule.estimate && from.ReadAt < rule.end {
			return b.guess(meter, rule.end)
		}
	}
	if rule.anyEarlier {
		return inWindow(c, actual, rule.end, true)
	}
	return nil
}

// isRecentEnough reports whether the reading that a meter is billed to spares a period one of its own.
// For a pool it must be taken after the period's end, and for a last period on its last day or later.
func isRecentEnough(c *rental.Contract, m *rental.ContractMeter, billed *rental.Reading, rule closeRule) bool {
	if rule.final {
		return billed.ReadAt.Date(c.Zone()) >= (rule.end - 1).Date(c.Zone())
	}
	return m.IsPool() && billed.ReadAt >= rule.end
}

// unbilled gives a span's readings after the one that m has billed it up to.
func (b *Book) unbilled(m *rental.ContractMeter, s *rental.MeterSpan) []*rental.Reading {
	from := b.places[cursor(m, s)]
	return filter(b.chains[s.MeterID], func(r *rental.Reading) bool {
		return r.Compare(from) > 0 && (s.LastReading == nil || r.Compare(b.places[*s.LastReading]) <= 0)
	})
}

// inWindow picks the reading nearest a period's end, or the latest one up to the window's end.
// Of two equally near, the later wins.
func inWindow(c *rental.Contract, readings []*rental.Reading, end rental.Time, latest bool) (best *rental.Reading) {
	if len(readings) == 0 {
		return nil
	}
	first, last := window(c, end)
	zone := c.Zone()
	opens, closes := rental.TimeOf(first.Start(zone)), rental.TimeOf(last.AddDays(1).Start(zone))
	distance := func(r *rental.Reading) rental.Time { return max(r.ReadAt-end, end-r.ReadAt) }
	for _, r := range readings {
		if r.ReadAt < closes && (latest || r.ReadAt >= opens && (best == nil || distance(r) <= distance(best))) {
			best = r
		}
	}
	return best
}

// leg is what the calculation needs of one span, and what a reversal needs to undo it.
func (b *Book) leg(m *rental.ContractMeter, c closing) (calc.Leg, rental.Stretch) {
	from, meter := b.places[cursor(m, c.span)], b.Meters[c.span.MeterID]
	leg := calc.Leg{Key: int64(c.span.ID), Unit: b.unitNumber(meter.EquipmentID), Out: from.Value, In: c.to.Value, Estimated: c.to.Estimated()}
	if m.IsPool() {
		leg.Unit = b.meterName(meter)
		if weight := b.ContractMeters[c.span.ContractMeterID].Weight; !weight.Equal(decimal.NewFromInt(1)) {
			leg.Weight = &weight
		}
	}
	for _, r := range b.between(from, c.to) {
		if !r.Credit.IsZero() {
			leg.Credit = leg.Credit.Add(r.Credit)
		}
		if restart := r.Restart(); restart != nil {
			leg.Restarts = append(leg.Restarts, *restart)
		}
	}
	// Only an estimate is ever taken back like this, by a real reading that is dated before it.
	for _, r := range b.between(c.to, from) {
		leg.Credit = leg.Credit.Sub(r.Credit)
		if restart := r.Restart(); restart != nil {
			leg.Restarts = append(leg.Restarts, calc.Restart{MeterOutEnd: restart.MeterInStart, MeterInStart: restart.MeterOutEnd})
		}
	}
	if leg.Credit.Sign() < 0 {
		leg.Credit = decimal.Max(leg.Credit, decimal.Min(leg.Counted(), decimal.Zero))
	}
	return leg, rental.Stretch{
		Span: c.span.ID, Meter: meter.ID, From: from.Place, FromAt: from.ReadAt, To: c.to.Place, ToAt: c.to.ReadAt, Shortfall: m.ShortfallOnly,
	}
}
