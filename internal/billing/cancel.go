package billing

import (
	"cmp"
	"slices"

	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// Cancel undoes a contract that has billed nothing here, and takes back any balance that it moved in with.
// Its readings stay: they were true. The book needs its history.
func (b *Book) Cancel(contractID rental.ID) (*rental.Contract, error) {
	c, err := b.Contract(contractID, rental.Draft, rental.Open)
	if err != nil {
		return nil, err
	}
	billed := refusal.New(refusal.AlreadyBilled, "contractId", "Contract %s has been billed. Return or terminate it, or reverse its charges first.", c.Number)
	for _, fee := range filter(b.charges[c.ID], isWaitingFee) {
		b.markReversed(fee)
	}
	if slices.ContainsFunc(b.charges[c.ID], (*rental.Charge).Stands) {
		return nil, billed
	}
	for _, m := range b.meters[c.ID] {
		if i := slices.IndexFunc(b.members[m.ID], func(o *rental.ContractMeter) bool { return o.ContractID != c.ID && o.EndsAt == nil }); i >= 0 {
			return nil, refusal.New(refusal.WrongStatus, "contractId", "Contract %s has a meter in the pool %s. Take it out first.", b.Contracts[b.members[m.ID][i].ContractID].Number, m.Name)
		}
		if slices.ContainsFunc(b.chargesCounting(m), (*rental.Charge).Stands) {
			return nil, billed // by its master's pool
		}
		for _, s := range b.spans[m.ID] {
			delete(b.Spans, s.ID)
		}
		b.markOf(m.ID).clear()
		m.Settled, m.EndsAt, m.PoolID = true, cmp.Or(m.StartsAt, &b.Now), nil
	}
	for _, l := range b.lines[c.ID] {
		if l.Out() {
			b.takeBack(l, *l.OutAt, rental.Available)
		}
		for _, p := range b.linePlaces[l.ID] {
			delete(b.Placements, p.ID)
		}
		l.InAt, l.Settled = l.OutAt, true
	}
	b.indexContracts()
	if c.Status == rental.Open {
		b.event(rental.Event{Kind: rental.ContractEnded, ContractID: &c.ID, Summary: "Contract " + c.Number + " cancelled"})
	}
	c.Status, c.EndedAt, c.Reserved = rental.Cancelled, new(b.Now), false
	b.applyDeposit(c)
	if c.OpeningBalance != 0 {
		b.needBillingRole("contractId", "Cancelling takes back the balance that contract "+c.Number+" moved in with")
		b.setOpeningBalance(c, 0)
	}
	return c, nil
}
