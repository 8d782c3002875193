package billing

import (
	"meterbook/internal/calc"
	"meterbook/internal/rental"
)

// A billed period keeps its price, its tax rate and its closing readings when it is restated.
// They are looked up in the charges that billed it before, the latest first.

// chargeCovering gives the charge that last billed the time from start on, or nil.
func (b *Book) chargeCovering(subjectID rental.ID, start rental.Time, suits func(*rental.Charge) bool) *rental.Charge {
	for _, c := range b.billedBefore[subjectID] {
		covers := c.PeriodStart == start && c.PeriodEnd >= start || c.PeriodStart < start && start < c.PeriodEnd
		if covers && !c.Inputs.Handover && suits(c) {
			return c
		}
	}
	return nil
}

func anyCharge(*rental.Charge) bool { return true }

func isInvoiced(c *rental.Charge) bool { return c.InvoiceID != nil }

// keptPlan gives the plan that prices a meter's period: the one that billed it before, if any did.
func (b *Book) keptPlan(m *rental.ContractMeter, start rental.Time) calc.MeterPlan {
	before := b.chargeCovering(m.ID, start, anyCharge)
	if before == nil {
		return b.planOn(m, start)
	}
	// Periods that waited for a reading and are now parted get their own prices, unless those were changed since.
	billed := before.Inputs.Meter.Plan
	if start > before.PeriodStart && sameJSON(billed, b.planOn(m, before.PeriodStart)) {
		return b.planOn(m, start)
	}
	return billed
}

// taxRateOf gives the rate that an invoiced charge's period was taxed at.
func (b *Book) taxRateOf(c *rental.Charge) calc.TaxRate {
	if c.Inputs.TaxRate != nil {
		return *c.Inputs.TaxRate
	}
	rate := b.linesOf(c)[0].TaxRate()
	// The first rules taxed a replacement at the rate of its own day.
	if original := b.Invoices[*c.InvoiceID].OriginalID; original != nil && c.RulesVersion < 2 {
		for _, o := range b.bySubject[*c.SubjectID] {
			replaced := is(o.InvoiceID, *original) && o.PeriodStart == c.PeriodStart
			if replaced && b.taxRateOf(o).Code == rate.Code {
				return b.taxRateOf(o)
			}
		}
	}
	return rate
}

// taxedRightly reports whether an invoiced charge has the rates that today's rules would give it.
func (b *Book) taxedRightly(c *rental.Charge) bool {
	if c.RulesVersion >= 2 || c.InvoiceID == nil || c.Amount == 0 {
		return true
	}
	right := []calc.Taxed{{Rate: b.taxRateOf(c), Amount: c.Amount}}
	if c.Amount < 0 {
		right = calc.GiveBack(c.Amount, b.invoicedBefore(c, nil), right[0].Rate)
	}
	return len(right) == 1 && right[0].Rate.Equal(b.linesOf(c)[0].TaxRate())
}

// linesOf gives the lines that invoiced a charge. It has at least one.
func (b *Book) linesOf(c *rental.Charge) []*rental.InvoiceLine {
	return filter(b.Invoices[*c.InvoiceID].Lines, func(l *rental.InvoiceLine) bool { return l.ChargeID == c.ID })
}

// keptClosing gives the reading that closed a span's part in a period before, or nil if that cannot close it now.
func (b *Book) keptClosing(m *rental.ContractMeter, s *rental.MeterSpan, end rental.Time, rule closeRule) *rental.Reading {
	for _, c := range b.billedBefore[m.ID] {
		// A difference that is not invoiced yet has fixed nothing, so a better reading may still come.
		if c.PeriodEnd != end || c.InvoiceID == nil && c.Inputs.Restatement != nil {
			continue
		}
		for i, stretch := range c.Inputs.Stretches {
			if stretch.Span != s.ID {
				continue
			}
			if r := b.stillCloses(m, s, stretch, c.Inputs.Meter.Period.Legs[i], rule); r != nil {
				return r
			}
		}
	}
	return nil
}

func (b *Book) stillCloses(m *rental.ContractMeter, s *rental.MeterSpan, stretch rental.Stretch, billed calc.Leg, rule closeRule) *rental.Reading {
	from, to := b.places[cursor(m, s)], b.places[stretch.To]
	if to == nil || !b.inStay(s, to) {
		return nil
	}
	if takesEstimateBack := from.Estimated() && from.Place == stretch.From; to.Compare(from) < 0 && !takesEstimateBack {
		return nil
	}
	if billedByAnother := to == from && stretch.From != from.Place; billedByAnother && !to.Estimated() {
		return nil
	}
	if !to.Estimated() {
		return to
	}
	if rule.final {
		return nil
	}
	leg, _ := b.leg(m, closing{s, to})
	if !leg.Out.Equal(billed.Out) || len(leg.Restarts) != len(billed.Restarts) {
		return b.refreshed(to)
	}
	return to
}

// inStay reports whether a reading was taken before its span ended.
func (b *Book) inStay(s *rental.MeterSpan, r *rental.Reading) bool {
	return s.LastReading == nil || r.Compare(b.places[*s.LastReading]) <= 0
}

// keepChoices gives a period what was chosen by hand when it was first assessed.
func (b *Book) keepChoices(p *meterPeriod) {
	taken := b.toTakeOff(p.meter.ID, p.start, p.end, p.final)
	inherited := map[rental.ID]bool{}
	for _, c := range taken {
		for _, id := range takenOffBy(c) {
			inherited[id] = true
		}
	}
	own := p.chosen
	for _, c := range filter(taken, func(c *rental.Charge) bool { return !inherited[c.ID] }) {
		if own.Credits.IsZero() {
			p.chosen.Credits = p.chosen.Credits.Add(c.Inputs.Chosen.Credits)
		}
		if own.LeaveOpen == nil && c.Inputs.Chosen.LeaveOpen != nil {
			p.chosen.LeaveOpen = c.Inputs.Chosen.LeaveOpen
		}
	}
}
