package reportrow

import (
	"meterbook/internal/calc"
	"meterbook/internal/rental"
)

// ReceiptRow is a receipt with its customer's name.
type ReceiptRow struct {
	rental.Receipt
	CustomerNumber, CustomerName string
}

// ReceiptTotal is the money of one method.
type ReceiptTotal struct {
	Method string
	// In is net of voids. Out is negative, and net of voids too.
	In, Out calc.Amount
}

// Net is what the business has more than before.
func (t ReceiptTotal) Net() calc.Amount { return calc.Sum(t.In, t.Out) }

// HeldDeposit is what one contract holds as security.
type HeldDeposit struct {
	Mark
	ContractRef
	// TakenOn is the day of its first deposit.
	TakenOn calc.Date
	Held    calc.Amount
}

// DepositsReport is a page of the deposits held on one day.
type DepositsReport struct {
	Nodes    []*HeldDeposit
	PageInfo rental.PageInfo
	// Total is that of all pages.
	Total calc.Amount
}
