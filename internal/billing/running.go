package billing

import (
	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
	"meterbook/internal/rental"
)

// openPeriod closes a meter's unbilled periods on its latest real readings.
// It reports whether any of those is newer than what is billed.
func (b *Book) openPeriod(m *rental.ContractMeter) (p meterPeriod, read bool) {
	p = meterPeriod{meter: m, start: b.billedTo(m)}
	latest := p.start
	for _, s := range b.unbilledSpans(m) {
		to := b.places[cursor(m, s)]
		for _, r := range b.unbilled(m, s) {
			if !r.Estimated() {
				to, read, latest = r, true, max(latest, r.ReadAt)
			}
		}
		if s.LastReading != nil {
			to = b.places[*s.LastReading]
		}
		p.closings = append(p.closings, closing{s, to})
	}
	switch {
	case m.EndsAt != nil:
		p.end, p.final = *m.EndsAt, true
	case m.RentAllowance:
		p.end = latest
	default:
		p.end, _ = b.openPeriods(m, latest)
	}
	return p, read
}

// openPeriods gives the end of the period that a reading at this time would close or fall in,
// and how many periods are unbilled by then.
func (b *Book) openPeriods(m *rental.ContractMeter, at rental.Time) (end rental.Time, periods int) {
	c := b.Contracts[m.ContractID]
	late := rental.Time(c.Terms.ReadingWindow.DaysAfter+1) * rental.Day
	if m.MeterID != nil && b.Meters[*m.MeterID].Labour {
		late = 0
	}
	for end = b.billedTo(m); periods == 0 || at >= end+late || end <= or(m.WaitedTo, 0); periods++ {
		end = nextBoundary(c, c.Terms.Cycle, end)
	}
	return end, periods
}

func (b *Book) price(p meterPeriod) (*calc.MeterInput, *calc.MeterResult, error) {
	inputs, _, err := b.meterInputs(p)
	if err != nil {
		return nil, nil, err
	}
	result, err := calc.Meter(inputs.Meter)
	return inputs.Meter, result, err
}

// Running prices a meter's open period on its latest readings. It gives nil where the meter
// has no open period of its own.
func (b *Book) Running(contractMeterID rental.ID) (*rental.RunningUsage, error) {
	m, _, err := b.contractMeter(contractMeterID)
	if err != nil || b.meterDue(m) == nil {
		return nil, err
	}
	p, _ := b.openPeriod(m)
	in, result, err := b.price(p)
	if err != nil {
		return nil, err
	}
	_, periods := b.openPeriods(m, p.end-1)
	limit := func(perPeriod *decimal.Decimal) decimal.Decimal {
		return perPeriod.Mul(decimal.NewFromInt(int64(periods)))
	}
	r := &rental.RunningUsage{
		PeriodStart: p.start, PeriodEnd: p.end, Used: result.PeriodUsed, Calculation: result.Explain(),
		OverWarning:    m.WarningLevel != nil && !result.PeriodUsed.LessThan(limit(m.WarningLevel)),
		OverMaximum:    m.Maximum != nil && result.PeriodUsed.GreaterThan(limit(m.Maximum)),
		ServiceCredits: in.Carry.Credits.Add(in.Period.ServiceCredits),
	}
	r.UndersAvailable, r.OversAvailable = in.Carry.Available(in.Plan.Price)
	return r, nil
}
