package demo

import (
	"context"
	"fmt"

	"meterbook/internal/calc"
	"meterbook/internal/rental"
	"meterbook/internal/service"
)

// splitSalesTax gives the one tax code its components.
func splitSalesTax(ctx context.Context, svc *service.Service, company *rental.Company) error {
	tax := company.TaxCodes[0]
	tax.Components = []calc.TaxComponent{
		{Name: "State", Percent: number("6.25")}, {Name: "City", Percent: number("1.5")}, {Name: "County", Percent: number("0.5")},
	}
	_, err := svc.UpdateCompany(ctx, rental.CompanyUpdateInput{TaxCodes: []rental.TaxCode{tax}}, nil)
	return err
}

// cashTaken is some cash on account yesterday and today, so that the cash-up has something to count.
func (s *story) cashTaken() {
	for _, at := range []rental.Time{s.ago(1, 15), s.now} {
		s.at(at, func() error {
			_, err := s.book.RecordReceipt(rental.ReceiptInput{
				CustomerID: s.customers[foxglove], Amount: whole(120), Method: "Cash", Allocations: []rental.AllocationInput{},
			})
			return err
		})
	}
}

// keepBooks sets the bank account, counts yesterday's cash, and hands over all but the last two months.
func (s *story) keepBooks(ctx context.Context, svc *service.Service) error {
	var chart rental.ChartOfAccountsInput
	for _, method := range []string{"Cheque", "Bank transfer"} {
		use := rental.AccountUse{Purpose: rental.ForPaymentMethod, Key: method}
		chart.Accounts = append(chart.Accounts, rental.AccountAssignment{AccountUse: use, Account: "Assets:Bank"})
	}
	if _, err := svc.UpdateChartOfAccounts(ctx, chart, nil); err != nil {
		return fmt.Errorf("naming the sample accounts: %w", err)
	}

	const openingFloat, shortBy calc.Amount = 200_00, 2_00
	yesterday, currency := s.day(1), s.book.Company.Money()
	counted := calc.Sum(openingFloat, shortBy.Neg())
	for _, r := range s.book.New.Receipts {
		if r.Day == yesterday && rental.MethodKey(r.Method) == rental.CashMethod {
			counted = calc.Sum(counted, r.Amount)
		}
	}
	count := rental.CashCountInput{
		Day: &yesterday, OpeningFloat: openingFloat.Money(currency).Decimal(), Counted: counted.Money(currency).Decimal(), Note: "Counted twice",
	}
	if _, err := svc.RecordCashCount(ctx, count, nil); err != nil {
		return fmt.Errorf("counting the sample cash: %w", err)
	}

	firstOfMonth := s.day(0)[:len("2026-01-")] + "01"
	if _, err := svc.CloseJournal(ctx, rental.JournalCloseInput{Through: firstOfMonth.AddMonths(-1).AddDays(-1)}, nil); err != nil {
		return fmt.Errorf("closing the sample journal: %w", err)
	}
	return nil
}
