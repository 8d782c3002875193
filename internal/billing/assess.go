package billing

import (
	"slices"

	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// Assess prices a meter's next period now. The charge waits for the next invoice, or gets its own
// on an ended contract.
func (b *Book) Assess(in rental.MeterChargeInput) error {
	m, c, err := b.assessable(in.ContractMeterID)
	if err != nil {
		return err
	}
	if err := b.restateEnded(c); err != nil {
		return err
	}
	if m.Settled { // restating has just billed all that was left
		return b.postIfEnded(c)
	}
	chosen := rental.PeriodChoice{Credits: in.ServiceCredits, LeaveOpen: in.LeaveOpen}
	p := meterPeriod{meter: m, start: b.billedTo(m), end: *b.meterDue(m), together: true, chosen: chosen}
	if in.PeriodEnd != nil {
		if p.end, err = b.chosenEnd(m, *in.PeriodEnd); err != nil {
			return err
		}
	} else if m.EndsAt == nil && p.start > b.Now+MaxDaysAhead*rental.Day {
		return refusal.Invalid("periodEnd", "%s is already billed to %s. Wait for that period.", m.Name, b.when(p.start))
	}
	if end := lastDayEnd(c); m.EndsAt == nil && end != nil && p.start >= *end {
		return refusal.New(refusal.NothingToBill, "contractMeterId", "%s is billed to the end of the term. Bill the contract to end it.", m.Name)
	}
	if p.final = is(m.EndsAt, p.end); p.final && c.Kind == rental.Recurring {
		p.start = min(p.start, p.end)
	}
	if err := b.CheckCredits(m, in.ServiceCredits); err != nil {
		return err
	}
	if p.closings, err = b.chosenClosings(p, in); err != nil {
		return err
	}
	if err := b.assessAlone(p); err != nil {
		return err
	}
	return b.postIfEnded(c)
}

// CheckCredits refuses service credits that an assessment of the meter could not take.
func (b *Book) CheckCredits(m *rental.ContractMeter, units decimal.Decimal) error {
	if err := calc.CheckQuantity("serviceCredits", units); err != nil || units.IsZero() {
		return err
	}
	return b.checkTakesCredits("serviceCredits", m)
}

func (b *Book) assessable(id rental.ID) (*rental.ContractMeter, *rental.Contract, error) {
	m, err := b.choosing(id)
	if err != nil {
		return nil, nil, err
	}
	c := b.Contracts[m.ContractID]
	return m, c, needStatus(c, "contractMeterId", rental.Open, rental.Ended)
}

// DayAfterPeriod gives the first day after a meter's period that is said to end on a day. Some systems name a
// period's last day, and LeasePak the bill date that follows it. Both mean the same period.
func (b *Book) DayAfterPeriod(m *rental.ContractMeter, day calc.Date) calc.Date {
	c := b.Contracts[m.ContractID]
	midnight := rental.TimeOf(day.Start(c.Zone()))
	if isBillDate := nextBoundary(c, c.Terms.Cycle, midnight-1).Date(c.Zone()) == day; isBillDate {
		return day
	}
	return day.AddDays(1)
}

func (b *Book) chosenEnd(m *rental.ContractMeter, day calc.Date) (rental.Time, error) {
	c, start := b.Contracts[m.ContractID], b.billedTo(m)
	end := instant(c, day)
	switch {
	case m.EndsAt != nil && end >= *m.EndsAt:
		return *m.EndsAt, nil
	case day <= start.Date(c.Zone()):
		return 0, refusal.New(refusal.AlreadyBilled, "periodEnd", "%s is already billed to %s. Give a later day, or reverse that charge first.", m.Name, start.Date(c.Zone()).Long())
	case end > *b.meterDue(m):
		return end, refusal.First(CheckThrough("periodEnd", day, b.Now.Date(c.Zone())), b.inTerm("periodEnd", c, end))
	}
	return end, nil
}

func (b *Book) chosenClosings(p meterPeriod, in rental.MeterChargeInput) ([]closing, error) {
	m := p.meter
	rule := closeRule{end: p.end, final: p.final, estimate: in.Estimate, anyEarlier: true}
	if in.ReadingID == nil {
		return b.closings(m, rule)
	}
	r, err := b.reading(*in.ReadingID)
	if err != nil {
		return nil, err
	}
	for _, s := range b.unbilledSpans(m) {
		if !slices.Contains(b.unbilled(m, s), r) {
			continue
		}
		if r.Estimated() && (p.final || !b.fresh(r) || b.planOn(m, p.start).Price.MinimumVolume != nil) || p.final && s.LastReading != nil && *s.LastReading != r.Place {
			return nil, refusal.Invalid("readingId", "This period cannot close on that reading. Choose a real one, or the final one where the meter has ended.")
		}
		rule.given = map[rental.ID]*rental.Reading{s.ID: r}
		return b.closings(m, rule)
	}
	return nil, refusal.Invalid("readingId", "It is not an unbilled reading of %s. Choose one that is.", m.Name)
}

// assessAlone makes a charge outside a cycle, so the timeline shows it before any invoice does.
func (b *Book) assessAlone(p meterPeriod) error {
	a, err := b.assessMeter(p)
	if err != nil {
		return err
	}
	b.keep(a)
	b.chargeEvent(rental.ChargeAssessed, a.charge, " assessed at ")
	return nil
}

func (b *Book) chargeEvent(kind rental.EventKind, c *rental.Charge, verb string) {
	b.event(rental.Event{Kind: kind, ContractID: &c.ContractID, EquipmentID: c.EquipmentID, Summary: c.Description + verb + c.Amount.Money(b.currency).Grouped()})
}

func (b *Book) postIfEnded(c *rental.Contract) (err error) {
	if c.Status == rental.Ended {
		_, err = b.postWaiting(c, rental.ForCharges, "")
	}
	return err
}
