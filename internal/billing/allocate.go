package billing

import (
	"slices"

	"meterbook/internal/calc"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

const maxAllocations = 5000

// allocate plans the payments that set an amount of money against an account's debts: those chosen, or with
// no choice the oldest. The payments have no source yet.
func (b *Book) allocate(account *rental.Account, money calc.Amount, choices []rental.AllocationInput) (payments []*rental.Payment, err error) {
	if len(choices) > maxAllocations {
		return nil, refusal.Invalid("allocations", "Give at most %d.", maxAllocations)
	}
	debts := filter(account.OpenItems(), func(item *rental.OpenItem) bool { return item.Amount > 0 && item.ContractID != nil })
	if choices == nil {
		return payOldestFirst(debts, money), nil
	}
	// Typed amounts come first, so that a bare tick cannot use up the money that a later line asks for.
	for _, typed := range []bool{true, false} {
		for i, choice := range choices {
			if typed != (choice.Amount != nil) {
				continue
			}
			paid, err := b.payChoice(account, debts, money, choice)
			if err != nil {
				return nil, refusal.Within(err, "allocations", i)
			}
			payments, money = append(payments, paid...), calc.Sum(money, sumOfPayments(paid).Neg())
		}
	}
	return payments, nil
}

func (b *Book) payChoice(account *rental.Account, debts []*rental.OpenItem, money calc.Amount, choice rental.AllocationInput) ([]*rental.Payment, error) {
	field, name, err := chosenName(account, choice.InvoiceID, choice.ContractID)
	if err != nil {
		return nil, err
	}
	debts = filter(debts, func(item *rental.OpenItem) bool {
		return choice.InvoiceID != nil && is(item.InvoiceID, *choice.InvoiceID) || is(choice.ContractID, *item.ContractID)
	})
	open := sumOfItems(debts)
	if open == 0 {
		return nil, refusal.New(refusal.WrongStatus, field, "%s has nothing open. It may just have been paid: look again.", name)
	}
	amount, err := b.amountUpTo("amount", choice.Amount, open, "Only %s is open. Give that or less, and the rest stays on account.")
	if err != nil {
		return nil, err
	}
	if choice.Amount != nil && amount > money {
		return nil, refusal.Invalid("amount", "Only %s is left to set against %s. Give that or less.", b.money(money), name)
	}
	return payOldestFirst(debts, min(amount, money)), nil
}

// chosenName checks that exactly one of an account's invoices and contracts is named, and gives its field and its name.
func chosenName(account *rental.Account, invoiceID, contractID *rental.ID) (field, name string, err error) {
	if (invoiceID == nil) == (contractID == nil) {
		return "", "", refusal.Invalid("invoiceId", "Give exactly one of invoiceId and contractId.")
	}
	if invoiceID != nil {
		if i := slices.IndexFunc(account.Invoices, func(i *rental.Invoice) bool { return i.ID == *invoiceID }); i >= 0 {
			return "invoiceId", account.Invoices[i].Number, nil
		}
		return "", "", refusal.New(refusal.NotFound, "invoiceId", "The customer has no such invoice. Choose one of theirs.")
	}
	if i := slices.IndexFunc(account.Contracts, func(c *rental.Contract) bool { return c.ID == *contractID }); i >= 0 {
		return "contractId", "Contract " + account.Contracts[i].Number, nil
	}
	return "", "", refusal.New(refusal.NotFound, "contractId", "The customer has no such contract. Choose one of theirs.")
}

// payOldestFirst takes what it pays off the debts.
func payOldestFirst(debts []*rental.OpenItem, money calc.Amount) (payments []*rental.Payment) {
	for _, debt := range debts {
		if amount := min(debt.Amount, money); amount > 0 {
			// Back-dated money is on account until the debt arises.
			payments = append(payments, &rental.Payment{
				ContractID: *debt.ContractID, InvoiceID: debt.InvoiceID, Kind: rental.Paid, Amount: amount, Day: debt.Day,
			})
			debt.Amount, money = calc.Sum(debt.Amount, amount.Neg()), calc.Sum(money, amount.Neg())
		}
	}
	return payments
}

func sumOfItems(items []*rental.OpenItem) calc.Amount {
	return calc.SumOf(items, func(item *rental.OpenItem) calc.Amount { return item.Amount })
}

func sumOfPayments(payments []*rental.Payment) calc.Amount {
	return calc.SumOf(payments, func(p *rental.Payment) calc.Amount { return p.Amount })
}
