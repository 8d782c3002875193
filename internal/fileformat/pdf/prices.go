package pdf

import (
	"strconv"
	"strings"

	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
	"meterbook/internal/rental"
)

func (d *offer) units(quantity decimal.Decimal) string { return d.worded(calc.Units(quantity)) }

func (d *offer) rate(price decimal.Decimal) string { return d.worded(d.currency.Rate(price)) }

// rentFacts words a line's rates, what each includes, and its discount.
func (d *offer) rentFacts(line rental.OfferedLine) []fact {
	var rates, allowances []string
	for _, r := range line.Rent.Rates {
		rates = append(rates, d.rate(r.Price)+" "+per(r))
		if included := d.allowances(r.Allowances); included != "" {
			allowances = append(allowances, included+" "+per(r))
		}
	}
	label := "Rates"
	if d.units(line.Quantity) != "1" {
		label = "Rates, for each"
	}
	facts := []fact{{label, strings.Join(rates, "  ·  ")}}
	if line.Rent.Prorate {
		facts = append(facts, fact{"", "Time beyond the longest rate is charged as a share of it."})
	}
	if line.DiscountPercent.Sign() > 0 {
		facts = append(facts, fact{"Discount", line.DiscountPercent.String() + "% off the rent"})
	}
	return append(facts, fact{"Allowance", strings.Join(allowances, "  ·  ")})
}

// per reads "per day" or "per 4 weeks".
func per(r rental.ClassRate) string { return "per " + r.Name() }

func (d *offer) allowances(all []rental.RateAllowance) string {
	var parts []string
	for _, a := range all {
		if a.Included.Sign() > 0 {
			parts = append(parts, d.counted(a.Included, a.Kind))
		}
	}
	return strings.Join(parts, " and ")
}

// counted reads "40 hours".
func (d *offer) counted(quantity decimal.Decimal, kind rental.MeterKind) string {
	return d.units(quantity) + " " + d.company.Locale.Spell(kind.Word())
}

func (d *offer) extras(rent *rental.RentTerms) (facts []fact) {
	if rent.FuelPrice != nil {
		facts = append(facts, fact{"Fuel", d.rate(*rent.FuelPrice) + " per unit of fuel put back in"})
	}
	if rent.ReplacementPrice != nil {
		facts = append(facts, fact{"Replacement", d.rate(*rent.ReplacementPrice) + " for each piece not returned"})
	}
	return facts
}

// usage words what a meter's usage costs. It is empty for a meter that is not billed.
func (d *offer) usage(m rental.OfferedMeter) string {
	var parts []string
	if m.Pool != "" {
		parts = append(parts, "Counts towards the pool "+m.Pool)
	}
	if m.Plan == nil {
		return strings.Join(parts, "")
	}
	if m.Plan.Included.Sign() > 0 {
		parts = append(parts, d.counted(m.Plan.Included, m.Kind)+" included each "+strings.ToLower(string(m.AllowancePer)))
	}
	parts = append(parts, d.meterPrice(m.Plan.Price, m.Kind))
	if m.Plan.MinimumCharge != nil {
		parts = append(parts, "At least "+d.rate(*m.Plan.MinimumCharge)+" each period")
	}
	return strings.Join(parts, ". ")
}

func (d *offer) meterPrice(price calc.MeterPrice, kind rental.MeterKind) string {
	each := " per " + strings.TrimSuffix(d.company.Locale.Spell(kind.Word()), "s")
	switch {
	case price.PerUnit != nil:
		return d.rate(*price.PerUnit) + each
	case price.Graduated != nil:
		return "In steps," + each + ": " + d.tiers(price.Graduated)
	case price.Volume != nil:
		return "All at the rate that the usage reaches," + each + ": " + d.tiers(price.Volume)
	case price.Block != nil:
		return d.rate(price.Block.Price) + " for each " + d.counted(price.Block.Size, kind) + " or part"
	case price.MinimumVolume != nil:
		return d.minimumVolume(price.MinimumVolume, kind, each)
	}
	return shifts(price.Shift)
}

// shifts reads "1.5 × the rent for up to 2 × the allowance, then 2 × the rent".
func shifts(multipliers []decimal.Decimal) string {
	parts := make([]string, len(multipliers))
	for i, multiplier := range multipliers {
		parts[i] = multiplier.String() + " × the rent"
		if i < len(multipliers)-1 {
			parts[i] += " for up to " + strconv.Itoa(i+2) + " × the allowance"
		}
	}
	return strings.Join(parts, ", then ")
}

func (d *offer) tiers(tiers []calc.Tier) string {
	parts := make([]string, len(tiers))
	for i, tier := range tiers {
		parts[i] = d.rate(tier.Rate)
		if tier.Flat.Sign() > 0 {
			parts[i] += " plus a fee of " + d.rate(tier.Flat)
		}
		if tier.UpTo != nil {
			parts[i] += " up to " + d.units(*tier.UpTo)
		}
	}
	return strings.Join(parts, ", then ")
}

func (d *offer) minimumVolume(v *calc.MinimumVolume, kind rental.MeterKind, each string) string {
	text := d.rate(v.Rate) + each + ", with a minimum of " + d.counted(v.Minimum, kind) + " each period"
	if v.UnderRate != nil {
		text += ", a shortfall at " + d.rate(*v.UnderRate)
	}
	if v.OverRate != nil {
		text += ", an excess at " + d.rate(*v.OverRate)
	}
	return text
}
