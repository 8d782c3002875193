package calc

import (
	"strings"

	"github.com/shopspring/decimal"
)

// Units writes a quantity for people: 1,295.5.
func Units(d decimal.Decimal) string { return grouped(d.String()) }

// Grouped writes money for people: 1,261.30.
func (m Money) Grouped() string { return grouped(m.String()) }

// Rate writes a price with at least the currency's decimals: 12.50, 0.0009.
func (c Currency) Rate(d decimal.Decimal) string { return grouped(padded(d, c.Digits)) }

// padded writes at least some decimals, and beyond them no trailing zeros.
func padded(d decimal.Decimal, decimals int32) string {
	if -d.Exponent() <= decimals || d.Truncate(decimals).Equal(d) {
		return d.StringFixed(decimals)
	}
	return d.String()
}

func grouped(number string) string {
	digits, negative := strings.CutPrefix(number, "-")
	whole := strings.IndexByte(digits, '.')
	if whole < 0 {
		whole = len(digits)
	}
	if whole <= 3 && !negative {
		return number
	}
	var b strings.Builder
	b.Grow(len(number) + 8)
	if negative {
		b.WriteString("−")
	}
	for i := range whole {
		if i > 0 && (whole-i)%3 == 0 {
			b.WriteByte(',')
		}
		b.WriteByte(digits[i])
	}
	b.WriteString(digits[whole:])
	return b.String()
}

// script collects the steps of one explanation.
type script struct{ steps []CalculationStep }

func (s *script) units(kind CalculationStepKind, label, formula string, value decimal.Decimal) {
	s.steps = append(s.steps, step(kind, label, formula, value.String()))
}

func (s *script) money(kind CalculationStepKind, label, formula string, value Money) {
	s.steps = append(s.steps, step(kind, label, formula, value.String()))
}

// priors lists each earlier invoice, then their total where there are several.
func (s *script) priors(priors []Prior, total Money) {
	terms := make([]string, len(priors))
	for i, p := range priors {
		label := p.Label
		if label == "" {
			label = "Earlier charge, invoiced with this one"
		}
		terms[i] = p.Amount.Grouped()
		s.money(StepPreviousInvoice, label, terms[i], p.Amount)
	}
	if len(priors) > 1 {
		s.money(StepPreviouslyInvoiced, "Previously invoiced", added(terms), total)
	}
}

// added joins terms into a sum, turning "+ −5" into "− 5".
func added(terms []string) string {
	return strings.ReplaceAll(strings.Join(terms, " + "), "+ −", "− ")
}

func addedLines(lines []ChargeLine) string {
	terms := make([]string, len(lines))
	for i, l := range lines {
		terms[i] = l.Amount.Grouped()
	}
	return added(terms)
}

func timesShare(figure string, share Share) string {
	if share == Whole {
		return figure
	}
	return figure + " × " + share.String()
}
