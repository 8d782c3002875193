package batch

import (
	"fmt"
	"slices"

	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// LeasePak calls a pool a lease-level meter, and its file has a line for each of the pool's meters.
// Those lines are one assessment, made at the last of them, or one reversal, made at the first.

// poolLines is what a pass remembers of such lines.
type poolLines struct {
	// later are the rows that the pass has yet to judge.
	later    []*rental.BatchRow
	waiting  []*poolAssessment
	reversed map[rental.ID]*poolReversal
}

// poolAssessment is one period of a pool, while the lines of some members are still to come.
type poolAssessment struct {
	pool rental.ID
	// end is the first day after the period, or empty for the pool's next.
	end     calc.Date
	meters  []rental.ID
	credits decimal.Decimal
}

// poolReversal is a pool's charge that has been reversed, and the meters whose lines have said so.
type poolReversal struct {
	charge *rental.Charge
	meters []rental.ID
}

// awaits reports whether a line for this meter belongs to the reversal. A second line for one meter starts another.
func (r *poolReversal) awaits(m *rental.Meter) bool {
	return r != nil && !slices.Contains(r.meters, m.ID)
}

func (p *Pass) joinReversal(row *rental.BatchRow, pool *rental.ContractMeter, m *rental.Meter) error {
	reversal := p.pools.reversed[pool.ID]
	reversal.meters = append(reversal.meters, m.ID)
	row.Cause = "An earlier line has reversed the charge of the pool " + pool.Name + "."
	return p.strikeClosing(row, reversal.charge, m)
}

func (p *Pass) assessPool(row *rental.BatchRow, pool *rental.ContractMeter, in rental.MeterChargeInput) error {
	if err := p.book.CheckCredits(pool, row.ServiceCredits); err != nil {
		return err
	}
	period := p.poolPeriod(pool, in.PeriodEnd)
	period.meters = append(period.meters, *row.MeterID)
	earlierCredits := period.credits
	period.credits = period.credits.Add(row.ServiceCredits)
	if slices.ContainsFunc(p.pools.later, func(later *rental.BatchRow) bool { return p.belongsTo(period, later) }) {
		row.Cause = "The pool " + pool.Name + " is assessed with the line of its last meter."
		return nil
	}
	in.ServiceCredits = period.credits
	switch err := p.charge(row, pool, in); {
	case refusal.Is(err, refusal.ReadingMissing):
		row.Cause = "The pool " + pool.Name + " waits for its other meters. " + refusal.From(err).Message
		return nil
	case err != nil:
		period.credits = earlierCredits
		return err
	}
	p.pools.waiting = slices.DeleteFunc(p.pools.waiting, func(a *poolAssessment) bool { return a == period })
	delete(p.pools.reversed, pool.ID)
	return nil
}

func (p *Pass) poolPeriod(pool *rental.ContractMeter, end *calc.Date) *poolAssessment {
	period := &poolAssessment{pool: pool.ID, end: dayOrNone(end)}
	if i := slices.IndexFunc(p.pools.waiting, func(a *poolAssessment) bool { return a.pool == period.pool && a.end == period.end }); i >= 0 {
		return p.pools.waiting[i]
	}
	p.pools.waiting = append(p.pools.waiting, period)
	return period
}

func dayOrNone(day *calc.Date) calc.Date {
	if day == nil {
		return ""
	}
	return *day
}

// belongsTo reports whether a row assesses the same period of the same pool, for a meter that has had no line yet.
func (p *Pass) belongsTo(period *poolAssessment, row *rental.BatchRow) bool {
	if row.Action != rental.AssessRow || row.MeterID == nil || row.Unread || slices.Contains(period.meters, *row.MeterID) {
		return false
	}
	priced := p.book.Billing(*row.MeterID)
	return priced != nil && priced.ID == period.pool && dayOrNone(p.periodEnd(row, priced)) == period.end
}

// grantLeftOver keeps the service credits of lines whose pool could not be assessed, for its next charge.
func (p *Pass) grantLeftOver() error {
	for _, period := range p.pools.waiting {
		if period.credits.IsZero() {
			continue
		}
		grant := rental.ServiceCreditInput{ContractMeterID: period.pool, Units: period.credits, Note: fmt.Sprintf("Batch %d", p.Batch.ID)}
		if _, err := p.book.Grant(grant); err != nil {
			return fmt.Errorf("granting the service credits of pool %d: %w", period.pool, err)
		}
	}
	return nil
}
