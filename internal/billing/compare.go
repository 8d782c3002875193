package billing

import (
	"math"
	"slices"

	"meterbook/internal/calc"
	"meterbook/internal/rental"
)

// CompareModes prices a contract's meter periods under both modes. The book needs its history.
// Previewed are the charges of a return that is not posted; they replace their meters' open periods.
func (b *Book) CompareModes(contractID rental.ID, previewed []*rental.Charge) (*rental.ModeComparison, error) {
	c, err := b.Contract(contractID)
	if err != nil {
		return nil, err
	}
	// Charges that were already waiting are in the history too.
	previewed = filter(previewed, func(charge *rental.Charge) bool { return charge.ID == 0 })
	all := &rental.ModeComparison{}
	for _, m := range b.meters[c.ID] {
		meter, err := b.compareMeter(m, slices.Concat(b.charges[c.ID], previewed))
		if err != nil {
			return nil, err
		}
		if len(meter.Periods) > 0 {
			all.Meters = append(all.Meters, meter)
			all.Standard, all.Enhanced = calc.Sum(all.Standard, meter.Standard), calc.Sum(all.Enhanced, meter.Enhanced)
		}
	}
	all.Difference = calc.Sum(all.Enhanced, all.Standard.Neg())
	return all, nil
}

func (b *Book) compareMeter(m *rental.ContractMeter, charges []*rental.Charge) (*rental.MeterComparison, error) {
	meter := &rental.MeterComparison{ContractMeterID: m.ID}
	var inputs []calc.MeterInput
	open := b.meterDue(m) != nil
	// A previewed charge takes the place of the billed ones that it restates.
	previewedFrom := rental.Time(math.MaxInt64)
	for _, charge := range charges {
		if charge.ID == 0 && is(charge.SubjectID, m.ID) {
			previewedFrom = min(previewedFrom, charge.PeriodStart)
		}
	}
	for _, charge := range charges {
		replaced := charge.ID != 0 && charge.PeriodEnd > previewedFrom
		if charge.Current() && is(charge.SubjectID, m.ID) && !replaced {
			inputs, open = append(inputs, *charge.Inputs.Meter), open && charge.ID != 0
			meter.Periods = append(meter.Periods, &rental.PeriodComparison{PeriodStart: charge.PeriodStart, PeriodEnd: charge.PeriodEnd, Billed: charge.ID != 0})
		}
	}
	if open {
		if p, read := b.openPeriod(m); read {
			in, _, err := b.price(p)
			if err != nil {
				return nil, err
			}
			inputs = append(inputs, *in)
			meter.Periods = append(meter.Periods, &rental.PeriodComparison{PeriodStart: p.start, PeriodEnd: p.end})
		}
	}
	standard, standardTotal, err := calc.Replay(inputs, calc.Standard)
	if err != nil {
		return nil, err
	}
	enhanced, enhancedTotal, err := calc.Replay(inputs, calc.Enhanced)
	if err != nil {
		return nil, err
	}
	meter.Standard, meter.Enhanced = standardTotal, enhancedTotal
	for i, p := range meter.Periods {
		p.Standard, p.Enhanced = standard[i], enhanced[i]
	}
	return meter, nil
}
