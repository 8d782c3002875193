package rental

import "meterbook/internal/calc"

// ReceiptDocument is all that is printed on a receipt for money taken or paid back.
type ReceiptDocument struct {
	Company  *Company
	Paper    PaperSize
	Customer *Customer
	// Number is what the customer quotes to have the money found again.
	Number string
	// Amount is above 0. Refund says that it was paid back, and Void that it has since been taken off the account.
	Amount       calc.Amount
	Refund, Void bool
	// Method and Reference are as they were keyed, such as "Card" and its slip's number.
	Method, Reference string
	PaidAt            Time
	RecordedBy        string
	// Parts add up to the amount, and say what it was for.
	Parts []ReceiptPart
	// Note stands under them. It may be empty.
	Note string
}

// ReceiptPart is some of a receipt's money, such as what paid one invoice.
type ReceiptPart struct {
	Description string
	Amount      calc.Amount
}
