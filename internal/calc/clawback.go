package calc

import (
	"slices"

	"github.com/shopspring/decimal"
)

// Clawback is three letters: All or Open periods, Both unders and overs or Unders only,
// Current or Historical rates.
type Clawback string

var clawbacks = []Clawback{"ABC", "ABH", "AUC", "AUH", "OBC", "OBH", "OUC", "OUH"}

func (c Clawback) historical() bool { return c[2] == 'H' }

func (c Clawback) reaches(l Lot) bool {
	return (c[0] == 'A' || l.Open) && (c[1] == 'B' || l.Unders)
}

// Lot is one period's unders, or its overs, that are still to be clawed back.
type Lot struct {
	Unders bool            `json:"unders,omitempty"`
	Units  decimal.Decimal `json:"units"`
	Rate   decimal.Decimal `json:"rate"`
	// Open holds while every period since, its own included, was left open.
	Open bool `json:"open,omitempty"`
}

// Available gives the unders and overs that the next period could claw back at this price.
func (c Carry) Available(price MeterPrice) (unders, overs decimal.Decimal) {
	if price.MinimumVolume == nil || price.MinimumVolume.Clawback == nil {
		return zero, zero
	}
	for _, l := range c.Lots {
		switch {
		case !price.MinimumVolume.Clawback.reaches(l):
		case l.Unders:
			unders = unders.Add(l.Units)
		default:
			overs = overs.Add(l.Units)
		}
	}
	return unders, overs
}

// rate gives today's price of an under or an over.
func (m *MinimumVolume) rate(unders bool) *decimal.Decimal {
	switch {
	case unders && m.UnderRate != nil:
		return m.UnderRate
	case !unders && m.OverRate != nil:
		return m.OverRate
	}
	return &m.Rate
}

func (p *pricing) minimumVolume(m *MinimumVolume) {
	used, minimum := p.totals.Used, p.prorated(m.Minimum)
	if m.rate(true).Equal(m.Rate) && m.rate(false).Equal(m.Rate) {
		p.rate = &m.Rate
	}
	p.lines = append(p.lines,
		p.currency.line(LineStandardVolume, RevenueMinimum, decimal.Min(used, minimum), &m.Rate),
		p.currency.line(LineUnders, RevenueMinimum, atLeastZero(minimum.Sub(used)), m.rate(true)),
		p.currency.line(LineOvers, RevenueOverage, atLeastZero(used.Sub(minimum)), m.rate(false)),
	)
}

// clawBack sets this period's overs against earlier unders, or its unders against earlier overs.
func (p *pricing) clawBack(m *MinimumVolume) {
	gap := p.totals.Used.Sub(p.prorated(m.Minimum))
	own := Lot{Unders: gap.Sign() < 0, Units: gap.Abs(), Open: true}
	own.Rate = *m.rate(own.Unders)

	var taken, kept []Lot
	for _, l := range p.lots {
		if m.Clawback != nil && m.Clawback.reaches(l) && l.Unders != own.Unders && own.Units.Sign() > 0 {
			part := l
			part.Units = decimal.Min(l.Units, own.Units)
			taken = append(taken, part)
			l.Units, own.Units = l.Units.Sub(part.Units), own.Units.Sub(part.Units)
		}
		if l.Units.Sign() > 0 {
			kept = append(kept, l)
		}
	}
	if own.Units.Sign() > 0 {
		kept = append(kept, own)
	}
	p.lots = kept
	if len(taken) == 0 {
		return
	}

	units := gap.Abs().Sub(own.Units)
	if !m.Clawback.historical() {
		taken = []Lot{{Unders: !own.Unders, Units: units, Rate: *m.rate(!own.Unders)}}
	}
	p.clawbackLine("Clawback: standard volume", units, m.Rate)
	for _, l := range taken {
		p.clawbackLine("Clawback: earlier "+l.name(), l.Units.Neg(), l.Rate)
	}
	p.clawbackLine("Clawback: this period's "+own.name(), units.Neg(), own.Rate)
}

func (p *pricing) clawbackLine(description string, units, rate decimal.Decimal) {
	line := p.currency.line(LineClawback, RevenueCredit, units, &rate)
	line.Description = description
	p.lines = append(p.lines, line)
}

func (l Lot) name() string {
	if l.Unders {
		return "unders"
	}
	return "overs"
}

// closed ends the run of open periods.
func closed(lots []Lot) []Lot {
	lots = slices.Clone(lots)
	for i := range lots {
		lots[i].Open = false
	}
	return lots
}

// VolumeParts tells, for each line of a minimum volume's charge, whether it counts as the standard volume, as
// unders or as overs. A clawback's lines are the standard volume, the earlier periods' and then this one's.
func VolumeParts(lines []ChargeLine) []ChargeLineKind {
	own, earlier := LineOvers, LineUnders
	if slices.ContainsFunc(lines, func(l ChargeLine) bool { return l.Kind == LineUnders && l.Quantity.Sign() > 0 }) {
		own, earlier = LineUnders, LineOvers
	}
	isClawback := func(i int) bool { return i >= 0 && i < len(lines) && lines[i].Kind == LineClawback }
	parts := make([]ChargeLineKind, len(lines))
	for i, l := range lines {
		switch {
		case l.Kind == LineUnders:
			parts[i] = LineUnders
		case l.Category == RevenueOverage:
			parts[i] = LineOvers
		case !isClawback(i) || !isClawback(i-1):
			parts[i] = LineStandardVolume
		case isClawback(i + 1):
			parts[i] = earlier
		default:
			parts[i] = own
		}
	}
	return parts
}
