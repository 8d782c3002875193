package billing

import (
	"cmp"

	"meterbook/internal/calc"
	"meterbook/internal/rental"
)

func (b *Book) newCharge(c *rental.Contract, kind rental.ChargeKind, inputs rental.ChargeInputs) (*rental.Charge, *calc.MeterResult, error) {
	result, meter, err := inputs.Calculate()
	if err != nil {
		return nil, nil, err
	}
	charge := &rental.Charge{
		ID: b.nextID(), ContractID: c.ID, Kind: kind, Inputs: inputs, Result: result,
		AssessedAt: b.Now, AssessedBy: b.Actor.Name, RulesVersion: calc.RulesVersion,
	}
	for _, l := range charge.Lines() {
		amount, err := l.Amount.Amount()
		if err != nil {
			return nil, nil, err
		}
		charge.Amount = calc.Sum(charge.Amount, amount)
	}
	return charge, meter, nil
}

// keep makes assessments count. Their charges wait for an invoice.
func (b *Book) keep(assessments ...assessment) {
	for _, a := range assessments {
		c := a.charge
		if c != nil && c.SubjectID != nil && b.markOf(*c.SubjectID).isSet() {
			c = b.netOfOutstanding(c, a.last)
		}
		if a.apply != nil {
			a.apply()
		}
		if c == nil {
			continue
		}
		b.follow(c)
		if c == a.charge {
			b.addCharge(c)
		}
	}
}

func (b *Book) addCharge(c *rental.Charge) {
	if unit := b.Equipment[or(c.EquipmentID, 0)]; unit != nil {
		c.Inputs.Model, c.Inputs.Serial = b.modelName(unit), unit.Serial
	}
	b.Charges[c.ID], b.charges[c.ContractID] = c, append(b.charges[c.ContractID], c)
	b.New.Charges = append(b.New.Charges, c)
	if c.SubjectID != nil {
		b.bySubject[*c.SubjectID] = append(b.bySubject[*c.SubjectID], c)
	}
}

// follow makes a charge the one that the next of its line or meter builds on.
func (b *Book) follow(c *rental.Charge) {
	if c.SubjectID == nil {
		return
	}
	if c.Kind == rental.MeterCharge {
		b.ContractMeters[*c.SubjectID].LastChargeID = &c.ID
	} else {
		b.Lines[*c.SubjectID].LastChargeID = &c.ID
	}
	if label := b.priorLabel(c); label != "" {
		b.labelPriors(c, label)
	}
}

// labelPriors names the invoice on the totals to date of a charge's line or meter.
func (b *Book) labelPriors(c *rental.Charge, label string) {
	switch c.Kind {
	case rental.MeterCharge:
		m := b.ContractMeters[*c.SubjectID]
		m.Carried.Carry = m.Carried.Invoiced(label)
	case rental.RentCharge:
		l := b.Lines[*c.SubjectID]
		l.RentPriors = calc.Invoiced(l.RentPriors, label)
	}
}

// keepIf keeps an assessment that was not refused.
func (b *Book) keepIf(a assessment, err error) error {
	if err == nil {
		b.keep(a)
	}
	return err
}

func onLine(charge *rental.Charge, l *rental.ContractLine) {
	charge.LineID, charge.EquipmentID, charge.ClassID = &l.ID, l.EquipmentID, l.ClassID
}

// taxCode takes the first code given. An empty one means no tax.
func taxCode(c *rental.Contract, own *string) *string {
	if code := cmp.Or(own, c.Terms.TaxCode); code != nil && *code != "" {
		return code
	}
	return nil
}
