package rental

import (
	"cmp"
	"slices"
	"strings"

	"meterbook/internal/calc"
)

// Account is all that makes up what some contracts owe, each kind of fact oldest first.
// A customer's account has all the customer's contracts, and the receipts too.
type Account struct {
	Contracts   []*Contract
	Invoices    []*Invoice
	Payments    []*Payment
	Adjustments []*Adjustment
	Receipts    []*Receipt
}

// OpenItem is one thing that a customer owes, or with a negative amount is owed.
type OpenItem struct {
	CustomerID ID
	// ContractID is nil for money on account.
	ContractID     *ID
	ContractNumber string
	// InvoiceID is nil for what no invoice accounts for: credit, or a balance that the contract moved in with.
	InvoiceID *ID
	// ReceiptID is set for money on account.
	ReceiptID *ID
	// Description names it: by its invoice's number, or in words.
	Description string
	// Day is when the debt arose. Credit has no DueOn.
	Day, DueOn calc.Date
	// Amount is what is left of it.
	Amount calc.Amount
}

// Due is nil for credit.
func (item *OpenItem) Due() *calc.Date {
	if item.DueOn == "" {
		return nil
	}
	return &item.DueOn
}

// CreditIn adds up the credit among some items, as a positive amount.
func CreditIn(items []*OpenItem) calc.Amount {
	return calc.SumOf(items, func(item *OpenItem) calc.Amount { return max(item.Amount.Neg(), 0) })
}

// OpenItems lists all that is not settled, oldest first. They add up to the balance due.
func (a *Account) OpenItems() []*OpenItem {
	items := a.onAccount()
	invoices := map[ID][]*Invoice{}
	for _, i := range a.Invoices {
		invoices[i.ContractID] = append(invoices[i.ContractID], i)
	}
	aimed := a.aimedAtInvoices()
	for _, c := range a.Contracts {
		items = append(items, c.openItems(invoices[c.ID], aimed)...)
	}
	invoiceOf := func(item *OpenItem) ID { return *cmp.Or(item.InvoiceID, new(ID)) }
	slices.SortStableFunc(items, func(x, y *OpenItem) int {
		return cmp.Or(cmp.Compare(x.Day, y.Day), cmp.Compare(invoiceOf(x), invoiceOf(y)))
	})
	return items
}

// OpenAmounts gives what is still to be paid of each invoice that has anything open.
func (a *Account) OpenAmounts() map[ID]calc.Amount {
	open := map[ID]calc.Amount{}
	for _, item := range a.OpenItems() {
		if item.InvoiceID != nil {
			open[*item.InvoiceID] = item.Amount
		}
	}
	return open
}

// aimedAtInvoices adds up the payments, credit notes and write-offs that name each invoice.
func (a *Account) aimedAtInvoices() map[ID]calc.Amount {
	aimed := map[ID]calc.Amount{}
	for _, p := range a.Payments {
		if p.Settles() {
			aimed[*p.InvoiceID] = calc.Sum(aimed[*p.InvoiceID], p.Signed())
		}
	}
	for _, i := range a.Invoices {
		if i.Credits() {
			aimed[*i.OriginalID] = calc.Sum(aimed[*i.OriginalID], i.Total.Neg())
		}
	}
	for _, adjustment := range a.Adjustments {
		if adjustment.InvoiceID != nil {
			aimed[*adjustment.InvoiceID] = calc.Sum(aimed[*adjustment.InvoiceID], adjustment.Amount.Neg())
		}
	}
	return aimed
}

func (c *Contract) openItems(invoices []*Invoice, aimed map[ID]calc.Amount) (items []*OpenItem) {
	receivables := make([]calc.Receivable, len(invoices))
	for n, i := range invoices {
		receivables[n] = calc.Receivable{Total: i.Total, Applied: aimed[i.ID]}
	}
	rest := c.BalanceDue()
	for n, open := range c.Account().Allocate(c.OpeningBalance, receivables) {
		if i := invoices[n]; open != 0 {
			items = append(items, &OpenItem{
				CustomerID: c.CustomerID, ContractID: &c.ID, ContractNumber: c.Number, InvoiceID: &i.ID,
				Description: i.Number, Day: i.IssuedOn, DueOn: i.DueOn, Amount: open,
			})
			rest = calc.Sum(rest, open.Neg())
		}
	}
	if rest == 0 {
		return items
	}
	item := &OpenItem{CustomerID: c.CustomerID, ContractID: &c.ID, ContractNumber: c.Number, Day: c.CreatedAt.Date(c.Zone()), Amount: rest}
	item.Description = "Credit on contract " + c.Number
	if rest > 0 {
		item.Description, item.DueOn = "Balance of contract "+c.Number, item.Day
	} else if len(invoices) > 0 {
		item.Day = invoices[len(invoices)-1].IssuedOn
	}
	if old := c.OldInvoice(); old != nil {
		item.Description, item.Day = old.Description(), old.IssuedOn
		if rest > 0 {
			item.DueOn = old.DueOn
		}
	}
	return append(items, item)
}

// onAccount gives an item for each receipt that has money left. Refunds from the account use up the
// oldest money first. One that nothing covers, because the cheque behind it bounced, is a debt.
func (a *Account) onAccount() (items []*OpenItem) {
	if len(a.Receipts) == 0 {
		return nil
	}
	left := map[ID]calc.Amount{}
	for _, r := range a.Receipts {
		id := *cmp.Or(r.VoidsID, &r.ID)
		left[id] = calc.Sum(left[id], r.Amount)
	}
	for _, p := range a.Payments {
		if p.ReceiptID != nil {
			left[*p.ReceiptID] = calc.Sum(left[*p.ReceiptID], p.Signed().Neg())
		}
	}
	amounts := make([]calc.Amount, len(a.Receipts))
	for n, r := range a.Receipts {
		amounts[n] = left[r.ID]
	}
	for n, amount := range calc.Offset(amounts) {
		if r := a.Receipts[n]; amount != 0 {
			item := &OpenItem{CustomerID: r.CustomerID, ReceiptID: &r.ID, Day: r.Day, Amount: amount.Neg()}
			item.Description = strings.TrimSuffix("On account: "+r.MethodAndReference(), ": ")
			if item.Amount > 0 {
				item.Description, item.DueOn = "Refund of money that did not arrive", r.Day
			}
			items = append(items, item)
		}
	}
	return items
}

// Unapplied gives what is still on account of each receipt that has anything left.
func (a *Account) Unapplied() map[ID]calc.Amount {
	unapplied := map[ID]calc.Amount{}
	for _, item := range a.onAccount() {
		unapplied[*item.ReceiptID] = max(item.Amount.Neg(), 0)
	}
	return unapplied
}

// AsOf gives the account as it stood at the end of a day.
func (a *Account) AsOf(day calc.Date) *Account {
	then := &Account{
		Contracts:   a.Contracts,
		Invoices:    keep(a.Invoices, func(i *Invoice) bool { return i.IssuedOn <= day }),
		Payments:    keep(a.Payments, func(p *Payment) bool { return p.Day <= day }),
		Adjustments: keep(a.Adjustments, func(adjustment *Adjustment) bool { return adjustment.Day <= day }),
		Receipts:    keep(a.Receipts, func(r *Receipt) bool { return r.Day <= day }),
	}
	then.Contracts = then.Recounted()
	return then
}

// Recounted gives copies of the contracts, with their running totals counted again from the facts.
func (a *Account) Recounted() []*Contract {
	contracts, byID := make([]*Contract, len(a.Contracts)), make(map[ID]*Contract, len(a.Contracts))
	for n, stored := range a.Contracts {
		c := *stored
		c.OpeningBalance, c.Invoiced, c.Paid, c.WrittenOff = 0, 0, 0, 0
		c.Deposits, c.DepositRefunded, c.DepositApplied = 0, 0, 0
		contracts[n], byID[c.ID] = &c, &c
	}
	for _, i := range a.Invoices {
		byID[i.ContractID].Invoiced = calc.Sum(byID[i.ContractID].Invoiced, i.Total)
	}
	for _, p := range a.Payments {
		byID[p.ContractID].CountPayment(p)
	}
	for _, adjustment := range a.Adjustments {
		byID[adjustment.ContractID].CountAdjustment(adjustment)
	}
	return contracts
}

// CountPayment adds a payment to the contract's running totals.
func (c *Contract) CountPayment(p *Payment) {
	switch {
	case p.Kind == Deposit:
		c.Deposits = calc.Sum(c.Deposits, p.Amount)
	case p.VoidsDeposit():
		c.Deposits = calc.Sum(c.Deposits, p.Amount.Neg())
	case p.Kind == Refund:
		c.Paid, c.DepositRefunded = calc.Sum(c.Paid, p.Amount.Neg()), calc.Sum(c.DepositRefunded, p.OfDeposit)
	default:
		c.Paid, c.DepositRefunded = calc.Sum(c.Paid, p.Amount), calc.Sum(c.DepositRefunded, p.OfDeposit.Neg())
	}
}

// CountAdjustment adds an adjustment to the contract's running totals.
func (c *Contract) CountAdjustment(a *Adjustment) {
	switch a.Kind {
	case OpeningAdjustment:
		c.OpeningBalance, c.Invoiced = calc.Sum(c.OpeningBalance, a.Amount), calc.Sum(c.Invoiced, a.Amount)
	case DepositApplied:
		c.DepositApplied = calc.Sum(c.DepositApplied, a.Amount.Neg())
	case WriteOff:
		c.WrittenOff = calc.Sum(c.WrittenOff, a.Amount.Neg())
	}
}

func keep[T any](items []T, wanted func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(items), func(item T) bool { return !wanted(item) })
}
