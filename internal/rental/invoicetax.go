package rental

import (
	"database/sql/driver"
	"slices"

	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
)

// TaxPart is the tax of one component of a rate.
type TaxPart struct {
	// Name and Percent are the component's.
	Name    string          `json:"name"`
	Percent decimal.Decimal `json:"percent"`
	Tax     calc.Amount     `json:"tax"`
}

// TaxParts is a line's tax, component by component.
type TaxParts []TaxPart

// Value implements driver.Valuer. No parts are stored as empty text.
func (p TaxParts) Value() (driver.Value, error) {
	if len(p) == 0 {
		return "", nil
	}
	return toColumn(p)
}

// Scan implements sql.Scanner.
func (p *TaxParts) Scan(column any) error {
	if column == "" {
		return nil
	}
	return fromColumn(column, p)
}

// Neg gives the parts of a line that reverses this one.
func (p TaxParts) Neg() TaxParts {
	mirror := slices.Clone(p)
	for i := range mirror {
		mirror[i].Tax = mirror[i].Tax.Neg()
	}
	return mirror
}

// Amounts gives the tax of each part.
func (p TaxParts) Amounts() (amounts []calc.Amount) {
	for _, part := range p {
		amounts = append(amounts, part.Tax)
	}
	return amounts
}

// TaxRate gives the line's code, percent and components.
func (l *InvoiceLine) TaxRate() calc.TaxRate {
	if l.TaxCode == nil {
		return calc.TaxRate{}
	}
	rate := calc.TaxRate{Code: *l.TaxCode, Percent: l.TaxPercent}
	for _, part := range l.TaxParts {
		rate.Components = append(rate.Components, calc.TaxComponent{Name: part.Name, Percent: part.Percent})
	}
	return rate
}

// SetTaxRate sets the line's code, percent and components. The parts have no tax until it is split.
func (l *InvoiceLine) SetTaxRate(rate calc.TaxRate) {
	l.TaxCode, l.TaxPercent, l.TaxParts = nil, rate.Percent, nil
	if rate.Code != "" {
		l.TaxCode = &rate.Code
	}
	for _, component := range rate.Components {
		l.TaxParts = append(l.TaxParts, TaxPart{Name: component.Name, Percent: component.Percent})
	}
}

// TaxTotal is an invoice's tax under one code, at one rate.
type TaxTotal struct {
	Code    string
	Percent decimal.Decimal
	// Taxable is the lines at this rate, added up.
	Taxable, Tax calc.Amount
	// Components add up to Tax, if there are any.
	Components []TaxPart
}

// TaxTotals sums the lines by tax code and rate, in order of first use. A code has two rates
// where money that was invoiced at an older one goes back.
func TaxTotals(lines []*InvoiceLine) []*TaxTotal {
	var (
		totals []*TaxTotal
		rates  []calc.TaxRate
	)
	for _, l := range lines {
		if l.TaxCode == nil {
			continue
		}
		i := slices.IndexFunc(rates, l.TaxRate().Equal)
		if i < 0 {
			rates = append(rates, l.TaxRate())
			totals = append(totals, &TaxTotal{
				Code: *l.TaxCode, Percent: l.TaxPercent, Taxable: l.Amount, Tax: l.Tax, Components: slices.Clone(l.TaxParts),
			})
			continue
		}
		totals[i].add(l)
	}
	return totals
}

func (t *TaxTotal) add(l *InvoiceLine) {
	t.Taxable, t.Tax = calc.Sum(t.Taxable, l.Amount), calc.Sum(t.Tax, l.Tax)
	for i, part := range l.TaxParts {
		t.Components[i].Tax = calc.Sum(t.Components[i].Tax, part.Tax)
	}
}
