package rental

import (
	"cmp"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
	"meterbook/internal/refusal"
)

// Bounds far above real use.
const (
	maxTaxCodes      = 500
	maxTaxComponents = 10
)

// TaxCode is a named tax rate.
type TaxCode struct {
	Code    string          `json:"code"`
	Name    string          `json:"name"`
	Percent decimal.Decimal `json:"percent"`
	// Components, if there are any, add up to Percent. In an input, nil keeps those that the code has.
	Components []calc.TaxComponent `json:"components,omitzero"`
}

// Rate gives the rate that a line under this code is taxed at.
func (t *TaxCode) Rate() calc.TaxRate {
	return calc.TaxRate{Code: t.Code, Percent: t.Percent, Components: t.Components}
}

// Tax finds a tax code, or refuses the field that named it. A nil or empty code is no tax.
func (c *Company) Tax(field string, code *string) (*TaxCode, error) {
	if code == nil || *code == "" {
		return nil, nil
	}
	for i := range c.TaxCodes {
		if c.TaxCodes[i].Code == *code {
			return &c.TaxCodes[i], nil
		}
	}
	return nil, refusal.New(refusal.NotFound, field, "There is no tax code %.40q. Add it to the company's tax codes, or choose one of those.", *code)
}

func (c *Company) changeTaxCodes(given []TaxCode) error {
	if given == nil {
		return nil
	}
	if len(given) > maxTaxCodes {
		return refusal.Invalid("taxCodes", "Give at most %d.", maxTaxCodes)
	}
	codes := make([]TaxCode, 0, len(given))
	for i, t := range given {
		t.Code = strings.TrimSpace(t.Code)
		t.Name = cmp.Or(strings.TrimSpace(t.Name), t.Code)
		if before, _ := c.Tax("", &t.Code); before != nil && t.Components == nil {
			t.Components = before.Components
		}
		t.Components = trimmedComponents(t.Components)
		err := t.check()
		if slices.ContainsFunc(codes, func(o TaxCode) bool { return Fold(o.Code) == Fold(t.Code) }) {
			err = refusal.Invalid("code", "%s is given twice. Keep one.", t.Code)
		}
		if err != nil {
			return refusal.Within(err, "taxCodes", i)
		}
		codes = append(codes, t)
	}
	c.TaxCodes = codes
	return nil
}

func trimmedComponents(given []calc.TaxComponent) (trimmed []calc.TaxComponent) {
	for _, component := range given {
		component.Name = strings.TrimSpace(component.Name)
		trimmed = append(trimmed, component)
	}
	return trimmed
}

func (t *TaxCode) check() error {
	err := refusal.First(Required("code", t.Code), CheckName("name", t.Name), calc.CheckPercent("percent", t.Percent))
	if err != nil || len(t.Components) == 0 {
		return err
	}
	if len(t.Components) > maxTaxComponents {
		return refusal.Invalid("components", "Give at most %d.", maxTaxComponents)
	}
	for i, component := range t.Components {
		err := refusal.First(Required("name", component.Name), calc.CheckPercent("percent", component.Percent))
		if slices.ContainsFunc(t.Components[:i], func(o calc.TaxComponent) bool { return Fold(o.Name) == Fold(component.Name) }) {
			err = refusal.Invalid("name", "%s is given twice. Keep one.", component.Name)
		}
		if err != nil {
			return refusal.Within(err, "components", i)
		}
	}
	if combined := calc.CombinedPercent(t.Components); !combined.Equal(t.Percent) {
		return refusal.Invalid("percent", "The components of %s add up to %s, not %s. Make them agree.", t.Code, combined, t.Percent)
	}
	return nil
}
