package calc

import (
	"bytes"
	"encoding/json"

	"github.com/shopspring/decimal"

	"meterbook/internal/refusal"
)

// CheckRise accepts a change in percent, which may be a cut.
func CheckRise(field string, percent decimal.Decimal) error {
	return refusal.Within(CheckPercent("", percent.Abs()), field)
}

// Raise changes a rate by a percentage, keeping as many decimals as a rate may have.
func Raise(rate, percent decimal.Decimal) decimal.Decimal {
	return percentOf(rate, hundred.Add(percent)).Round(RateDecimals)
}

// Raise changes a sum of money by a percentage, so that it stays one that can be paid.
func (c Currency) Raise(amount, percent decimal.Decimal) decimal.Decimal {
	return percentOf(amount, hundred.Add(percent)).Round(c.Digits)
}

// Raised changes every rate, fee and minimum charge of the plan. Shift multipliers follow the rent.
func (p MeterPlan) Raised(c Currency, percent decimal.Decimal) MeterPlan {
	rate := func(d *decimal.Decimal) *decimal.Decimal {
		if d == nil {
			return nil
		}
		return new(Raise(*d, percent))
	}
	tiers := func(old []Tier) (raised []Tier) {
		for _, t := range old {
			raised = append(raised, Tier{UpTo: t.UpTo, Rate: Raise(t.Rate, percent), Flat: c.Raise(t.Flat, percent)})
		}
		return raised
	}
	p.Price.PerUnit, p.Price.Graduated, p.Price.Volume = rate(p.Price.PerUnit), tiers(p.Price.Graduated), tiers(p.Price.Volume)
	if b := p.Price.Block; b != nil {
		p.Price.Block = &BlockPrice{Size: b.Size, Price: Raise(b.Price, percent)}
	}
	if m := p.Price.MinimumVolume; m != nil {
		p.Price.MinimumVolume = &MinimumVolume{m.Minimum, Raise(m.Rate, percent), rate(m.UnderRate), rate(m.OverRate), m.Clawback}
	}
	if p.MinimumCharge != nil {
		p.MinimumCharge = new(c.Raise(*p.MinimumCharge, percent))
	}
	return p
}

// ShortfallOnly is the plan of a pool whose members bill their own usage: only unders cost anything.
func (p MeterPlan) ShortfallOnly() MeterPlan {
	if m := p.Price.MinimumVolume; m != nil {
		p.Price.MinimumVolume = &MinimumVolume{Minimum: m.Minimum, UnderRate: m.rate(true), Clawback: m.Clawback}
	}
	return p
}

// Repriced reports whether the open totals were built at another price than the plan's.
func (c Carry) Repriced(p MeterPlan) bool {
	if c.Totals == nil {
		return false
	}
	was, err := json.Marshal([]any{c.Totals.Price, c.Totals.MinimumCharge})
	is, err2 := json.Marshal([]any{p.Price, p.MinimumCharge})
	return err != nil || err2 != nil || !bytes.Equal(was, is)
}
