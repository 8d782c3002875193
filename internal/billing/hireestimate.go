package billing

import (
	"cmp"

	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// EstimateCheckOut prices a rental that is not stored. The book must not be saved.
func (b *Book) EstimateCheckOut(in rental.CheckOutEstimateInput) (*rental.ContractEstimate, error) {
	if in.CustomerID == nil {
		anyone := &rental.Customer{ID: b.nextID()}
		b.Customers[anyone.ID], in.CustomerID = anyone, &anyone.ID
	}
	c, err := b.Create(rental.ContractInput{
		Kind: rental.Rental, CustomerID: *in.CustomerID, Details: in.Details, Terms: in.Terms, Lines: in.Lines, Fees: in.Fees,
	})
	if err != nil {
		return nil, err
	}
	estimate, err := b.EstimateHire(rental.ContractEstimateInput{
		ContractID: c.ID, OutAt: in.OutAt, DueBackAt: in.DueBackAt, Deposit: in.Deposit, MetersOut: in.MetersOut,
	})
	if err != nil {
		return nil, err
	}
	estimate.BillingRoleNeeded = b.roleNeeded()
	return estimate, nil
}

// EstimateHire prices a draft or an open rental up to its due time. It changes nothing in the book, which needs its catalog.
func (b *Book) EstimateHire(in rental.ContractEstimateInput) (*rental.ContractEstimate, error) {
	c, err := b.Contract(in.ContractID, rental.Draft, rental.Open)
	if err != nil {
		return nil, err
	}
	if c.LastInvoiceID != nil {
		if err := b.needHistory(c.ID); err != nil { // for the fees that it has billed
			return nil, err
		}
	}
	estimate, err := b.estimateTimes(c, in)
	if err != nil {
		return nil, err
	}
	deposit, err := b.currency.Amount("deposit", in.Deposit)
	if err != nil {
		return nil, err
	}
	if estimate.Warnings, err = b.checkMetersOut(c, in.MetersOut); err != nil {
		return nil, err
	}
	trial, err := b.hireOnTrial(c, estimate.OutAt, estimate.DueBackAt, false)
	if err != nil {
		return nil, err
	}
	trial.fillEstimate(estimate, c.ID)
	if c.Terms.RentInAdvance { // the same rent goes on two documents, and each rounds its own tax
		if trial, err = b.hireOnTrial(c, estimate.OutAt, estimate.DueBackAt, true); err != nil {
			return nil, err
		}
	}
	trial.addUpEstimate(estimate)
	estimate.Deposit = calc.Sum(c.DepositHeld(), deposit)
	estimate.AfterDeposit = calc.Sum(estimate.Total, estimate.Deposit.Neg())
	return estimate, nil
}

func (b *Book) estimateTimes(c *rental.Contract, in rental.ContractEstimateInput) (*rental.ContractEstimate, error) {
	out, due := *cmp.Or(in.OutAt, c.StartsAt, c.PlannedOutAt, &b.Now), cmp.Or(in.DueBackAt, c.DueBackAt)
	switch {
	case c.Kind != rental.Rental:
		return nil, refusal.Invalid("contractId", "%s is a recurring contract, and has no due time. Use meterQuote to price its meters.", c.Number)
	case len(b.lines[c.ID]) == 0:
		return nil, refusal.Invalid("lines", "There is nothing to price. Add a line first.")
	case c.StartsAt != nil && out != *c.StartsAt:
		return nil, refusal.Invalid("outAt", "Contract %s went out on %s. Leave the time out.", c.Number, b.when(*c.StartsAt))
	case due == nil:
		return nil, refusal.Invalid("dueBackAt", "An open-ended hire has no total. Give the time that it is due back.")
	case *due < out:
		return nil, refusal.Invalid("dueBackAt", "It is due back before it goes out, on %s. Give a later time.", b.when(out))
	case due.In(c.Zone()).After(out.In(c.Zone()).AddDate(calc.MaxRentalYears, 0, 0)):
		return nil, refusal.Invalid("dueBackAt", "A rental lasts at most %d years. Check the year.", calc.MaxRentalYears)
	}
	return &rental.ContractEstimate{OutAt: out, DueBackAt: *due}, nil
}

// checkMetersOut gives the warnings that opening will give but not stop for.
func (b *Book) checkMetersOut(c *rental.Contract, inputs []rental.CountInput) (warnings []rental.Warning, err error) {
	meters := b.metersOnLines(b.lines[c.ID]...)
	out, err := b.counts("metersOut", inputs, meters, entry{})
	if err != nil {
		return nil, err
	}
	for _, m := range meters {
		given, isGiven := out.given[m.ID]
		if !isGiven || m.ReadAt != nil || given.Reason != nil {
			continue
		}
		if err := calc.CheckReading("value", given.Value, m.Digits); err != nil {
			return nil, refusal.Within(err, given.path...)
		}
		warnings = append(warnings, b.farFromFile(m, given.Value, fieldWithin("value", given.path...))...)
	}
	return warnings, nil
}

// fillEstimate lays out the one invoice of a hire on trial.
func (b *Book) fillEstimate(estimate *rental.ContractEstimate, contractID rental.ID) {
	invoice := b.New.Invoices[0]
	for _, l := range b.lines[contractID] {
		own := filter(invoice.Charges, func(c *rental.Charge) bool { return is(c.LineID, l.ID) })
		agreed := l.Terms.RentAt(*l.OutAt, b.currency)
		line := &rental.EstimatedLine{
			Description: b.lineName(l), UnitNumber: b.unitNumber(l.EquipmentID), Quantity: max(l.Pieces(), 1),
			Rent: &agreed.Terms, DiscountPercent: agreed.DiscountPercent, Charges: estimated(own),
			Amount: calc.SumOf(own, func(c *rental.Charge) calc.Amount { return c.Amount }),
		}
		for _, m := range b.lineMeters(l) {
			line.Allowances = append(line.Allowances, b.estimatedAllowance(m))
		}
		estimate.Lines = append(estimate.Lines, line)
	}
	estimate.Fees = estimated(filter(invoice.Charges, func(c *rental.Charge) bool { return c.LineID == nil }))
}

// addUpEstimate totals the invoices of a hire on trial.
func (b *Book) addUpEstimate(estimate *rental.ContractEstimate) {
	var lines []*rental.InvoiceLine
	for _, invoice := range b.New.Invoices {
		lines = append(lines, invoice.Lines...)
		estimate.Subtotal = calc.Sum(estimate.Subtotal, invoice.Subtotal)
		estimate.Tax = calc.Sum(estimate.Tax, invoice.Tax)
	}
	estimate.Total = calc.Sum(estimate.Subtotal, estimate.Tax)
	estimate.Taxes = rental.TaxTotals(lines)
}

// estimated leaves out the meters that cost nothing unused.
func estimated(charges []*rental.Charge) (shown []*rental.EstimatedCharge) {
	for _, c := range charges {
		if c.Kind == rental.MeterCharge && c.Amount == 0 {
			continue
		}
		shown = append(shown, &rental.EstimatedCharge{Kind: c.Kind, Description: c.Description, Lines: c.Lines(), Steps: c.Steps(), Amount: c.Amount})
	}
	return shown
}

func (b *Book) estimatedAllowance(m *rental.ContractMeter) *rental.EstimatedAllowance {
	included := decimal.Zero
	for _, c := range b.bySubject[m.ID] {
		included = included.Add(rental.JoinQuantity(c.IncludedWhole, c.IncludedFraction))
	}
	return &rental.EstimatedAllowance{Name: m.Name, Kind: m.Kind, Included: included, Price: b.planOn(m, *m.StartsAt).Price}
}
