package billing

import (
	"math"
	"slices"

	"meterbook/internal/calc"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

func (b *Book) applyRate(l *rental.ContractLine, choice *rental.RateChoice) error {
	if choice == nil {
		return nil
	}
	if l.Terms.Rent != nil {
		if i := l.Terms.Rent.RateIndex(choice.Unit, choice.Count); i >= 0 {
			l.Terms.Shortest = &i
			return nil
		}
	}
	return refusal.Invalid("applyRate", "%s has no such rate. Choose one of its own.", b.lineName(l))
}

// betterRate looks for a longer rate whose allowance would save the customer more than it adds in rent.
func (b *Book) betterRate(l *rental.ContractLine) (best *rental.BetterRate) {
	if l.Terms.Rent == nil {
		return nil
	}
	now, overage, ok := b.trial(l, l.Terms.Shortest)
	if !ok || !overage {
		return nil
	}
	for _, i := range b.ratesToTry(l) {
		rate := l.Terms.Rent.Rates[i]
		total, _, ok := b.trial(l, &i)
		if ok && total < now && (best == nil || total < best.Total) {
			best = &rental.BetterRate{Unit: rate.Unit, Count: rate.Count, Name: rate.Name(), Total: total, Saving: calc.Sum(now, total.Neg())}
		}
	}
	return best
}

// ratesToTry leaves out those that would keep nothing out of the mix, and so would cost the same.
// Shifts are judged on mixes of their own, and a rate that is applied already may be hiding a cheaper one.
func (b *Book) ratesToTry(l *rental.ContractLine) (rates []int) {
	in := b.rentInput(l, *l.OutAt, *l.InAt)
	mix, err := calc.MixRent(in)
	all := err != nil || in.Shortest != nil || slices.ContainsFunc(b.lineMeters(l), func(m *rental.ContractMeter) bool {
		return m.Plan.Price.Shift != nil || len(m.Plan.PriceChanges) > 0
	})
	for i := range in.Rates {
		if all || mix.HasShorter(i, in.DaysPerWeek) {
			rates = append(rates, i)
		}
	}
	return rates
}

// trial settles a line with no rate shorter than one, notes the cost, and puts the book back.
func (b *Book) trial(l *rental.ContractLine, shortest *int) (total calc.Amount, overage, ok bool) {
	c := b.Contracts[l.ContractID]
	if b.markEnds(c); b.isMarked(c) {
		return b.restatingTrial(l, shortest)
	}
	defer restore(l)()
	for _, m := range b.lineMeters(l) {
		defer restore(m)()
		for _, s := range b.spans[m.ID] {
			defer restore(s)()
		}
	}
	kept, waiting := len(b.New.Charges), b.charges[l.ContractID]
	l.Terms.Shortest = shortest
	ok = b.settleLineAndMeters(l, math.MaxInt64) == nil
	total, overage = costOf(b.New.Charges[kept:])
	for _, charge := range b.New.Charges[kept:] {
		delete(b.Charges, charge.ID)
		earlier := b.bySubject[*charge.SubjectID]
		b.bySubject[*charge.SubjectID] = earlier[:len(earlier)-1]
	}
	b.New.Charges, b.charges[l.ContractID] = b.New.Charges[:kept], waiting
	return total, overage, ok
}

// restatingTrial works on a copy, because restating changes too much to put back.
func (b *Book) restatingTrial(l *rental.ContractLine, shortest *int) (total calc.Amount, overage, ok bool) {
	if b.needHistory(l.ContractID) != nil {
		return 0, false, false
	}
	copied := b.Copy()
	l = copied.Lines[l.ID]
	l.Terms.Shortest = shortest
	ok = copied.restate(copied.Contracts[l.ContractID]) == nil && copied.settleLineAndMeters(l, math.MaxInt64) == nil
	total, overage = costOf(filter(copied.charges[l.ContractID], func(c *rental.Charge) bool {
		return c.Waiting() && c.SubjectID != nil && is(c.LineID, l.ID)
	}))
	return total, overage, ok
}

func costOf(charges []*rental.Charge) (total calc.Amount, overage bool) {
	for _, charge := range charges {
		total = calc.Sum(total, charge.Amount)
		overage = overage || charge.Kind == rental.MeterCharge && charge.Result.Meter.Charge.Sign() > 0
	}
	return total, overage
}

func restore[T any](row *T) func() {
	was := *row
	return func() { *row = was }
}
