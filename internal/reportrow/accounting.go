package reportrow

import (
	"meterbook/internal/calc"
	"meterbook/internal/rental"
)

// AccountingEntryKind is the kind of fact that an entry books.
type AccountingEntryKind string

// The kinds of entry. DayEntry sums all of a day's.
const (
	InvoiceEntry        AccountingEntryKind = "INVOICE"
	CreditNoteEntry     AccountingEntryKind = "CREDIT_NOTE"
	PaymentEntry        AccountingEntryKind = "PAYMENT"
	DepositEntry        AccountingEntryKind = "DEPOSIT"
	RefundEntry         AccountingEntryKind = "REFUND"
	VoidEntry           AccountingEntryKind = "VOID"
	MoveEntry           AccountingEntryKind = "MOVE"
	DepositAppliedEntry AccountingEntryKind = "DEPOSIT_APPLIED"
	WriteOffEntry       AccountingEntryKind = "WRITE_OFF"
	OpeningBalanceEntry AccountingEntryKind = "OPENING_BALANCE"
	DayEntry            AccountingEntryKind = "DAY"
)

// AccountingEntry is one fact as a double entry. Its lines add up to 0.
type AccountingEntry struct {
	Mark
	Day  calc.Date
	Kind AccountingEntryKind
	// Reference is an invoice's number, or R or A and the id of a receipt or an adjustment.
	Reference   string
	Description string
	// CustomerNumber and CustomerName are as they stood when the day was closed, or else as they are now.
	CustomerID                   rental.ID
	CustomerNumber, CustomerName string
	// A receipt has no contract, and only an invoice's entry has an InvoiceID.
	ContractID, InvoiceID *rental.ID
	ContractNumber        string
	// Lines has one for each account, and none of 0.
	Lines []*AccountingLine
}

// AccountingLine is an amount on one account.
type AccountingLine struct {
	Account string
	// Amount is positive for a debit.
	Amount calc.Amount
	// Receivable marks what a customer owes, whatever its account is called.
	Receivable bool
}

// Debit is nil on a credit.
func (l *AccountingLine) Debit() *calc.Amount {
	if l.Amount <= 0 {
		return nil
	}
	return &l.Amount
}

// Credit is nil on a debit.
func (l *AccountingLine) Credit() *calc.Amount {
	if l.Amount >= 0 {
		return nil
	}
	return new(l.Amount.Neg())
}

// AccountingEntryConnection is a page of the journal.
type AccountingEntryConnection struct {
	Nodes    []*AccountingEntry
	PageInfo rental.PageInfo
}

// TrialBalance is what some days of the journal come to on each account.
type TrialBalance struct {
	// Lines are in the order of their accounts.
	Lines []*AccountingLine
	// Debits and Credits add the lines up, and are equal.
	Debits, Credits calc.Amount
	Entries         int
}

// JournalCustomer is how the journal names a customer.
type JournalCustomer struct {
	ID           rental.ID
	Number, Name string
}

// Chart lists everything that needs an account.
type Chart struct {
	Accounts []*ChartAccount
	// XeroTaxRate is the one that is set, or else the usual one for the currency.
	XeroTaxRate string
}

// ChartAccount is one use, with the account that it is booked to and the one that it would be if none were set.
type ChartAccount struct {
	rental.AccountUse
	Account, DefaultAccount string
}
