package billing

import (
	"slices"

	"meterbook/internal/calc"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// A customer's credit is the money on account, and what any contract has been paid or credited beyond its invoices.

// creditItems lists a customer's credit, with the money on account first.
func (b *Book) creditItems(customerID rental.ID) (*rental.Account, []*rental.OpenItem, error) {
	account, err := b.needAccount("customerId", customerID)
	if err != nil {
		return nil, nil, err
	}
	credits := filter(account.OpenItems(), func(item *rental.OpenItem) bool { return item.Amount < 0 })
	if len(credits) == 0 {
		return nil, nil, refusal.New(refusal.WrongStatus, "customerId",
			"%s has no credit. It may just have been used: look at the account again.", b.Customers[customerID].Name)
	}
	onAccount := filter(credits, func(item *rental.OpenItem) bool { return item.ContractID == nil })
	ofContracts := filter(credits, func(item *rental.OpenItem) bool { return item.ContractID != nil })
	return account, slices.Concat(onAccount, ofContracts), nil
}

// creditPart is an amount that is taken from one item of credit.
type creditPart struct {
	*rental.OpenItem
	taken calc.Amount
}

// takeCredit uses an amount up, from the first item on.
func takeCredit(credits []*rental.OpenItem, amount calc.Amount) (parts []creditPart) {
	for _, item := range credits {
		if taken := min(item.Amount.Neg(), amount); taken > 0 {
			parts = append(parts, creditPart{item, taken})
			item.Amount, amount = calc.Sum(item.Amount, taken), calc.Sum(amount, taken.Neg())
		}
	}
	return parts
}

// ApplyCredit pays invoices with a customer's credit.
func (b *Book) ApplyCredit(in rental.CreditApplyInput) (*rental.AccountChange, error) {
	account, credits, err := b.creditItems(in.CustomerID)
	if err != nil {
		return nil, err
	}
	planned, err := b.allocate(account, sumOfItems(credits).Neg(), in.Allocations)
	if err != nil {
		return nil, err
	}
	if len(planned) == 0 {
		return nil, refusal.New(refusal.WrongStatus, "allocations", "There is nothing to set the credit against. Choose an open invoice, or refund it.")
	}
	if err := b.needContracts(slices.Concat(planned, refundsOf(credits))); err != nil {
		return nil, err
	}
	for _, plan := range planned {
		for _, part := range takeCredit(credits, plan.Amount) {
			p := *plan
			p.Amount, p.Day = part.taken, b.today()
			if part.ReceiptID == nil {
				b.transfer(b.Contracts[*part.ContractID], &p)
				continue
			}
			source := slices.IndexFunc(account.Receipts, func(r *rental.Receipt) bool { return r.ID == *part.ReceiptID })
			b.addShare(account.Receipts[source], &p)
		}
	}
	return b.AccountChange(in.CustomerID, nil), nil
}

// refundsOf gives a refund of the whole of each contract's credit.
func refundsOf(credits []*rental.OpenItem) (refunds []*rental.Payment) {
	for _, item := range credits {
		if item.ContractID != nil {
			refunds = append(refunds, &rental.Payment{ContractID: *item.ContractID, Kind: rental.Refund, Amount: item.Amount.Neg()})
		}
	}
	return refunds
}

// transferMethod stands for the method on credit that moves between contracts. Its reference is the other contract.
const transferMethod = "Credit"

// transfer makes a payment out of another contract's credit.
func (b *Book) transfer(from *rental.Contract, p *rental.Payment) {
	to := b.Contracts[p.ContractID]
	source := &rental.Payment{
		ContractID: from.ID, Kind: rental.Refund, Amount: p.Amount, Method: transferMethod, Reference: to.Number, PaidAt: b.Now, Day: p.Day,
	}
	b.addPayment(source, "Credit of "+b.money(p.Amount)+" moved to contract "+to.Number)
	p.SourceID, p.Method, p.Reference, p.PaidAt = &source.ID, transferMethod, from.Number, b.Now
	b.addPayment(p, "Credit of "+b.money(p.Amount)+" applied from contract "+from.Number)
}

// RefundCredit pays a customer's credit back.
func (b *Book) RefundCredit(in rental.CreditRefundInput) (*rental.AccountChange, error) {
	_, credits, err := b.creditItems(in.CustomerID)
	if err != nil {
		return nil, err
	}
	amount, err := b.amountUpTo("amount", in.Amount, sumOfItems(credits).Neg(), "The customer has only %s in credit. Refund that or less.")
	if err := refusal.First(err, b.needContracts(refundsOf(credits))); err != nil {
		return nil, err
	}
	r, err := b.newRefund(in.CustomerID, amount, in.Method, in.Reference)
	if err != nil {
		return nil, err
	}
	var shares []*rental.Payment
	for _, part := range takeCredit(credits, amount) {
		if part.ContractID != nil {
			ofDeposit := min(part.taken, b.Contracts[*part.ContractID].Deposit().RefundDue)
			shares = append(shares, &rental.Payment{ContractID: *part.ContractID, Kind: rental.Refund, Amount: part.taken, OfDeposit: ofDeposit})
		}
	}
	b.addReceipt(r, shares...)
	if left := calc.Sum(amount, sumOfPayments(shares).Neg()); left > 0 {
		b.accountEvent(r, "Refund of "+b.money(left)+" from the account")
	}
	return b.AccountChange(in.CustomerID, r), nil
}
