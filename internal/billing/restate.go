package billing

import (
	"cmp"
	"slices"

	"meterbook/internal/calc"
	"meterbook/internal/rental"
)

// Restating is the one way in which a fact that is dated into billed time reaches the bill:
//
//  1. The action marks the lines and meters that the fact touches, with the time from which it does.
//  2. Their charges from then on are rewound. What those invoiced stands, but each is now "outstanding":
//     some later charge must take it off.
//  3. The rewound periods are billed again by the ordinary code (replay.go). Each keeps its price,
//     its tax rate and its closing reading (kept.go).
//  4. A period that comes out the same gets its old charge back. Any other gets a new one, net of
//     the outstanding charges (difference.go), which waits for the next invoice.
//
// The mark stays until that invoice, and billing restates once more before it posts, so facts that
// are keyed one after the other end as one difference.

// restating is one pass through those steps.
type restating struct {
	// family is a master with its contracts, or one contract. Pools tie their charges together.
	family []*rental.Contract
	cause  string
	// rewound are the charges that this pass has rewound, oldest first.
	rewound []*rental.Charge
	// billedTo and pooledTo are where lines, meters and spans stood beyond their last charge, because
	// a pool billed the time since or it cost nothing. waitedTo is how far meters had waited for a reading.
	billedTo, waitedTo map[rental.ID]rental.Time
	pooledTo           map[rental.ID]rental.ID
	// byCreditNotes settles the difference now, with a credit note and a replacement for each invoice.
	byCreditNotes bool
	credited      []*rental.Charge
	// firstNew counts the charges that the book had made before this pass.
	firstNew int
}

// subjects gives the ids of the contracts' lines and meters.
func (b *Book) subjects(contracts ...*rental.Contract) (ids []rental.ID) {
	for _, c := range contracts {
		for _, l := range b.lines[c.ID] {
			ids = append(ids, l.ID)
		}
		for _, m := range b.meters[c.ID] {
			ids = append(ids, m.ID)
		}
	}
	return ids
}

// Family gives a contract's master and all that master's contracts, in order of id.
func (b *Book) Family(c *rental.Contract) (family []*rental.Contract) {
	for _, o := range b.Contracts {
		if o.FamilyID() == c.FamilyID() {
			family = append(family, o)
		}
	}
	slices.SortFunc(family, func(x, y *rental.Contract) int { return cmp.Compare(x.ID, y.ID) })
	return family
}

// chargesOf gives the contracts' charges, oldest first.
func (b *Book) chargesOf(contracts ...*rental.Contract) (charges []*rental.Charge) {
	for _, c := range contracts {
		charges = append(charges, b.charges[c.ID]...)
	}
	slices.SortFunc(charges, oldestFirst)
	return charges
}

func oldestFirst(x, y *rental.Charge) int { return cmp.Compare(x.ID, y.ID) }

// restate works out again whatever is marked on a contract, and what builds on that in its family.
// It leaves the book fit to save even if it refuses.
func (b *Book) restate(c *rental.Contract) error {
	b.markEnds(c)
	if !b.isMarked(c) {
		return nil
	}
	pass, err := b.startRestating(c, "")
	if err != nil {
		return err
	}
	return b.finishRestating(pass)
}

// restateAndPost is restate for an action that posts nothing itself. An ended contract has no next
// invoice, so its difference gets one of its own.
func (b *Book) restateAndPost(c *rental.Contract) error {
	if err := b.restate(c); err != nil {
		return err
	}
	return b.postRestatedIfEnded()
}

func (b *Book) postRestatedIfEnded() error {
	for _, id := range b.restated {
		if err := b.postIfEnded(b.Contracts[id]); err != nil {
			return err
		}
	}
	return nil
}

// startRestating is for an action that must rewind some charges before it changes the facts under them.
func (b *Book) startRestating(c *rental.Contract, cause string) (*restating, error) {
	if err := b.needHistory(c.ID); err != nil {
		return nil, err
	}
	return &restating{
		family: b.Family(c), cause: cause, firstNew: len(b.New.Charges),
		billedTo: map[rental.ID]rental.Time{}, waitedTo: map[rental.ID]rental.Time{}, pooledTo: map[rental.ID]rental.ID{},
	}, nil
}

// finishRestating rewinds what is marked, and bills again all that is rewound.
func (b *Book) finishRestating(pass *restating) error {
	for _, c := range pass.family {
		b.markEnds(c)
	}
	b.rewind(pass, func(c *rental.Charge) bool { return b.markedCause(c) != "" })
	b.pass = pass
	err := b.replay(pass)
	b.pass = nil
	b.dropReplaced(pass)
	b.tellOfDifferences(pass)
	for _, id := range b.subjects(pass.family...) {
		b.renewMark(id)
	}
	return err
}

// billedMeters gives the meters on lines whose usage a charge counted.
func (b *Book) billedMeters(c *rental.Charge) (meters []*rental.ContractMeter) {
	for _, stretch := range c.Inputs.Stretches {
		if s := b.Spans[stretch.Span]; s != nil {
			meters = append(meters, b.ContractMeters[s.ContractMeterID])
		}
	}
	return meters
}

// chargesCounting gives every charge, oldest first, that has counted a meter's usage: its own, and those of any pool.
func (b *Book) chargesCounting(m *rental.ContractMeter) []*rental.Charge {
	charges := slices.Clone(b.bySubject[m.ID])
	onItsSpans := func(stretch rental.Stretch) bool {
		return slices.ContainsFunc(b.spans[m.ID], func(s *rental.MeterSpan) bool { return s.ID == stretch.Span })
	}
	countsIt := func(c *rental.Charge) bool { return slices.ContainsFunc(c.Inputs.Stretches, onItsSpans) }
	c := b.Contracts[m.ContractID]
	for _, id := range slices.Compact([]rental.ID{c.ID, c.FamilyID()}) {
		for _, pool := range filter(b.meters[id], (*rental.ContractMeter).IsPool) {
			charges = append(charges, filter(b.bySubject[pool.ID], countsIt)...)
		}
	}
	slices.SortFunc(charges, oldestFirst)
	return charges
}

// rewind puts lines and meters back before the picked charges and all that build on them.
func (b *Book) rewind(pass *restating, picked func(*rental.Charge) bool) {
	charges := withLaterOn(b.subjectSpansAndMeters, filter(b.chargesOf(pass.family...), (*rental.Charge).Current), picked)
	if len(charges) == 0 {
		return
	}
	cause := cmp.Or(pass.cause, b.markedCause(charges[0]))
	for _, c := range charges {
		b.markOf(*c.SubjectID).set(max(c.PeriodStart, c.PeriodEnd), cmp.Or(pass.cause, b.markedCause(c), cause))
	}
	for _, c := range slices.Backward(charges) {
		b.noteWhereItStood(pass, c)
		b.restore(c)
		c.RestatedAt = new(b.Now)
	}
	pass.rewound = append(pass.rewound, charges...)
	slices.SortFunc(pass.rewound, oldestFirst)
}

// subjectSpansAndMeters adds the meters that a charge priced. A restated period may leave a span's
// last usage to the meter's next charge, even where that began on another unit.
func (b *Book) subjectSpansAndMeters(c *rental.Charge) []rental.ID {
	ids := subjectAndSpans(c)
	for _, stretch := range c.Inputs.Stretches {
		if s := b.Spans[stretch.Span]; s != nil && !stretch.Shortfall {
			ids = append(ids, s.ContractMeterID)
		}
	}
	return ids
}

// noteWhereItStood keeps what replaying the charges would not bring back. The latest charge comes first.
func (b *Book) noteWhereItStood(pass *restating, c *rental.Charge) {
	id := *c.SubjectID
	if _, noted := pass.billedTo[id]; noted {
		return
	}
	pass.billedTo[id] = 0
	if l := b.Lines[id]; l != nil {
		if *l.BilledTo > c.PeriodEnd {
			pass.billedTo[id] = *l.BilledTo
		}
		return
	}
	m := b.ContractMeters[id]
	if *m.BilledTo > c.PeriodEnd {
		pass.billedTo[id] = *m.BilledTo
	}
	pass.waitedTo[id] = or(m.WaitedTo, 0)
	for _, stretch := range c.Inputs.Stretches {
		s := b.Spans[stretch.Span]
		if s != nil && stretch.Shortfall && b.shortfallPool(s) == m && s.PooledReading != stretch.To {
			pass.pooledTo[s.ID] = s.PooledReading
		}
	}
}

// countedTo is how far any charge has counted a meter's usage: its own, or that of a pool that it is or was in.
func (b *Book) countedTo(m *rental.ContractMeter) rental.Time {
	to := max(or(m.BilledTo, 0), or(m.PoolSince, 0))
	if pool := b.pool(m); pool != nil {
		to = max(to, or(pool.BilledTo, 0))
	}
	return to
}

// tellOfDifferences puts each contract's difference on its timeline.
func (b *Book) tellOfDifferences(pass *restating) {
	for _, c := range pass.family {
		made := filter(b.New.Charges[pass.firstNew:], func(charge *rental.Charge) bool { return charge.ContractID == c.ID })
		if len(made) == 0 {
			continue
		}
		b.restated = append(b.restated, c.ID)
		differences := filter(made, func(charge *rental.Charge) bool { return charge.Inputs.Restatement != nil })
		if len(differences) == 0 {
			continue
		}
		total := calc.SumOf(made, func(charge *rental.Charge) calc.Amount { return charge.Amount })
		summary := "Restated by " + total.Money(b.currency).Grouped() + " before tax: " + differences[0].Inputs.Restatement.Cause
		b.event(rental.Event{Kind: rental.PeriodsRestated, ContractID: &c.ID, Summary: summary})
	}
}
