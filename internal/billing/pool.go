package billing

import (
	"cmp"
	"slices"

	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// setPool moves a meter, with its unbilled usage and its service credits, into a pool or out of one.
func (b *Book) setPool(m *rental.ContractMeter, name *string, weight *decimal.Decimal) error {
	pool, err := b.chosenPool(m, name)
	if err != nil {
		return err
	}
	newWeight := or(weight, m.Weight)
	if newWeight.IsZero() {
		return refusal.Invalid("weight", "Its usage would count as nothing. Give more than 0.")
	}
	if err := calc.CheckQuantity("weight", newWeight); err != nil {
		return err
	}
	moves := pool != b.pool(m)
	if m.StartsAt != nil && (moves || !newWeight.Equal(m.Weight)) {
		m.PoolSince = new(b.countedTo(m))
	}
	if !moves {
		m.Weight = newWeight
		return nil
	}
	if err := b.leavePool(m); err != nil {
		return err
	}
	m.Weight = newWeight
	if pool == nil {
		return nil
	}
	return b.joinPool(m, pool)
}

// chosenPool finds the pool that a meter is to be in. No name leaves it where it is, and an empty one is none.
func (b *Book) chosenPool(m *rental.ContractMeter, name *string) (*rental.ContractMeter, error) {
	if name == nil {
		return b.pool(m), nil
	}
	if *name == "" {
		return nil, nil
	}
	pool := cmp.Or(b.poolNamed(m.ContractID, *name), b.poolNamed(or(b.Contracts[m.ContractID].MasterID, 0), *name))
	switch {
	case m.IsPool() || m.RentAllowance:
		return nil, refusal.Invalid("pool", "%s cannot join a pool. Only a line's meter on a plan can.", m.Name)
	case pool == nil:
		return nil, refusal.New(refusal.NotFound, "pool", "Neither this contract nor its master has a pool named %.60q. Add it first.", *name)
	case pool.Kind != m.Kind:
		return nil, refusal.Invalid("pool", "%s counts %s, and the pool %s. Choose a pool of the same kind.", m.Name, m.Kind.Word(), pool.Kind.Word())
	case m.StartsAt != nil && pool.StartsAt == nil:
		return nil, refusal.New(refusal.WrongStatus, "pool", "The pool is on a draft. Open contract %s first.", b.Contracts[pool.ContractID].Number)
	}
	return pool, nil
}

// leavePool puts a meter on its own plan, from where it or its pool is billed to.
func (b *Book) leavePool(m *rental.ContractMeter) error {
	for _, s := range b.spans[m.ID] {
		if !s.Finished() && b.places[s.BilledReading].Estimated() {
			return refusal.New(refusal.WrongStatus, "pool", "%s was last billed on an estimate. Bill a real reading first.", m.Name)
		}
		s.PooledReading = s.BilledReading
	}
	pool := b.pool(m)
	billsIt := pool != nil && !pool.ShortfallOnly && !pool.Settled
	if billsIt {
		if units := b.creditsOnLeaving(m, pool, b.creditBalance(pool), b.isLastMember(m, pool)); units.Sign() > 0 {
			b.moveCredits(pool, m, units, calc.Unweighted(units, m.Weight))
		}
	}
	if m.BilledTo != nil {
		b.carryChoicesTo(m, b.billedTo(m))
		m.BilledTo = new(b.billedTo(m))
	}
	wasLast := billsIt && b.isLastMember(m, pool)
	m.PoolID, m.WaitedTo = nil, nil
	if pool != nil {
		b.members[pool.ID] = filter(b.members[pool.ID], func(o *rental.ContractMeter) bool { return o != m })
	}
	if wasLast && pool.BilledTo != nil {
		return b.handOver(pool, false) // no usage is left to set its credit against
	}
	return nil
}

func (b *Book) joinPool(m, pool *rental.ContractMeter) error {
	m.PoolID = &pool.ID
	if m.StartsAt != nil {
		m.PoolSince = new(b.countedTo(m))
	}
	if pool.ShortfallOnly {
		return nil
	}
	if m.StartsAt != nil {
		if err := b.handOver(m, false); err != nil {
			return err
		}
	}
	if units := b.creditBalance(m); units.Sign() > 0 && b.planOn(pool, b.choiceTime(pool)).Price.TakesCredits() {
		b.moveCredits(m, pool, units, calc.Weighted(units, m.Weight))
	}
	return nil
}

// isLastMember reports whether no other meter has usage for the pool to bill.
func (b *Book) isLastMember(m, pool *rental.ContractMeter) bool {
	return !slices.ContainsFunc(b.members[pool.ID], func(o *rental.ContractMeter) bool {
		return o != m && (o.EndsAt == nil || len(b.unbilledSpans(o)) > 0)
	})
}

// creditBalance gives the service credits that a meter's or a pool's next charge could use.
func (b *Book) creditBalance(m *rental.ContractMeter) decimal.Decimal {
	balance := m.Carried.Credits
	for _, choice := range m.Choices {
		if choice.At >= or(m.BilledTo, 0) {
			balance = balance.Add(choice.Credits)
		}
	}
	return balance
}

// creditsOnLeaving gives how much of a pool's balance goes with a meter: what it brought, or all with the last.
func (b *Book) creditsOnLeaving(m, pool *rental.ContractMeter, balance decimal.Decimal, last bool) decimal.Decimal {
	if !b.planOn(m, b.choiceTime(m)).Price.TakesCredits() {
		return decimal.Zero
	}
	if last {
		return balance
	}
	var brought decimal.Decimal
	for _, choice := range pool.Choices {
		if is(choice.Partner, m.ID) {
			brought = brought.Add(choice.Credits)
		}
	}
	return decimal.Min(brought, balance)
}

func (b *Book) moveCredits(from, to *rental.ContractMeter, taken, given decimal.Decimal) {
	from.Choices = append(slices.Clip(from.Choices), rental.PeriodChoice{At: b.choiceTime(from), Credits: taken.Neg(), Partner: &to.ID, Note: "Moved to " + to.Name})
	to.Choices = append(slices.Clip(to.Choices), rental.PeriodChoice{At: b.choiceTime(to), Credits: given, Partner: &from.ID, Note: "Moved from " + from.Name})
}

// carryChoicesTo moves what was chosen for a meter's next period past the time that a pool has billed.
func (b *Book) carryChoicesTo(m *rental.ContractMeter, start rental.Time) {
	m.Choices = slices.Clone(m.Choices)
	for i, choice := range m.Choices {
		if choice.At >= *m.BilledTo && choice.At < start {
			m.Choices[i].At = start
		}
	}
}

// releaseMembers gives the credits that an ended pool has left to the meters that outlive it.
func (b *Book) releaseMembers(pool *rental.ContractMeter) {
	balance := pool.Carried.Credits
	outliving := filter(b.members[pool.ID], func(m *rental.ContractMeter) bool { return m.BilledTo != nil && !b.absorbed(m) })
	for i, m := range outliving {
		b.carryChoicesTo(m, b.billedTo(m))
		if units := b.creditsOnLeaving(m, pool, balance, i == len(outliving)-1); units.Sign() > 0 {
			balance = balance.Sub(units)
			m.Choices = append(m.Choices, rental.PeriodChoice{
				At: b.billedTo(m), Credits: calc.Unweighted(units, m.Weight), Partner: &pool.ID, PoolEnded: true, Note: "Moved from " + pool.Name,
			})
		}
	}
}

// recallCredits undoes releaseMembers.
func (b *Book) recallCredits(pool *rental.ContractMeter) {
	released := func(choice rental.PeriodChoice) bool { return choice.PoolEnded && is(choice.Partner, pool.ID) }
	for _, m := range b.ContractMeters {
		if slices.ContainsFunc(m.Choices, released) {
			m.Choices = slices.DeleteFunc(slices.Clone(m.Choices), released)
		}
	}
}

// handOver gives back what a meter's own plan still owes the customer, once no more usage will come
// to set it against. With all, it also takes off every outstanding charge. It makes no charge for nothing.
func (b *Book) handOver(m *rental.ContractMeter, all bool) error {
	at := *m.BilledTo
	taken := b.toTakeOff(m.ID, at, at, all)
	takesOffInvoiced := slices.ContainsFunc(taken, isInvoiced)
	if m.Carried.Totals == nil && !takesOffInvoiced {
		return nil
	}
	in := &calc.MeterInput{Currency: b.currency, Precision: m.Precision, Plan: b.planOn(m, at), Carry: b.carry(m)}
	in.Period = calc.MeterPeriod{Share: calc.Share{Denominator: 1}, Included: new(decimal.Zero), LeaveOpen: true, IsReturn: true}
	if t := in.Carry.Totals; t != nil {
		in.Plan.Price, in.Plan.MinimumCharge = t.Price, t.MinimumCharge
	}
	if owed, err := calc.Meter(in); err != nil || owed.Net.Sign() >= 0 && !takesOffInvoiced {
		return err
	}
	c := b.Contracts[m.ContractID]
	inputs := rental.ChargeInputs{Meter: in, Allowance: m.Carried.Allowance, Grants: m.Carried.Grants, Handover: true}
	charge, result, err := b.newCharge(c, rental.MeterCharge, inputs)
	if err != nil {
		return err
	}
	b.forMeter(charge, m, at, at)
	charge.Description = m.Name + ", given back as its last meter left"
	if !m.IsPool() {
		charge.Description = b.meterName(b.Meters[*m.MeterID]) + ", given back as a pool took over"
	}
	b.keep(assessment{charge: charge, last: all, apply: func() { m.Carried.Carry = result.Carry }})
	return nil
}

// markLateMembers marks the meters that have just started, if their pool is billed past that time.
func (b *Book) markLateMembers(c *rental.Contract, started []*rental.ContractMeter) {
	for _, m := range started {
		if pool := b.pool(m); pool != nil && pool.LastChargeID != nil && *m.PoolSince < *pool.BilledTo {
			b.markMeter(m, *m.PoolSince+1, b.meterName(b.Meters[*m.MeterID])+" of contract "+c.Number+" joined "+pool.Name+" on "+b.when(*m.PoolSince))
		}
	}
}

// setPoolFrom is setPool for a change that holds from the period that a billed day lies in.
func (b *Book) setPoolFrom(m *rental.ContractMeter, in rental.ContractMeterUpdateInput) error {
	c := b.Contracts[m.ContractID]
	if m.StartsAt == nil || m.IsPool() || in.Pool == nil && in.Weight == nil {
		return refusal.Invalid("poolFrom", "It dates a running meter's change of pool or weight. Give one of those, or leave it out.")
	}
	if *in.PoolFrom > b.Now.Date(c.Zone()) {
		return refusal.Invalid("poolFrom", "%s is in the future. Make the change on that day, or give an earlier one.", in.PoolFrom.Long())
	}
	pool, err := b.chosenPool(m, in.Pool)
	if err != nil {
		return err
	}
	// The cycles before that day belong to the meter as it was, whether or not a run has billed them yet.
	for _, biller := range []*rental.ContractMeter{m, b.pool(m), pool} {
		if biller != nil && !biller.Settled && !b.absorbed(biller) {
			if err := b.billCycles(biller, min(instant(c, *in.PoolFrom), b.Now, or(biller.EndsAt, b.Now)-1)+1); err != nil {
				return err
			}
		}
	}
	pass, err := b.startRestating(c, "the pool or weight of "+b.meterName(b.Meters[*m.MeterID])+" changed from "+in.PoolFrom.Long())
	if err != nil {
		return err
	}
	from, counted := max(instant(c, *in.PoolFrom), b.openedAt(m)), b.countedTo(m)
	counting := b.chargesCounting(m)
	b.rewind(pass, func(charge *rental.Charge) bool {
		return charge.PeriodEnd > from && (slices.Contains(counting, charge) || pool != nil && is(charge.SubjectID, pool.ID))
	})
	// Its own plan takes over where the last charge that still counts it ends.
	delete(pass.billedTo, m.ID)
	m.BilledTo, m.PoolSince = new(b.openedAt(m)), nil
	for _, charge := range filter(counting, (*rental.Charge).Current) {
		if !b.ContractMeters[*charge.SubjectID].ShortfallOnly {
			m.BilledTo = new(max(*m.BilledTo, charge.PeriodEnd))
		}
	}
	b.markOf(m.ID).set(from+1, pass.cause)
	if err := b.setPool(m, in.Pool, in.Weight); err != nil {
		return err
	}
	m.PoolSince = new(b.countedTo(m))
	b.indexContracts()
	if err := b.finishRestating(pass); err != nil {
		return err
	}
	if !b.absorbed(m) && !m.Settled {
		if err := b.billCycles(m, min(counted+1, or(m.EndsAt, counted+1))); err != nil {
			return err
		}
	}
	return b.postRestatedIfEnded()
}
