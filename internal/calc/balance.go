package calc

// Account is the money side of one contract.
type Account struct {
	// Invoiced is invoices less credit notes. Paid is payments less refunds.
	Invoiced, Paid, Deposits Amount
	// Ended releases the deposits. Until then they are security, not payment.
	Ended bool
}

// DepositHeld is what is still kept as security. A refund beyond the payments comes out of it.
func (a Account) DepositHeld() Amount {
	if a.Ended {
		return 0
	}
	return max(a.Deposits+min(a.Paid, 0), 0)
}

// Received is all the customer's money that has not been refunded.
func (a Account) Received() Amount { return a.Paid + a.Deposits }

// BalanceDue is negative when the customer is owed a refund.
func (a Account) BalanceDue() Amount { return a.Invoiced - a.Received() + a.DepositHeld() }

// Receivable is an invoice or credit note with what was aimed at it.
type Receivable struct {
	Total Amount
	// Applied is the payments made for this invoice plus the credit notes that reverse it.
	Applied Amount
}

// Allocate gives what is still open of each invoice, oldest first. Money that was aimed at no
// invoice pays the oldest. Opening is what the contract owed before its first invoice here.
func (a Account) Allocate(opening Amount, invoices []Receivable) []Amount {
	open := make([]Amount, len(invoices))
	for i, r := range invoices {
		open[i] = max(min(r.Total-r.Applied, r.Total), 0)
	}
	spare := max(opening, 0) + Sum(open...) - a.BalanceDue()
	spare -= min(max(opening, 0), max(spare, 0))
	for i := range open {
		paid := min(open[i], max(spare, 0))
		open[i], spare = open[i]-paid, spare-paid
	}
	// A refund of money that had paid an invoice opens it again, latest first.
	for i := len(open) - 1; i >= 0 && spare < 0; i-- {
		reopened := min(max(invoices[i].Total, 0)-open[i], -spare)
		open[i], spare = open[i]+reopened, spare+reopened
	}
	return open
}
