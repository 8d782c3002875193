package billing

import (
	"cmp"

	"meterbook/internal/calc"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

func (b *Book) today() calc.Date { return b.Company.BusinessDay(b.Now) }

// businessDay gives the time of a movement of money, which defaults to now, and the day that it counts on.
// Nothing else in an account can be dated earlier than today.
func (b *Book) businessDay(field string, given *rental.Time) (rental.Time, calc.Date, error) {
	at, err := b.moment(field, given)
	if given == nil || err != nil {
		return at, b.today(), err
	}
	day := at.Date(b.Company.Zone())
	return at, day, b.Company.CheckOpen(field, day)
}

// newReceipt checks what a clerk typed. The receipt does not count until it is added.
func (b *Book) newReceipt(customerID rental.ID, in rental.PaymentInput) (*rental.Receipt, error) {
	at, day, err := b.businessDay("paidAt", in.PaidAt)
	if err != nil {
		return nil, err
	}
	amount, err := b.currency.Amount("amount", in.Amount)
	if err := refusal.First(err, rental.CheckName("method", in.Method), rental.CheckName("reference", in.Reference)); err != nil {
		return nil, err
	}
	if amount == 0 {
		return nil, refusal.Invalid("amount", "No money moved. Give more than 0.")
	}
	if in.Kind == rental.Refund {
		amount = amount.Neg()
	}
	return &rental.Receipt{
		CustomerID: customerID, Kind: cmp.Or(in.Kind, rental.Paid), Amount: amount,
		Method: in.Method, Reference: in.Reference, PaidAt: at, Day: day,
	}, nil
}

func (b *Book) newRefund(customerID rental.ID, amount calc.Amount, method, reference string) (*rental.Receipt, error) {
	in := rental.PaymentInput{Kind: rental.Refund, Amount: amount.Money(b.currency).Decimal(), Method: method, Reference: reference}
	return b.newReceipt(customerID, in)
}

// RecordReceipt takes money from a customer, and sets it against invoices on any of their contracts.
func (b *Book) RecordReceipt(in rental.ReceiptInput) (*rental.AccountChange, error) {
	if _, err := b.needAccount("customerId", in.CustomerID); err != nil {
		return nil, err
	}
	r, err := b.newReceipt(in.CustomerID, rental.PaymentInput{Amount: in.Amount, Method: in.Method, Reference: in.Reference, PaidAt: in.PaidAt})
	if err != nil {
		return nil, err
	}
	b.addReceipt(r)
	if err := b.allocateReceipt(r, in.Allocations, r.Day); err != nil {
		return nil, err
	}
	return b.AccountChange(in.CustomerID, r), nil
}

// allocateReceipt sets what is on account of a receipt against debts, from a day on.
func (b *Book) allocateReceipt(r *rental.Receipt, choices []rental.AllocationInput, from calc.Date) error {
	account := b.account(r.CustomerID)
	shares, err := b.allocate(account, account.Unapplied()[r.ID], choices)
	if err := refusal.First(err, b.needContracts(shares)); err != nil {
		return err
	}
	for _, p := range shares {
		p.Day = max(p.Day, from)
		b.addShare(r, p)
	}
	if left := calc.Sum(r.Amount, sumOfPayments(shares).Neg()); left > 0 {
		b.accountEvent(r, "Payment of "+b.money(left)+" on account")
	}
	return nil
}

// accountEvent tells the feed of money that touches no contract.
func (b *Book) accountEvent(r *rental.Receipt, summary string) {
	b.event(rental.Event{Kind: rental.PaymentRecorded, At: r.PaidAt, Summary: summary + ", customer " + b.Customers[r.CustomerID].Number})
}

var paymentWords = map[rental.PaymentKind]string{rental.Deposit: "Deposit", rental.Paid: "Payment", rental.Refund: "Refund"}

// addReceipt makes a receipt count, with the shares that contracts have of it.
func (b *Book) addReceipt(r *rental.Receipt, shares ...*rental.Payment) {
	r.ID, r.RecordedAt, r.RecordedBy = b.nextID(), b.Now, b.Actor.Name
	b.New.Receipts = append(b.New.Receipts, r)
	for _, p := range shares {
		b.addShare(r, p)
		r.Deposit = calc.Sum(r.Deposit, p.DepositChange())
		c, day := b.Contracts[p.ContractID], r.Day
		if c.EndedAt != nil { // until then the deposit was held
			day = max(day, c.EndedAt.Date(b.Company.Zone()))
		}
		b.applyDepositOn(c, day, &r.ID)
	}
}

// addShare gives a contract part of a receipt. It counts from the receipt's day, unless the share has a later one.
func (b *Book) addShare(r *rental.Receipt, p *rental.Payment) {
	p.ReceiptID, p.Method, p.Reference = &r.ID, r.Method, r.Reference
	p.PaidAt, p.Day = r.PaidAt, max(p.Day, r.Day)
	b.addPayment(p, paymentWords[p.Kind]+" of "+b.money(p.Amount))
}
