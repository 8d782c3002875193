package billing

import "meterbook/internal/refusal"

// CheckClosingDate refuses a book that has dated anything into a closed day. Actions check the dates that they are
// given, and name the field. This is for saving, so that no action can forget.
func (b *Book) CheckClosingDate() (err error) {
	for _, invoice := range b.New.Invoices {
		err = refusal.First(err, b.Company.CheckOpen("", invoice.IssuedOn))
	}
	for _, receipt := range b.New.Receipts {
		err = refusal.First(err, b.Company.CheckOpen("", receipt.Day))
	}
	for _, payment := range b.New.Payments {
		err = refusal.First(err, b.Company.CheckOpen("", payment.Day))
	}
	for _, adjustment := range b.New.Adjustments {
		err = refusal.First(err, b.Company.CheckOpen("", adjustment.Day))
	}
	return err
}
