package billing

import (
	"strings"

	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
	"meterbook/internal/rental"
)

// describe fills in a meter charge's description template.
func (b *Book) describe(p meterPeriod, charge *rental.Charge, result *calc.MeterResult) string {
	m, c := p.meter, b.Contracts[p.meter.ContractID]
	first, last := periodDays(c, charge.PeriodStart, charge.PeriodEnd)
	var unit rental.Equipment
	if charge.EquipmentID != nil {
		unit = *b.Equipment[*charge.EquipmentID]
	}
	return rental.Describe(or(m.Plan.DescriptionTemplate, b.Company.DescriptionTemplate), func(field string) string {
		switch field {
		case "unit":
			return unit.UnitNumber
		case "serial":
			return unit.Serial
		case "model":
			return b.modelName(&unit)
		case "meter":
			return m.Name
		case "periodStart":
			return first.Long()
		case "periodEnd":
			return last.Long()
		case "quantity":
			return calc.Units(result.PeriodUsed)
		case "included":
			return calc.Units(result.PeriodIncluded)
		case "charged":
			return calc.Units(result.Charged)
		case "estimate":
			if result.Estimated {
				return "(estimated)"
			}
			return ""
		case "estimatedQuantity":
			return calc.Units(b.unproved(p.closings))
		}
		return b.describeReading(p, field, first, last)
	})
}

// needLastRealReadings asks for the history where a description tells of a real reading that lies behind billed estimates.
func (b *Book) needLastRealReadings(p meterPeriod) error {
	for _, cl := range p.closings {
		if !cl.to.Estimated() {
			continue
		}
		template := or(p.meter.Plan.DescriptionTemplate, b.Company.DescriptionTemplate)
		tellsOfIt := strings.Contains(template, "{lastReal") || strings.Contains(template, "{estimatedQuantity}")
		if before, _ := b.neighbours(cl.to); before == nil && tellsOfIt {
			return b.needHistory(p.meter.ContractID)
		}
	}
	return nil
}

// describeReading gives the fields that tell of one reading. A pool has no single one, so its counts are empty.
// Where nobody read anything, the dates are the period's first and last day.
func (b *Book) describeReading(p meterPeriod, field string, first, last calc.Date) string {
	m := p.meter
	var previous, current, lastReal, lastEstimate *rental.Reading
	if n := len(p.closings); n > 0 && !m.IsPool() {
		previous, current = b.places[cursor(m, p.closings[0].span)], p.closings[n-1].to
		lastReal = current
		if previous.Estimated() {
			lastEstimate = previous
		}
		if current.Estimated() {
			lastReal, _ = b.neighbours(current)
			lastEstimate = current
		}
	}
	count := func(r *rental.Reading) string {
		if r == nil {
			return ""
		}
		return calc.Units(r.Value)
	}
	day := func(r *rental.Reading, unread string) string {
		if r == nil || b.Meters[r.MeterID].Labour {
			return unread
		}
		return r.ReadAt.Date(b.Contracts[m.ContractID].Zone()).Long()
	}
	switch field {
	case "previousReading":
		return count(previous)
	case "currentReading":
		return count(current)
	case "lastRealReading":
		return count(lastReal)
	case "lastEstimatedReading":
		return count(lastEstimate)
	case "previousDate":
		return day(previous, first.Long())
	case "currentDate":
		return day(current, last.Long())
	case "lastRealDate":
		return day(lastReal, "")
	case "lastEstimatedDate":
		return day(lastEstimate, "")
	}
	return "{" + field + "}"
}

// unproved adds up what the closing estimates count beyond the last real readings.
func (b *Book) unproved(closings []closing) (units decimal.Decimal) {
	for _, cl := range closings {
		if cl.to.Estimated() {
			before, _ := b.neighbours(cl.to)
			units = units.Add(decimal.Max(cl.to.Value.Sub(countOf(b.Meters[cl.span.MeterID], before)), decimal.Zero))
		}
	}
	return units
}

func (b *Book) modelName(unit *rental.Equipment) string {
	if model := b.Models[or(unit.ModelID, 0)]; model != nil {
		return model.FullName()
	}
	return ""
}
