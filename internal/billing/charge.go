package billing

import (
	"cmp"

	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

const maxFees = 100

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

func (b *Book) assessFee(c *rental.Contract, kind calc.ChargeLineKind, fee rental.FeeInput, at rental.Time) (assessment, error) {
	_, err := b.Company.Tax("taxCode", fee.TaxCode)
	if fee.Quantity.IsZero() {
		err = refusal.Invalid("quantity", "There is nothing to bill. Give more than 0.")
	}
	if err := refusal.First(
		rental.Required("description", fee.Description), calc.CheckRate("price", fee.Price), calc.CheckQuantity("quantity", fee.Quantity),
		rental.CheckName("salesAccount", fee.SalesAccount), err,
	); err != nil {
		return assessment{}, err
	}
	charge, _, err := b.newCharge(c, rental.FeeCharge, rental.ChargeInputs{Fixed: &calc.FixedInput{
		Currency: b.currency, Kind: kind, Description: fee.Description, Quantity: fee.Quantity, Price: fee.Price, Share: calc.Whole,
	}})
	if err != nil {
		return assessment{}, err
	}
	charge.Description, charge.PeriodStart, charge.PeriodEnd = fee.Description, at, at
	charge.TaxCode, charge.SalesAccount = taxCode(c, fee.TaxCode), fee.SalesAccount
	return assessment{charge: charge}, nil
}

func (b *Book) addFees(c *rental.Contract, fees []rental.FeeInput, at rental.Time) error {
	if len(fees) > maxFees {
		return refusal.Invalid("fees", "Give at most %d.", maxFees)
	}
	for i, fee := range fees {
		if err := b.keepIf(b.assessFee(c, calc.LineFee, fee, at)); err != nil {
			return refusal.Within(err, "fees", i)
		}
	}
	return nil
}

func (b *Book) addFuel(l *rental.ContractLine, quantity, price *decimal.Decimal) error {
	if quantity == nil || quantity.IsZero() {
		return nil
	}
	if l.Terms.Rent != nil {
		price = cmp.Or(price, l.Terms.Rent.FuelPrice)
	}
	if price == nil {
		return refusal.Invalid("fuelPrice", "The class of %s has no fuel price. Give one.", b.lineName(l))
	}
	if err := refusal.First(calc.CheckQuantity("fuel", *quantity), calc.CheckRate("fuelPrice", *price)); err != nil {
		return err
	}
	fee := rental.FeeInput{Description: "Fuel", Quantity: *quantity, Price: *price, TaxCode: l.Terms.TaxCode, SalesAccount: l.Terms.SalesAccount}
	a, err := b.assessFee(b.Contracts[l.ContractID], calc.LineFuel, fee, *l.InAt)
	if err == nil {
		onLine(a.charge, l)
		a.charge.Description = b.lineName(l) + ", fuel"
	}
	return b.keepIf(a, err)
}
