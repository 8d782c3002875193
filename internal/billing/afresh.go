package billing

import (
	"meterbook/internal/calc"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// Restate works a contract's whole family out afresh from the facts, under today's rules.
func (b *Book) Restate(contractID rental.ID) error {
	c, err := b.Contract(contractID, rental.Open, rental.Ended)
	if err != nil {
		return err
	}
	if err := b.restate(c); err != nil {
		return err
	}
	late := len(b.New.Charges) > 0
	differences, err := b.Afresh(c)
	if err != nil {
		return err
	}
	if len(differences) == 0 && !late {
		return refusal.New(refusal.NothingToBill, "contractId", "Contract %s is billed as its facts say. There is nothing to restate.", c.Number)
	}
	return b.postRestatedIfEnded()
}

// Afresh restates a contract's family from its start, and gives the change in each contract's total, tax
// included, where there is one. What was marked already does not count: the next invoice would bill that anyway.
func (b *Book) Afresh(c *rental.Contract) (map[rental.ID]calc.Amount, error) {
	pass, err := b.startRestating(c, "")
	if err != nil {
		return nil, err
	}
	if err := b.finishRestating(pass); err != nil {
		return nil, err
	}
	if err := b.settleLeftOver(pass.family); err != nil {
		return nil, err
	}
	before, err := b.totals(pass.family)
	if err != nil {
		return nil, err
	}
	if pass, err = b.startRestating(c, "worked out afresh under today's billing rules"); err != nil {
		return nil, err
	}
	b.rewind(pass, func(charge *rental.Charge) bool { return charge.SubjectID != nil })
	if err := b.finishRestating(pass); err != nil {
		return nil, err
	}
	after, err := b.totals(pass.family)
	differences := map[rental.ID]calc.Amount{}
	for id, total := range after {
		if total != before[id] {
			differences[id] = calc.Sum(total, before[id].Neg())
		}
	}
	return differences, err
}

// settleLeftOver makes the last charges of the meters that ended after their pool did. Those fall due
// when the pool is settled, which may be after their own contract's last invoice, so they are no difference.
func (b *Book) settleLeftOver(family []*rental.Contract) error {
	for _, c := range family {
		for _, m := range b.meters[c.ID] {
			if m.PoolID == nil || m.EndsAt == nil || b.meterDue(m) == nil {
				continue
			}
			if err := b.settleMeter(m, false, false); err != nil {
				return err
			}
		}
	}
	return nil
}

// totals gives what each contract has been invoiced, with what its waiting charges will add.
func (b *Book) totals(contracts []*rental.Contract) (map[rental.ID]calc.Amount, error) {
	totals := map[rental.ID]calc.Amount{}
	for _, c := range contracts {
		lines, err := b.taxedLines(c, filter(b.charges[c.ID], (*rental.Charge).Waiting))
		if err != nil {
			return nil, err
		}
		waiting := calc.SumOf(lines, func(l *rental.InvoiceLine) calc.Amount { return calc.Sum(l.Amount, l.Tax) })
		totals[c.ID] = calc.Sum(c.Invoiced, waiting)
	}
	return totals, nil
}
