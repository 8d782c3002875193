package billing

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"meterbook/internal/calc"
	"meterbook/internal/rental"
)

// postWaiting puts all of a contract's waiting charges on one invoice. With none it gives nil.
func (b *Book) postWaiting(c *rental.Contract, reason rental.InvoiceReason, note string) (*rental.Invoice, error) {
	return b.post(c, reason, note, filter(b.charges[c.ID], (*rental.Charge).Waiting))
}

func (b *Book) post(c *rental.Contract, reason rental.InvoiceReason, note string, charges []*rental.Charge) (*rental.Invoice, error) {
	if len(charges) == 0 {
		return nil, nil
	}
	lines, err := b.taxedLines(c, charges)
	if err != nil {
		return nil, err
	}
	draft := draftInvoice{charges, lines}
	if err := b.takeBackCredits(c, &draft); err != nil {
		return nil, err
	}
	invoice := b.issue(c, reason, note, draft.charges, draft.lines)
	label := invoiceLabel(invoice)
	for _, charge := range draft.charges {
		charge.InvoiceID = &invoice.ID
		b.labelPriors(charge, label)
	}
	for _, charge := range charges {
		if charge.Inputs.Restatement != nil {
			b.renewMark(*charge.SubjectID)
		}
	}
	b.invoiceEvent(rental.InvoicePosted, invoice, "")
	return invoice, nil
}

// taxedLines puts charges in the order of an invoice, and gives that invoice's lines.
func (b *Book) taxedLines(c *rental.Contract, charges []*rental.Charge) (lines []*rental.InvoiceLine, err error) {
	// Line by line with its rent or base charge first, then pools, then fees.
	rank := map[rental.ChargeKind]int{rental.MeterCharge: 1, rental.FeeCharge: 2}
	slices.SortFunc(charges, func(x, y *rental.Charge) int {
		return cmp.Or(cmp.Compare(or(x.LineID, math.MaxInt64), or(y.LineID, math.MaxInt64)), rank[x.Kind]-rank[y.Kind],
			cmp.Compare(or(x.SubjectID, 0), or(y.SubjectID, 0)), cmp.Compare(x.ID, y.ID))
	})
	if slices.ContainsFunc(charges, givesBack) {
		if err := b.needHistory(c.ID); err != nil {
			return nil, err
		}
	}
	for _, charge := range charges {
		own, err := b.invoiceLines(c, charge, lines)
		if err != nil {
			return nil, err
		}
		lines = append(lines, own...)
	}
	for i, tax := range b.TaxShares(c.ID, b.Counters.LastInvoice+1, lines) {
		lines[i].Tax = tax
	}
	b.splitTax(c.ID, lines)
	return lines, nil
}

func invoiceLabel(i *rental.Invoice) string {
	if i.Kind == rental.CreditNote {
		return "Credit note " + i.Number
	}
	return "Invoice " + i.Number
}

func (b *Book) invoiceEvent(kind rental.EventKind, i *rental.Invoice, more string) {
	b.event(rental.Event{Kind: kind, ContractID: &i.ContractID, InvoiceID: &i.ID, Summary: invoiceLabel(i) + " for " + i.Total.Money(b.currency).Grouped() + more})
}

// invoiceLines gives a charge's lines with their rates of tax. It leaves out those that say nothing,
// but gives every charge at least one. Earlier are the lines that the invoice has so far.
func (b *Book) invoiceLines(c *rental.Contract, charge *rental.Charge, earlier []*rental.InvoiceLine) ([]*rental.InvoiceLine, error) {
	rate, err := b.taxRate(c, charge)
	if err != nil {
		return nil, err
	}
	all := charge.Lines()
	own, takenOff := all[:len(all)-len(charge.Result.RestatedLines)], charge.Result.RestatedLines
	accounts := charge.SalesAccounts()
	var lines []*rental.InvoiceLine
	add := func(l calc.ChargeLine, rate calc.TaxRate, account string) {
		amount, _ := l.Amount.Amount() // the charge was refused if it is out of range
		line := &rental.InvoiceLine{
			ChargeID: charge.ID, Kind: l.Kind, Category: l.Category, Tier: l.Tier, Description: charge.Description, Detail: l.Description,
			Quantity: l.Quantity, Rate: l.Rate, Amount: amount, SalesAccount: account, ClassID: charge.ClassID, EquipmentID: charge.EquipmentID,
		}
		line.SetTaxRate(rate)
		lines = append(lines, line)
	}
	for i, l := range own {
		if saysSomething(l) {
			add(l, rate, accounts[i])
		}
	}
	if len(lines) == 0 {
		add(nothingToCharge(charge), rate, charge.SalesAccount)
	}
	if credit := charge.PeriodAmount(); credit < 0 {
		lines = asItCame(lines, calc.GiveBack(credit, b.invoicedBefore(charge, earlier), rate))
	}
	for i, l := range takenOff {
		if saysSomething(l) {
			add(l, charge.Inputs.Restatement.Billed[i].Rate, accounts[len(own)+i])
		}
	}
	return lines, nil
}

func saysSomething(l calc.ChargeLine) bool {
	return l.Amount.Sign() != 0 || l.Quantity != nil && !l.Quantity.IsZero()
}

func nothingToCharge(charge *rental.Charge) calc.ChargeLine {
	line := calc.ChargeLine{Kind: calc.LineUsage, Category: calc.RevenueOverage, Description: "Nothing to charge"}
	if m := charge.Result.Meter; m != nil && m.Included.Sign() > 0 {
		line.Description = "Within the allowance"
	}
	return line
}

// issue gives finished lines their number, dates and totals.
func (b *Book) issue(c *rental.Contract, reason rental.InvoiceReason, note string, charges []*rental.Charge, lines []*rental.InvoiceLine) *rental.Invoice {
	b.Counters.LastInvoice++
	customer, today := b.Customers[c.CustomerID], b.today()
	i := &rental.Invoice{
		ID: b.Counters.LastInvoice, Kind: rental.Bill, Reason: reason, ContractID: c.ID, CustomerID: c.CustomerID, CompanyVersion: b.Company.Version,
		BillToName: customer.Name, BillToAddress: customer.Address, SiteAddress: c.SiteAddress, PONumber: c.PONumber, Note: note,
		IssuedOn: today, DueOn: today.AddDays(c.Terms.PaymentTermsDays), PeriodStart: math.MaxInt64, PostedAt: b.Now, PostedBy: b.Actor.Name,
		Lines: lines, Charges: charges, ExemptionCertificate: customer.PrintedCertificate(),
	}
	for n, l := range lines {
		l.InvoiceID, l.Position = i.ID, n+1
		i.Subtotal, i.Tax = calc.Sum(i.Subtotal, l.Amount), calc.Sum(i.Tax, l.Tax)
	}
	for _, charge := range charges {
		i.PeriodStart, i.PeriodEnd = min(i.PeriodStart, charge.PeriodStart, charge.PeriodEnd), max(i.PeriodEnd, charge.PeriodStart, charge.PeriodEnd)
	}
	i.Total = calc.Sum(i.Subtotal, i.Tax)
	prefix := b.Company.InvoicePrefix
	if i.Total < 0 || i.Total == 0 && reason == rental.ForReversal {
		i.Kind, i.DueOn, prefix = rental.CreditNote, today, b.Company.CreditNotePrefix
	}
	i.Number = fmt.Sprintf("%s%06d", prefix, int64(i.ID))

	c.Invoiced, c.LastInvoiceID = calc.Sum(c.Invoiced, i.Total), &i.ID
	b.Invoices[i.ID], b.New.Invoices = i, append(b.New.Invoices, i)
	return i
}
