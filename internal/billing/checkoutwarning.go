package billing

import (
	"cmp"
	"fmt"

	"meterbook/internal/calc"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// CreditWarnings says why a customer should perhaps take nothing more. The standing is as it is stored, and the deposit
// one that is not in the book yet. Only a hold and a limit need confirming, because someone has set those on purpose.
func (b *Book) CreditWarnings(c *rental.Contract, standing rental.Standing, deposit calc.Amount) ([]rental.CheckOutWarning, error) {
	var warnings []rental.CheckOutWarning
	customer := b.Customers[c.CustomerID]
	money := func(a calc.Amount) string { return a.Money(b.currency).Grouped() }
	if customer.CreditHold != nil {
		warnings = append(warnings, rental.CheckOutWarning{
			Code: rental.OnCreditHold, NeedsConfirmation: true, NeedsBillingRole: true,
			Message: fmt.Sprintf("%s is on hold (%s).", customer.Name, *customer.CreditHold),
		})
	}
	if limit := customer.CreditLimit; limit != nil {
		toBill, err := b.stillToBill(c)
		if err != nil {
			return nil, err
		}
		if owed := calc.Sum(standing.Balance, toBill, c.DepositHeld().Neg(), deposit.Neg()); owed > *limit {
			warnings = append(warnings, rental.CheckOutWarning{
				Code: rental.OverCreditLimit, NeedsConfirmation: true,
				Message: fmt.Sprintf("With this, %s would owe %s, over its credit limit of %s.", customer.Name, money(owed), money(*limit)),
			})
		}
	}
	if standing.PastDue > 0 {
		warnings = append(warnings, rental.CheckOutWarning{
			Code: rental.PastDue, Message: fmt.Sprintf("%s has %s past due.", customer.Name, money(standing.PastDue)),
		})
	}
	return warnings, nil
}

// stillToBill is what a contract is expected to add to the customer's stored balance. A rental with no due time,
// or past it, counts as far as now, which is the least that it can cost.
func (b *Book) stillToBill(c *rental.Contract) (calc.Amount, error) {
	estimate, err := b.estimateIfPossible(c, max(or(c.DueBackAt, 0), b.Now))
	if estimate == nil {
		return 0, err
	}
	postedNow := calc.SumOf(b.New.Invoices, func(i *rental.Invoice) calc.Amount { return i.Total })
	toCome := calc.Sum(estimate.Total, c.Invoiced.Neg(), c.OpeningBalance)
	return calc.Sum(postedNow, max(toCome, 0)), nil
}

// estimateIfPossible gives nil for a contract that has no estimate, such as a recurring one. That stops no check-out.
func (b *Book) estimateIfPossible(c *rental.Contract, due rental.Time) (*rental.ContractEstimate, error) {
	due = max(due, *cmp.Or(c.StartsAt, c.PlannedOutAt, &b.Now))
	estimate, err := b.EstimateHire(rental.ContractEstimateInput{ContractID: c.ID, DueBackAt: &due})
	if refusal.From(err) != nil {
		return nil, nil
	}
	return estimate, err
}

// MetersOnContract gives the meters that people read on a contract's units.
func (b *Book) MetersOnContract(c *rental.Contract) []*rental.Meter {
	return b.metersOnLines(b.lines[c.ID]...)
}

// ServiceWarnings names the services that are due, of some intervals on the book's meters.
func (b *Book) ServiceWarnings(intervals []*rental.ServiceInterval) (warnings []rental.CheckOutWarning) {
	for _, s := range intervals {
		m := b.Meters[s.MeterID]
		if s.Left(m).Sign() > 0 {
			continue
		}
		message := fmt.Sprintf("%s is due for its service %q, at %s %s. It has done %s.",
			b.unitNumber(m.EquipmentID), s.Name, calc.Units(s.DueAtLTD), m.Kind.Word(), calc.Units(m.LTD))
		warnings = append(warnings, rental.CheckOutWarning{Code: rental.ServiceIsDue, Message: message})
	}
	return warnings
}
