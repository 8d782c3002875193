package calc

// DepositSummary is what became of a contract's deposits. Taken is the sum of the other four.
type DepositSummary struct {
	// Applied has paid for something. Refunded was handed back.
	Taken, Applied, Refunded Amount
	// Held is still security. RefundDue was not needed when the contract ended, and has yet to be handed back.
	Held, RefundDue Amount
}

// DepositHeld is what is still kept as security.
func (a Account) DepositHeld() Amount { return a.Deposits - a.DepositRefunded - a.DepositApplied }

// Deposit sums up the deposits.
func (a Account) Deposit() DepositSummary {
	due := max(min(a.DepositApplied, -a.BalanceDue()), 0)
	return DepositSummary{Taken: a.Deposits, Applied: a.DepositApplied - due, Refunded: a.DepositRefunded, Held: a.DepositHeld(), RefundDue: due}
}

// DepositToApply is the change that brings the applied deposit up to date. An ended contract holds nothing.
// A running one holds all, but where a deposit bounced after it was handed back, the customer owes that.
func (a Account) DepositToApply(ended bool) Amount {
	target := a.Deposits - a.DepositRefunded
	if !ended {
		target = min(target, 0)
	}
	return target - a.DepositApplied
}

// RefundOfDeposit gives the part of a refund that hands a deposit back, where the clerk has not said.
// A refund returns what the customer has overpaid, then the deposit, and only then money that has paid an invoice.
// One of exactly the deposit is the deposit. One that names an invoice returns payments first.
func (a Account) RefundOfDeposit(refund Amount, namesInvoice bool) Amount {
	deposit := a.Deposit()
	first := max(-a.BalanceDue(), 0)
	switch {
	case deposit.RefundDue > 0:
		return min(refund, deposit.RefundDue)
	case namesInvoice:
		first = max(first, a.Paid+a.DepositRefunded)
	case refund == deposit.Held && refund > first:
		return refund
	}
	return min(max(refund-first, 0), deposit.Held)
}
