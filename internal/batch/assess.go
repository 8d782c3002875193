package batch

import (
	"errors"

	"meterbook/internal/calc"
	"meterbook/internal/rental"
)

// assessedNote marks a reading that came with an assessment, and so goes with its reversal.
const assessedNote = "Assessed from a LeasePak file"

// assess records the row's reading at the end of its period, and charges for the period.
func (p *Pass) assess(row *rental.BatchRow, m *rental.Meter) error {
	priced, err := p.billing(m)
	if err != nil {
		return err
	}
	in := rental.MeterChargeInput{ContractMeterID: priced.ID, ServiceCredits: row.ServiceCredits, PeriodEnd: p.periodEnd(row, priced)}
	if row.Given != nil {
		r, err := p.closingReading(row, m, priced)
		if err != nil {
			return err
		}
		in.ReadingID = &r.ID
	}
	if priced.IsPool() {
		return p.assessPool(row, priced, in)
	}
	return p.charge(row, priced, in)
}

// periodEnd gives the first day after the row's period, or nil for the meter's next.
func (p *Pass) periodEnd(row *rental.BatchRow, priced *rental.ContractMeter) *calc.Date {
	switch {
	case row.On != nil:
		return new(p.book.DayAfterPeriod(priced, *row.On))
	case row.At != nil:
		return new(p.book.DayAfterPeriod(priced, row.At.Date(p.zone)))
	}
	return nil
}

func (p *Pass) charge(row *rental.BatchRow, priced *rental.ContractMeter, in rental.MeterChargeInput) error {
	if err := p.book.Assess(in); err != nil {
		return err
	}
	row.Amount = new(p.book.Charges[*priced.LastChargeID].Amount)
	return nil
}

// closingReading takes a reading that the meter already has as its own. With no period end, the
// reading is dated at the end of the next period or now, but never before the meter's last.
func (p *Pass) closingReading(row *rental.BatchRow, m *rental.Meter, priced *rental.ContractMeter) (*rental.Reading, error) {
	reading := *row
	// A period may be assessed before it ends.
	if row.On != nil && *row.On > p.book.Now.Date(p.zone) {
		reading.On, reading.PlacedAt = nil, &p.book.Now
	} else if row.On == nil && row.At == nil {
		at := p.book.Now
		if running, _ := p.book.Running(priced.ID); running != nil && !priced.RentAllowance {
			at = min(at, running.PeriodEnd-1)
		}
		if m.ReadAt != nil && *m.ReadAt >= at {
			at = *m.ReadAt
			if !m.Current.Equal(*row.Given) {
				at++
			}
		}
		reading.PlacedAt = &at
	}
	r, err := p.record(&reading, m, assessedNote)
	row.RowOutcome = reading.RowOutcome
	if h, ok := errors.AsType[*held](err); ok && h.status == rental.RowRepeat {
		dayIsBilled := row.On != nil && priced.BilledTo != nil && priced.BilledTo.Date(p.zone) >= *p.periodEnd(row, priced)
		if dayIsBilled {
			return nil, err
		}
		return r, nil
	}
	return r, err
}

// cameWithAssessment reports whether an assessment's row made this reading, and it still counts.
func cameWithAssessment(r *rental.Reading) bool {
	return r != nil && r.Note == assessedNote && r.SupersededAt == nil
}

// reverse undoes the meter's latest charge. As in LeasePak, a reading that came with the
// assessment goes with it, so that the period can be assessed again on a lower one.
func (p *Pass) reverse(row *rental.BatchRow, m *rental.Meter) error {
	priced, err := p.billing(m)
	switch {
	case err != nil:
		return err
	case p.pools.reversed[priced.ID].awaits(m):
		return p.joinReversal(row, priced, m)
	case priced.LastChargeID == nil:
		return exception(rental.RuleRefused, "Drop the row.", "The meter %s has no charge to reverse.", m.Name)
	}
	charge := p.book.Charges[*priced.LastChargeID]
	reversal := rental.ChargeReverseInput{ChargeID: *priced.LastChargeID, Note: "Reversed by a LeasePak file"}
	if err := p.book.ReverseCharge(reversal); err != nil {
		return err
	}
	row.Amount, row.Cause = new(charge.Amount.Neg()), "Reverses "+charge.Description+"."
	if priced.IsPool() {
		p.pools.reversed[priced.ID] = &poolReversal{charge: charge, meters: []rental.ID{m.ID}}
	}
	return p.strikeClosing(row, charge, m)
}

// strikeClosing strikes out the reading of a meter that closed a reversed charge, if an assessment's row made it.
func (p *Pass) strikeClosing(row *rental.BatchRow, charge *rental.Charge, m *rental.Meter) error {
	for _, stretch := range charge.Inputs.Stretches {
		r := p.book.Readings[stretch.To]
		if stretch.Meter != m.ID || stretch.To == stretch.From || !cameWithAssessment(r) {
			continue
		}
		row.Cause += " Its reading, " + calc.Units(r.Value) + ", is struck out."
		if _, err := p.book.Correct(rental.ReadingCorrectInput{ReadingID: r.ID, Void: true}); err != nil {
			return err
		}
	}
	return nil
}
