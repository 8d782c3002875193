package billing

import (
	"meterbook/internal/calc"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// RefundDeposit hands back a deposit that is held, or that the contract's end did not need.
func (b *Book) RefundDeposit(in rental.DepositRefundInput) (*rental.AccountChange, error) {
	c, err := b.Contract(in.ContractID)
	if err != nil {
		return nil, err
	}
	if _, err := b.needAccount("contractId", c.CustomerID); err != nil {
		return nil, err
	}
	left := calc.Sum(c.Deposit().Held, c.Deposit().RefundDue)
	if left == 0 {
		return nil, refusal.New(refusal.WrongStatus, "contractId", "Contract %s has no deposit to hand back. Look at it again.", c.Number)
	}
	amount, err := b.amountUpTo("amount", in.Amount, left, "Only %s of the deposit is left. Refund that or less.")
	if err != nil {
		return nil, err
	}
	r, err := b.newRefund(c.CustomerID, amount, in.Method, in.Reference)
	if err != nil {
		return nil, err
	}
	b.addReceipt(r, &rental.Payment{ContractID: c.ID, Kind: rental.Refund, Amount: amount, OfDeposit: amount})
	return b.AccountChange(c.CustomerID, r), nil
}

// applyDeposit sets a contract's deposit against its balance if it has ended, and holds it again if it has not.
// Call it whenever a contract ends or starts again.
func (b *Book) applyDeposit(c *rental.Contract) { b.applyDepositOn(c, b.today(), nil) }

// applyDepositOn is applyDeposit after a receipt has changed the deposit.
func (b *Book) applyDepositOn(c *rental.Contract, day calc.Date, receiptID *rental.ID) {
	if change := c.Account().DepositToApply(c.Over()); change != 0 {
		b.adjust(c, &rental.Adjustment{Kind: rental.DepositApplied, Amount: change.Neg(), Day: day, ReceiptID: receiptID})
	}
}

// adjust makes an adjustment count on a contract.
func (b *Book) adjust(c *rental.Contract, a *rental.Adjustment) {
	a.ID, a.CustomerID, a.ContractID = b.nextID(), c.CustomerID, c.ID
	a.RecordedAt, a.RecordedBy = b.Now, b.Actor.Name
	c.CountAdjustment(a)
	b.New.Adjustments = append(b.New.Adjustments, a)
}
