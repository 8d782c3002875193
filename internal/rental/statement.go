package rental

import (
	"cmp"
	"slices"

	"meterbook/internal/calc"
)

// Statement is a customer's account over some days.
type Statement struct {
	CustomerID ID
	// From is nil where it starts with the account. To is its last day.
	From *calc.Date
	To   calc.Date
	// OpeningBalance and the Lines add up to ClosingBalance.
	OpeningBalance calc.Amount
	Lines          []*StatementLine
	ClosingBalance calc.Amount
	// OpenItems, their Ageing and DepositsHeld are as at the end of the last day. Deposits held are not in the balance.
	OpenItems    []*OpenItem
	Ageing       calc.AgedBalance
	DepositsHeld calc.Amount
}

// StatementLine is one change to what a customer owes.
type StatementLine struct {
	Day calc.Date
	// Description says what it is, such as "Invoice" or "Payment voided".
	Description string
	// Reference is a document's number, a receipt's method and reference, or a reason.
	Reference string
	// ContractID, InvoiceID and ReceiptID are set where it has one.
	ContractID, InvoiceID, ReceiptID *ID
	// ContractNumber and PONumber may be empty.
	ContractNumber, PONumber string
	// Amount is negative where it lowers the balance. Balance is what is owed after it.
	Amount, Balance calc.Amount

	// at orders the lines of a day.
	at Time
}

// Statement gives the account from one day to another.
func (a *Account) Statement(customerID ID, from *calc.Date, to calc.Date) *Statement {
	then := a.AsOf(to)
	s := &Statement{CustomerID: customerID, From: from, To: to, OpenItems: then.OpenItems()}
	s.Ageing = AgeingOf(s.OpenItems, to)
	s.DepositsHeld = calc.SumOf(then.Contracts, (*Contract).DepositHeld)
	for _, line := range then.statementLines() {
		s.ClosingBalance = calc.Sum(s.ClosingBalance, line.Amount)
		line.Balance = s.ClosingBalance
		if from != nil && line.Day < *from {
			s.OpeningBalance = line.Balance
		} else {
			s.Lines = append(s.Lines, line)
		}
	}
	return s
}

// Empty reports whether there is nothing to tell the customer.
func (s *Statement) Empty() bool { return len(s.Lines)+len(s.OpenItems) == 0 && s.DepositsHeld == 0 }

// AgeingOf sorts open items by how long they are overdue on a day.
func AgeingOf(items []*OpenItem, day calc.Date) (aged calc.AgedBalance) {
	for _, item := range items {
		aged.Add(item.Amount, item.DueOn, day)
	}
	return aged
}

// statementLines lists every change, in order.
func (a *Account) statementLines() (lines []*StatementLine) {
	for _, i := range a.Invoices {
		lines = append(lines, i.statementLine())
	}
	receipts := map[ID]*Receipt{}
	for _, r := range a.Receipts {
		receipts[r.ID] = r
	}
	for _, adjustment := range a.Adjustments {
		lines = append(lines, adjustment.statementLine(receipts))
	}
	for _, r := range a.Receipts {
		if amount := calc.Sum(r.Deposit, r.Amount.Neg()); amount != 0 {
			lines = append(lines, &StatementLine{
				Day: r.Day, Description: r.Description(), Reference: r.MethodAndReference(), ReceiptID: &r.ID, Amount: amount, at: r.RecordedAt,
			})
		}
	}
	numbers := map[ID]string{}
	for _, c := range a.Contracts {
		numbers[c.ID] = c.Number
	}
	for _, line := range lines {
		if line.ContractID != nil {
			line.ContractNumber = numbers[*line.ContractID]
		}
	}
	slices.SortStableFunc(lines, func(x, y *StatementLine) int { return cmp.Or(cmp.Compare(x.Day, y.Day), cmp.Compare(x.at, y.at)) })
	return lines
}

func (i *Invoice) statementLine() *StatementLine {
	line := &StatementLine{
		Day: i.IssuedOn, Description: "Invoice", Reference: i.Number, PONumber: i.PONumber,
		ContractID: &i.ContractID, InvoiceID: &i.ID, Amount: i.Total, at: i.PostedAt,
	}
	if i.Kind == CreditNote {
		line.Description = "Credit note"
	}
	return line
}

func (a *Adjustment) statementLine(receipts map[ID]*Receipt) *StatementLine {
	line := &StatementLine{
		Day: a.Day, Reference: a.Reason, ContractID: &a.ContractID, InvoiceID: a.InvoiceID, ReceiptID: a.ReceiptID, Amount: a.Amount, at: a.RecordedAt,
	}
	switch {
	case a.Kind == OpeningAdjustment:
		line.Description = "Balance moved in"
	case a.Kind == WriteOff && a.Amount < 0:
		line.Description = "Written off"
	case a.Kind == WriteOff:
		line.Description = "Write-off taken back"
	case a.ReceiptID != nil:
		line.Description, line.Reference = receipts[*a.ReceiptID].Description(), receipts[*a.ReceiptID].MethodAndReference()
	case a.Amount < 0:
		line.Description = "Deposit applied"
	default:
		line.Description = "Deposit held again"
	}
	return line
}

// StatementDocument is all that is printed on a statement.
type StatementDocument struct {
	*Statement
	Customer *Customer
}
