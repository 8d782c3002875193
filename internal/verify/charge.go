package verify

import (
	"slices"

	"meterbook/internal/calc"
	"meterbook/internal/rental"
)

func (f *families) chargeName(c *rental.Charge) string {
	if c.InvoiceID != nil && f.Book.Invoices[*c.InvoiceID] != nil {
		return "invoice " + f.Book.Invoices[*c.InvoiceID].Number + ", charge " + c.ID.String()
	}
	return f.contractName(c.ContractID) + ", charge " + c.ID.String()
}

// verdict is what it means when today's rules disagree with some charges.
func verdict(charges ...*rental.Charge) rental.FindingKind {
	if slices.ContainsFunc(charges, func(c *rental.Charge) bool { return c.RulesVersion != calc.RulesVersion }) {
		return rental.OtherRules
	}
	return rental.Damage
}

// recalculate prices a charge again from its stored inputs.
func (f *families) recalculate(c *rental.Charge) {
	if explained := f.sum(c); explained != c.Amount {
		f.found(rental.Damage, f.chargeName(c), "its amount is %s, but its explanation adds up to %s", f.money(c.Amount), f.money(explained))
	}
	result, meter, err := c.Inputs.Calculate()
	again := &rental.Charge{Result: result}
	switch {
	case err != nil:
		f.found(verdict(c), f.chargeName(c), "its inputs cannot be priced: %v", err)
	case f.sum(again) != f.sum(c):
		f.found(verdict(c), f.chargeName(c), "rules version %d charged %s, but version %d prices its inputs at %s",
			c.RulesVersion, f.money(f.sum(c)), calc.RulesVersion, f.money(f.sum(again)))
	case !sameJSON(figures(c.Result), figures(result)) || !sameSteps(c.Steps(), again.Steps()):
		f.found(verdict(c), f.chargeName(c), "its explanation has figures that do not follow from its inputs")
	case meter == nil:
	case !rental.JoinQuantity(c.UsedWhole, c.UsedFraction).Equal(meter.PeriodUsed.Truncate(calc.QuantityDecimals)),
		!rental.JoinQuantity(c.IncludedWhole, c.IncludedFraction).Equal(meter.PeriodIncluded.Truncate(calc.QuantityDecimals)):
		f.found(verdict(c), f.chargeName(c), "its inputs give %s used and %s included, but it records %s and %s", meter.PeriodUsed, meter.PeriodIncluded,
			rental.JoinQuantity(c.UsedWhole, c.UsedFraction), rental.JoinQuantity(c.IncludedWhole, c.IncludedFraction))
	case c.RulesVersion == calc.RulesVersion:
		f.carries[c.ID] = meter.Carry
	}
}

func (f *families) sum(c *rental.Charge) calc.Amount { return calc.SumOf(c.Lines(), lineAmount) }

// lineAmount gives a line beyond the cap an amount that nothing stored can match.
func lineAmount(l calc.ChargeLine) calc.Amount {
	amount, err := l.Amount.Amount()
	if err != nil {
		return calc.MaxAmount + 1
	}
	return amount
}

// figures leaves the wording out of a result, since a later version may word the same figures better.
func figures(r rental.ChargeResult) rental.ChargeResult {
	bare := func(lines []calc.ChargeLine) []calc.ChargeLine {
		lines = append([]calc.ChargeLine{}, lines...)
		for i := range lines {
			lines[i].Description = ""
		}
		return lines
	}
	r.Lines, r.Steps, r.RestatedLines, r.RestatedSteps = bare(r.Lines), nil, bare(r.RestatedLines), nil
	if r.Meter != nil {
		r.Meter = new(*r.Meter)
		r.Meter.Lines, r.Meter.Steps = bare(r.Meter.Lines), nil
	}
	if r.Rent != nil {
		r.Rent = new(*r.Rent)
		r.Rent.Lines, r.Rent.Steps = bare(r.Rent.Lines), nil
	}
	return r
}

// sameSteps compares the steps' values, unless they were laid out in another way.
func sameSteps(stored, again []calc.CalculationStep) bool {
	return !slices.EqualFunc(stored, again, func(a, b calc.CalculationStep) bool { return a.Kind() == b.Kind() }) ||
		slices.EqualFunc(stored, again, func(a, b calc.CalculationStep) bool { return a.Value() == b.Value() })
}

// place files a charge under its invoice and its credit note.
func (f *families) place(c *rental.Charge) {
	if (c.CreditNoteID != nil) != (c.InvoiceID != nil && !c.Stands()) {
		f.found(rental.Damage, f.chargeName(c), "it must have a credit note if, and only if, it was invoiced and then reversed")
	}
	for reversal, id := range []*rental.ID{c.InvoiceID, c.CreditNoteID} {
		if id == nil {
			continue
		}
		if i := f.Book.Invoices[*id]; i == nil || i.ContractID != c.ContractID || (i.Reason == rental.ForReversal) != (reversal == 1) {
			f.found(rental.Damage, f.chargeName(c), "it is said to be on number %s, which is no such document of this contract", id)
		} else {
			i.Charges = append(i.Charges, c)
		}
	}
}
