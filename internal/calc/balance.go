package calc

// Account is the money side of one contract.
type Account struct {
	// Invoiced is invoices less credit notes. Paid is payments less refunds, those of deposits included.
	Invoiced, Paid, WrittenOff Amount
	// Deposits are all that were taken. What is neither refunded nor applied to the balance is held as security.
	Deposits, DepositRefunded, DepositApplied Amount
}

// Received is all the customer's money that has not been refunded.
func (a Account) Received() Amount { return a.Paid + a.Deposits }

// BalanceDue is negative when the customer is owed a refund.
func (a Account) BalanceDue() Amount {
	return a.Invoiced - a.WrittenOff - a.Received() + a.DepositHeld()
}

// Receivable is an invoice or credit note with what was aimed at it.
type Receivable struct {
	Total Amount
	// Applied is the payments made for this invoice plus the credit notes and write-offs that name it.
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

// Offset sets the negative amounts of a list against the positive ones, each from the first on, and gives what is left of each.
func Offset(amounts []Amount) []Amount {
	var above, below Amount
	for _, a := range amounts {
		above, below = above+max(a, 0), below+max(-a, 0)
	}
	left := make([]Amount, len(amounts))
	for i, a := range amounts {
		if a > 0 {
			used := min(a, below)
			left[i], below = a-used, below-used
		} else {
			covered := min(-a, above)
			left[i], above = a+covered, above-covered
		}
	}
	return left
}
