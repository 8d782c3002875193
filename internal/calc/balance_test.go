package calc_test

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"meterbook/internal/calc"
)

func TestAllocating(t *testing.T) {
	invoices := []calc.Receivable{{Total: 100}, {Total: 200, Applied: 50}, {Total: 300}}
	for _, c := range []struct {
		name    string
		account calc.Account
		opening calc.Amount
		want    []calc.Amount
	}{
		{"money goes where it was aimed", calc.Account{Invoiced: 600, Paid: 50}, 0, []calc.Amount{100, 150, 300}},
		{"the rest pays the oldest", calc.Account{Invoiced: 600, Paid: 170}, 0, []calc.Amount{0, 130, 300}},
		{"an opening balance is older still", calc.Account{Invoiced: 700, Paid: 170}, 100, []calc.Amount{80, 150, 300}},
		{"a deposit is held", calc.Account{Invoiced: 600, Paid: 50, Deposits: 400}, 0, []calc.Amount{100, 150, 300}},
		{"until the contract ends", calc.Account{Invoiced: 600, Paid: 50, Deposits: 400, DepositApplied: 400}, 0, []calc.Amount{0, 0, 150}},
		{"a refund opens an invoice again", calc.Account{Invoiced: 600, Paid: 20}, 0, []calc.Amount{100, 180, 300}},
	} {
		if got := c.account.Allocate(c.opening, invoices); !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", c.name, got, c.want)
		}
	}
}

func TestOpenAmountsAddUpToTheBalance(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		amount := func(least, most calc.Amount) calc.Amount {
			return calc.Amount(rapid.Int64Range(int64(least), int64(most)).Draw(t, "amount"))
		}
		account := calc.Account{Deposits: amount(0, 300), Paid: amount(0, 500)}
		account.DepositApplied = account.DepositToApply(sometimes(t))
		invoices := make([]calc.Receivable, rapid.IntRange(1, 6).Draw(t, "invoices"))
		for i := range invoices {
			invoices[i].Total = amount(-200, 1000)
			invoices[i].Applied = amount(0, max(invoices[i].Total, 0))
			account.Invoiced, account.Paid = account.Invoiced+invoices[i].Total, account.Paid+invoices[i].Applied
		}
		if sometimes(t) {
			refund := amount(0, account.Received())
			account.DepositRefunded = account.RefundOfDeposit(refund, sometimes(t))
			account.Paid -= refund
			account.DepositApplied += account.DepositToApply(account.DepositApplied > 0)
		}
		open := account.Allocate(0, invoices)
		for i, due := range open {
			if due < 0 || due > max(invoices[i].Total, 0) {
				t.Fatalf("%d is open of %d", due, invoices[i].Total)
			}
		}
		if calc.Sum(open...) != max(account.BalanceDue(), 0) {
			t.Fatalf("%v are open, and the balance is %d", open, account.BalanceDue())
		}
	})
}
