package billing

import (
	"meterbook/internal/calc"
	"meterbook/internal/rental"
)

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
