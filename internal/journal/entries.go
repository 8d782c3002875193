package journal

import (
	"slices"
	"strings"

	"meterbook/db"
	"meterbook/internal/calc"
	"meterbook/internal/rental"
	"meterbook/internal/reportrow"
)

// A closed month must export the same for ever. The wording and the order of lines here are therefore a stored format.

// accounts is a chart, with the accounts that have been looked up in it so far.
type accounts struct {
	chart    *rental.ChartOfAccounts
	currency calc.Currency
	known    map[rental.AccountUse]string
}

func (j *Journal) accountsOn(day calc.Date) *accounts {
	return &accounts{chart: j.chartOn(day), currency: j.currency, known: map[rental.AccountUse]string{}}
}

func (a *accounts) debit(entry *reportrow.AccountingEntry, use rental.AccountUse, amount calc.Amount) {
	if a.known[use] == "" {
		a.known[use] = a.chart.Account(use, a.currency)
	}
	line := reportrow.AccountingLine{Account: a.known[use], Amount: amount, Receivable: use == receivable}
	entry.Lines = addLine(entry.Lines, line)
}

func (a *accounts) credit(entry *reportrow.AccountingEntry, use rental.AccountUse, amount calc.Amount) {
	a.debit(entry, use, amount.Neg())
}

// addLine keeps one line an account, and none of 0.
func addLine(lines []*reportrow.AccountingLine, more reportrow.AccountingLine) []*reportrow.AccountingLine {
	for i, line := range lines {
		if line.Account != more.Account || line.Receivable != more.Receivable {
			continue
		}
		line.Amount = calc.Sum(line.Amount, more.Amount)
		if line.Amount == 0 {
			return slices.Delete(lines, i, i+1)
		}
		return lines
	}
	if more.Amount == 0 {
		return lines
	}
	return append(lines, new(more))
}

var (
	receivable   = rental.AccountUse{Purpose: rental.ForReceivable}
	depositsHeld = rental.AccountUse{Purpose: rental.ForDepositsHeld}
)

func (j *Journal) invoiceEntries(page db.JournalPage, a *accounts) (entries []*reportrow.AccountingEntry, err error) {
	invoices, err := j.tx.JournalInvoices(page)
	for _, i := range invoices {
		entry := &reportrow.AccountingEntry{
			Mark: reportrow.Mark{SortID: int64(i.ID)}, Kind: reportrow.InvoiceEntry, Reference: i.Number, Description: "Invoice",
			CustomerID: i.CustomerID, ContractID: &i.ContractID, InvoiceID: &i.ID,
		}
		if i.Kind == rental.CreditNote {
			entry.Kind, entry.Description = reportrow.CreditNoteEntry, "Credit note"
		}
		a.debit(entry, receivable, i.Total)
		for _, line := range i.Lines {
			a.credit(entry, salesUse(line), line.Amount)
		}
		for _, line := range i.Lines {
			a.creditTax(entry, line)
		}
		entries = append(entries, entry)
	}
	return entries, err
}

func salesUse(line *rental.InvoiceLine) rental.AccountUse {
	if line.SalesAccount != "" {
		return rental.AccountUse{Purpose: rental.ForSalesAccount, Key: line.SalesAccount}
	}
	return rental.AccountUse{Purpose: rental.ForSales, Key: string(line.Category)}
}

func (a *accounts) creditTax(entry *reportrow.AccountingEntry, line *rental.InvoiceLine) {
	if line.TaxCode == nil {
		return
	}
	use := rental.AccountUse{Purpose: rental.ForTax, Key: *line.TaxCode}
	if len(line.TaxParts) == 0 {
		a.credit(entry, use, line.Tax)
	}
	for _, part := range line.TaxParts {
		use.Component = part.Name
		a.credit(entry, use, part.Tax)
	}
}

var receiptKinds = map[rental.PaymentKind]struct {
	kind reportrow.AccountingEntryKind
	name string
}{
	rental.Paid:    {reportrow.PaymentEntry, "Payment"},
	rental.Deposit: {reportrow.DepositEntry, "Deposit"},
	rental.Refund:  {reportrow.RefundEntry, "Refund"},
}

func (j *Journal) receiptEntries(page db.JournalPage, a *accounts) (entries []*reportrow.AccountingEntry, err error) {
	receipts, err := j.tx.JournalReceipts(page)
	for _, r := range receipts {
		kind, name := receiptKinds[r.Kind].kind, receiptKinds[r.Kind].name
		switch {
		case r.Moved && r.VoidsID != nil:
			kind, name = reportrow.MoveEntry, name+" R"+r.VoidsID.String()+" moved to another customer"
		case r.Moved:
			kind, name = reportrow.MoveEntry, name+" moved from another customer"
		case r.VoidsID != nil:
			kind, name = reportrow.VoidEntry, name+" R"+r.VoidsID.String()+" voided"
		}
		source := rental.AccountUse{Purpose: rental.ForPaymentMethod, Key: r.Method}
		if r.Opening {
			kind, source = reportrow.OpeningBalanceEntry, rental.AccountUse{Purpose: rental.ForOpeningBalances}
		}
		entry := &reportrow.AccountingEntry{
			Mark: reportrow.Mark{SortID: int64(r.ID)}, Kind: kind, Reference: "R" + r.ID.String(),
			Description: listed(name, r.Method, r.Reference, r.Reason), CustomerID: r.CustomerID,
		}
		a.debit(entry, source, r.Amount)
		a.credit(entry, depositsHeld, r.Deposit)
		a.credit(entry, receivable, calc.Sum(r.Amount, r.Deposit.Neg()))
		entries = append(entries, entry)
	}
	return entries, err
}

var adjustmentKinds = map[rental.AdjustmentKind]struct {
	kind    reportrow.AccountingEntryKind
	against rental.AccountPurpose
	// lowers and raises describe it, by what it does to the balance due.
	lowers, raises string
}{
	rental.OpeningAdjustment: {reportrow.OpeningBalanceEntry, rental.ForOpeningBalances, "Opening balance", "Opening balance"},
	rental.DepositApplied:    {reportrow.DepositAppliedEntry, rental.ForDepositsHeld, "Deposit applied", "Deposit no longer applied"},
	rental.WriteOff:          {reportrow.WriteOffEntry, rental.ForBadDebts, "Write-off", "Write-off taken back"},
}

func (j *Journal) adjustmentEntries(page db.JournalPage, a *accounts) (entries []*reportrow.AccountingEntry, err error) {
	adjustments, err := j.tx.JournalAdjustments(page)
	for _, adjustment := range adjustments {
		booked := adjustmentKinds[adjustment.Kind]
		name := booked.lowers
		if adjustment.Amount > 0 {
			name = booked.raises
		}
		entry := &reportrow.AccountingEntry{
			Mark: reportrow.Mark{SortID: int64(adjustment.ID)}, Kind: booked.kind, Reference: "A" + adjustment.ID.String(),
			Description: listed(name, adjustment.Reason), CustomerID: adjustment.CustomerID, ContractID: &adjustment.ContractID,
		}
		a.debit(entry, receivable, adjustment.Amount)
		a.credit(entry, rental.AccountUse{Purpose: booked.against}, adjustment.Amount)
		entries = append(entries, entry)
	}
	return entries, err
}

// listed joins the parts that are not empty, on one line.
func listed(parts ...string) string {
	return oneLine(strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), ", "))
}

func oneLine(text string) string { return strings.Join(strings.Fields(text), " ") }
