package billing

import (
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// Sell invoices goods and services with no rental. Every invoice belongs to a contract, so the sale gets
// one of its own, which has no lines and has ended already.
func (b *Book) Sell(in rental.SaleInput) error {
	if len(in.Fees) == 0 {
		return refusal.Invalid("fees", "There is nothing to sell. Give at least one.")
	}
	if err := refusal.First(rental.CheckName("poNumber", in.PONumber), rental.CheckText("note", in.Note)); err != nil {
		return err
	}
	c, err := b.Create(rental.ContractInput{Kind: rental.Rental, CustomerID: in.CustomerID, Details: rental.ContractDetailsInput{PONumber: &in.PONumber}})
	if err != nil {
		return err
	}
	c.Terms.Sale = true
	c.Status, c.StartsAt, c.EndedAt = rental.Ended, new(b.Now), new(b.Now)
	if err := b.addFees(c, in.Fees, b.Now); err != nil {
		return err
	}
	invoice, err := b.postWaiting(c, rental.ForCharges, in.Note)
	if err != nil || in.Payment == nil {
		return err
	}
	_, err = b.tender(c, invoice, *in.Payment)
	return refusal.Within(err, "payment")
}
