package billing

import (
	"cmp"
	"maps"
	"slices"

	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// needAccount gives a customer's account, or records that the book lacks it.
func (b *Book) needAccount(field string, customerID rental.ID) (*rental.Account, error) {
	if _, err := find(b.Customers, field, "customer", customerID); err != nil {
		return nil, err
	}
	if b.Accounts[customerID] == nil {
		b.Lack.Accounts = append(b.Lack.Accounts, customerID)
		return nil, ErrLack
	}
	return b.account(customerID), nil
}

// needContracts asks for the contracts that some payments are to change. An account alone does not bring them.
func (b *Book) needContracts(payments []*rental.Payment) error {
	for _, p := range payments {
		if b.Contracts[p.ContractID] == nil {
			b.Lack.Contracts = append(b.Lack.Contracts, p.ContractID)
		}
	}
	if len(b.Lack.Contracts) > 0 {
		return ErrLack
	}
	return nil
}

// account is a customer's stored account with all that the book has done since.
func (b *Book) account(customerID rental.ID) *rental.Account {
	stored := cmp.Or(b.Accounts[customerID], &rental.Account{})
	contracts := map[rental.ID]*rental.Contract{}
	for _, c := range slices.Concat(stored.Contracts, slices.Collect(maps.Values(b.Contracts))) {
		if c.CustomerID == customerID {
			contracts[c.ID] = c
		}
	}
	return &rental.Account{
		Contracts:   slices.SortedFunc(maps.Values(contracts), func(x, y *rental.Contract) int { return cmp.Compare(x.ID, y.ID) }),
		Invoices:    withNew(stored.Invoices, b.New.Invoices, func(i *rental.Invoice) bool { return i.CustomerID == customerID }),
		Payments:    withNew(stored.Payments, b.New.Payments, func(p *rental.Payment) bool { return contracts[p.ContractID] != nil }),
		Adjustments: withNew(stored.Adjustments, b.New.Adjustments, func(a *rental.Adjustment) bool { return a.CustomerID == customerID }),
		Receipts:    withNew(stored.Receipts, b.New.Receipts, func(r *rental.Receipt) bool { return r.CustomerID == customerID }),
	}
}

func withNew[T any](stored, added []*T, belongs func(*T) bool) []*T {
	return slices.Concat(stored, filter(added, belongs))
}

// findInAccounts finds a row in any of the accounts that the book was loaded with.
func findInAccounts[T any](b *Book, field, noun string, id rental.ID, rows func(*rental.Account) []*T, idOf func(*T) rental.ID) (*T, *rental.Account, error) {
	for customerID := range b.Accounts {
		account := b.account(customerID)
		if i := slices.IndexFunc(rows(account), func(row *T) bool { return idOf(row) == id }); i >= 0 {
			return rows(account)[i], account, nil
		}
	}
	return nil, nil, refusal.New(refusal.NotFound, field, "There is no %s %d. Check the id.", noun, id)
}

// amountUpTo reads an amount that defaults to the most allowed. The refusal of more has a %s for that.
func (b *Book) amountUpTo(field string, typed *decimal.Decimal, most calc.Amount, tooMuch string) (calc.Amount, error) {
	if typed == nil {
		return most, nil
	}
	amount, err := b.currency.Amount(field, *typed)
	switch {
	case err != nil:
		return 0, err
	case amount == 0:
		return 0, refusal.Invalid(field, "It is 0. Give more, or leave it out.")
	case amount > most:
		return 0, refusal.Invalid(field, tooMuch, b.money(most))
	}
	return amount, nil
}

// AccountChange sums up what the book has done to a customer's account.
func (b *Book) AccountChange(customerID rental.ID, receipt *rental.Receipt) *rental.AccountChange {
	account := b.account(customerID)
	change := &rental.AccountChange{CustomerID: customerID, Receipt: receipt, Payments: b.New.Payments, Adjustments: b.New.Adjustments}
	change.BalanceDue = sumOfItems(account.OpenItems())
	if receipt != nil {
		change.Unapplied = account.Unapplied()[receipt.ID]
	}
	return change
}
