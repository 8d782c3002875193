package calc

import "slices"

// Restatement makes a charge the difference between what its period now comes to and what was
// invoiced for it. It is stored with the charge.
type Restatement struct {
	Currency Currency `json:"currency"`
	// Cause says which fact changed.
	Cause  string   `json:"cause"`
	Billed []Billed `json:"billed,omitempty"`
}

// Billed is what one earlier charge invoiced in one category of revenue, at one rate of tax.
type Billed struct {
	Charge int64 `json:"charge"`
	// Invoice names the document, and Period the days that the charge was for.
	Invoice  string          `json:"invoice"`
	Period   string          `json:"period"`
	Category RevenueCategory `json:"category"`
	Rate     TaxRate         `json:"rate,omitzero"`
	Amount   Amount          `json:"amount"`
	// Account is set where it was booked to another sales account than the charge's own.
	Account string `json:"account,omitempty"`
}

// Total adds up what was invoiced.
func (r *Restatement) Total() Amount {
	return SumOf(r.Billed, func(b Billed) Amount { return b.Amount })
}

// Explain takes what was invoiced off a period's lines. It gives one more line for each of
// Billed, in order, and the steps that follow the period's own.
func (r *Restatement) Explain(period []ChargeLine) ([]ChargeLine, []CalculationStep) {
	var lines []ChargeLine
	var priors []Prior
	for i, b := range r.Billed {
		amount, label := b.Amount.Money(r.Currency), b.Invoice+", "+b.Period
		lines = append(lines, ChargeLine{Kind: LinePreviouslyInvoiced, Category: b.Category, Description: "Less " + label, Amount: amount.neg()})
		if i > 0 && b.Charge == r.Billed[i-1].Charge {
			priors[len(priors)-1].Amount = priors[len(priors)-1].Amount.add(amount)
		} else {
			priors = append(priors, Prior{Label: label, Amount: amount})
		}
	}
	now, before := r.Currency.total(period), r.Total().Money(r.Currency)
	var s script
	s.money(StepRestated, "Restated, the period now comes to", r.Cause, now)
	s.priors(priors, before)
	formula := now.Grouped() + " − " + before.Grouped()
	if before.Sign() < 0 {
		formula = now.Grouped() + " + " + before.neg().Grouped()
	}
	s.money(StepNet, "Net", formula, now.sub(before))
	return lines, s.steps
}

// RestatedSteps joins a period's own steps to those of its restatement, so that only the last is the net.
func RestatedSteps(period, restatement []CalculationStep) []CalculationStep {
	steps := slices.Concat(period, restatement)
	if last := len(period) - 1; last >= 0 && steps[last].Kind() == StepNet {
		steps[last] = step(StepLine, "For this period", steps[last].Formula(), string(steps[last].Value()))
	}
	return steps
}

// NetOf gives the calculation with a restatement's earlier invoices taken off too.
func (c MeterCalculation) NetOf(invoiced Money, lines []ChargeLine, steps []CalculationStep) *MeterCalculation {
	c.PreviouslyInvoiced, c.Net = c.PreviouslyInvoiced.add(invoiced), c.Net.sub(invoiced)
	c.Lines, c.Steps = lines, steps
	return &c
}

// NetOf gives the calculation with the rent, but not the waiver, of a restatement's earlier invoices taken off too.
func (r RentCalculation) NetOf(lines []ChargeLine, steps []CalculationStep) *RentCalculation {
	r.Lines, r.Steps = slices.Clip(r.Lines), steps
	for _, l := range lines {
		if l.Category == RevenueRent {
			r.PreviouslyInvoiced, r.Net = r.PreviouslyInvoiced.sub(l.Amount), r.Net.add(l.Amount)
			r.Lines = append(r.Lines, l)
		}
	}
	return &r
}
