package journal

import (
	"fmt"
	"maps"
	"slices"

	"meterbook/internal/calc"
	"meterbook/internal/rental"
	"meterbook/internal/reportrow"
)

// Chart lists all that the business books or has set an account for, with the account that open days use.
func (j *Journal) Chart() (*reportrow.Chart, error) {
	uses, err := j.uses()
	if err != nil {
		return nil, fmt.Errorf("finding what needs an account: %w", err)
	}
	chart := &reportrow.Chart{XeroTaxRate: j.xeroTaxRate(j.chart)}
	for _, use := range uses {
		if slices.ContainsFunc(chart.Accounts, func(a *reportrow.ChartAccount) bool { return a.Same(use) }) {
			continue
		}
		chart.Accounts = append(chart.Accounts, &reportrow.ChartAccount{
			AccountUse: use, Account: j.chart.Account(use, j.currency), DefaultAccount: use.DefaultAccount(j.currency),
		})
	}
	return chart, nil
}

// uses may repeat one.
func (j *Journal) uses() ([]rental.AccountUse, error) {
	versions, err := j.tx.CompanyVersions()
	if err != nil {
		return nil, err
	}
	methods, err := j.tx.PaymentMethodsUsed()
	if err != nil {
		return nil, err
	}
	salesAccounts, err := j.tx.SalesAccountsUsed()
	if err != nil {
		return nil, err
	}

	uses := []rental.AccountUse{receivable, depositsHeld, {Purpose: rental.ForBadDebts}, {Purpose: rental.ForOpeningBalances}}
	slices.Sort(methods)
	for _, method := range append([]string{"Cash", "Card", rental.MethodInAccounts("cheque", j.currency)}, methods...) {
		uses = append(uses, rental.AccountUse{Purpose: rental.ForPaymentMethod, Key: method})
	}
	// Earlier settings count too: an open month may hold tax from before a code had components.
	for _, version := range slices.Backward(slices.Sorted(maps.Keys(versions))) {
		uses = append(uses, taxUses(versions[version].TaxCodes)...)
	}
	for _, category := range []calc.RevenueCategory{
		calc.RevenueRent, calc.RevenueBase, calc.RevenueOverage, calc.RevenueMinimum, calc.RevenueCredit, calc.RevenueFee,
	} {
		uses = append(uses, rental.AccountUse{Purpose: rental.ForSales, Key: string(category)})
	}
	slices.Sort(salesAccounts)
	for _, account := range salesAccounts {
		uses = append(uses, rental.AccountUse{Purpose: rental.ForSalesAccount, Key: account})
	}
	for _, assignment := range j.chart.Assignments {
		uses = append(uses, assignment.AccountUse)
	}
	return uses, nil
}

func taxUses(codes []rental.TaxCode) (uses []rental.AccountUse) {
	for _, code := range codes {
		if len(code.Components) == 0 {
			uses = append(uses, rental.AccountUse{Purpose: rental.ForTax, Key: code.Code})
		}
		for _, component := range code.Components {
			uses = append(uses, rental.AccountUse{Purpose: rental.ForTax, Key: code.Code, Component: component.Name})
		}
	}
	return uses
}
