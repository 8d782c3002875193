package billing

import (
	"slices"

	"meterbook/internal/calc"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// endTerm renews a contract whose term has run out, or ends it on the readings nearest its end.
// A renewal moves nothing but the date, so the last reading carries over by itself.
func (b *Book) endTerm(c *rental.Contract) error {
	if c.Terms.RenewMonths > 0 {
		b.renew(c)
		return nil
	}
	end := *c.TermEnd()
	billed := filter(b.meters[c.ID], func(m *rental.ContractMeter) bool { return b.openSpan(m) != nil && b.countedTo(m) >= end })
	if len(billed) == 0 {
		return b.runOut(c, nil)
	}
	// The final readings are looked for as if the periods that reach the end were still to be billed.
	pass, err := b.startRestating(c, "the term ended on "+c.EndsOn.Long())
	if err != nil {
		return err
	}
	isBilledToEnd := func(m *rental.ContractMeter) bool { return slices.Contains(billed, m) }
	b.rewind(pass, func(charge *rental.Charge) bool {
		return charge.PeriodEnd >= end && slices.ContainsFunc(b.billedMeters(charge), isBilledToEnd)
	})
	err = b.runOut(c, pass.rewound)
	return refusal.First(b.finishRestating(pass), err)
}

// runOut ends a term that does not renew. Rewound are the charges that had billed up to its end or beyond.
func (b *Book) runOut(c *rental.Contract, rewound []*rental.Charge) error {
	end := *c.TermEnd()
	var last []closing
	for _, m := range b.meters[c.ID] {
		s := b.openSpan(m)
		if s == nil {
			continue
		}
		rule := closeRule{end: end, final: true}
		to := b.closingReading(m, s, rule)
		if to == nil {
			to = b.billedToTheEndOn(m, s, end, rewound)
		}
		switch {
		case to == nil:
			return b.missing(m, []string{b.meterName(b.Meters[s.MeterID])}, rule)
		case to.Unconfirmed():
			return refusal.New(refusal.NeedsConfirmation, "", "%s Confirm or correct that reading.", to.Warning)
		}
		last = append(last, closing{s, to})
	}
	for _, cl := range last {
		// Labour ends on a running total of its own, so that its last entry can still be struck out.
		if meter := b.Meters[cl.span.MeterID]; meter.Labour {
			total := b.blankReading(meter, end, rental.FromReturn)
			total.Value, cl.to = cl.to.Value, total
			b.link(total)
		}
		if err := b.endSpan(cl.span, cl.to); err != nil {
			return err
		}
	}
	for _, l := range b.lines[c.ID] {
		if l.Out() {
			b.endLine(l, end, rental.Available)
		}
	}
	b.endContract(c, end)
	return nil
}

// billedToTheEndOn gives the real reading on which a span was billed to the very end of its term, or nil.
func (b *Book) billedToTheEndOn(m *rental.ContractMeter, s *rental.MeterSpan, end rental.Time, rewound []*rental.Charge) *rental.Reading {
	var r *rental.Reading
	if b.billedTo(m) >= end { // by another system
		r = b.places[s.BilledReading]
	}
	for _, charge := range rewound {
		for _, stretch := range charge.Inputs.Stretches {
			if stretch.Span == s.ID && !stretch.Shortfall && charge.PeriodEnd == end {
				r = b.places[stretch.To]
			}
		}
	}
	if r == nil || r.Estimated() {
		return nil
	}
	return r
}

// changeTerm follows a change of a running contract's end or renewal. Before is the contract as it was.
func (b *Book) changeTerm(c *rental.Contract, before rental.Contract) error {
	sameEnd := or(c.EndsOn, "") == or(before.EndsOn, "")
	sameAfterwards := c.Terms.RenewMonths == before.Terms.RenewMonths && c.Terms.OffLeaseBilling == before.Terms.OffLeaseBilling
	if c.Status != rental.Open || sameEnd && sameAfterwards {
		return nil
	}
	if c.EndsOn != nil {
		c.Terms.Renewals = filter(c.Terms.Renewals, func(start calc.Date) bool { return start <= *c.EndsOn })
	}
	never := b.Now + 100*366*rental.Day
	end, from := or(c.TermEnd(), never), min(or(c.TermEnd(), never), or(before.TermEnd(), never))
	inBilledTime := false
	for _, m := range filter(b.meters[c.ID], func(m *rental.ContractMeter) bool { return m.EndsAt == nil }) {
		if lastDayEnd(c) != nil && end < b.countedTo(m) {
			if err := b.checkAfterMoveIn("details.endsOn", m, end); err != nil {
				return err
			}
			inBilledTime = true
		}
		if end < *m.BilledTo && m.LastChargeID != nil {
			b.needBillingRole("details.endsOn", m.Name+" is billed to "+b.when(*m.BilledTo)+", so this restates billed periods")
		}
		if from < b.countedTo(m) {
			b.markMeter(m, from+1, "the end of the term changed")
		}
		if m.WaitedTo != nil && *m.WaitedTo >= end && lastDayEnd(c) != nil {
			m.WaitedTo = nil
		}
	}
	if inBilledTime && end <= b.Now {
		// Without its final readings the term stays open, and the next bill asks for them.
		err := b.endTerm(c)
		if err == nil {
			b.restated = append(b.restated, c.ID)
			err = b.settleEnded(c, end+1)
		}
		if err != nil && !refusal.Is(err, refusal.ReadingMissing) && !refusal.Is(err, refusal.NeedsConfirmation) {
			return err
		}
	}
	return b.restateAndPost(c)
}

// renewUpTo makes the renewals that no run has made yet, so that the timeline shows them before the end.
func (b *Book) renewUpTo(c *rental.Contract, at rental.Time) {
	for c.Terms.RenewMonths > 0 && *c.TermEnd() < at {
		b.renew(c)
	}
}

func (b *Book) renew(c *rental.Contract) {
	at := *c.TermEnd()
	extendTerm(c)
	b.event(rental.Event{Kind: rental.ContractRenewed, At: at, ContractID: &c.ID, Summary: "Renewed to " + c.EndsOn.Long()})
}

// extendTerm counts from the first renewal while it can, so a term that ends with a month keeps doing so.
func extendTerm(c *rental.Contract) {
	start, months := c.EndsOn.AddDays(1), c.Terms.RenewMonths
	renewals := append(slices.Clip(c.Terms.Renewals), start)
	next := start.AddMonths(months)
	for _, anchor := range []calc.Date{renewals[0], c.StartsAt.Date(c.Zone())} {
		if elapsed := anchor.DaysUntil(start) * 400 * 12 / 146_097; anchor.AddMonths(elapsed) == start {
			next = anchor.AddMonths(elapsed + months)
		} else if anchor.AddMonths(elapsed+1) == start {
			next = anchor.AddMonths(elapsed + 1 + months)
		}
	}
	c.Terms.Renewals, c.EndsOn = renewals, new(next.AddDays(-1))
}
