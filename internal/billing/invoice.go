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
	// Line by line with its rent or base charge first, then pools, then fees.
	rank := map[rental.ChargeKind]int{rental.MeterCharge: 1, rental.FeeCharge: 2}
	slices.SortFunc(charges, func(x, y *rental.Charge) int {
		return cmp.Or(cmp.Compare(or(x.LineID, math.MaxInt64), or(y.LineID, math.MaxInt64)), rank[x.Kind]-rank[y.Kind],
			cmp.Compare(or(x.SubjectID, 0), or(y.SubjectID, 0)), cmp.Compare(x.ID, y.ID))
	})
	var lines []*rental.InvoiceLine
	for _, charge := range charges {
		own, err := b.invoiceLines(c, charge)
		if err != nil {
			return nil, err
		}
		lines = append(lines, own...)
	}
	taxable := make([]calc.Taxable, len(lines))
	for i, l := range lines {
		taxable[i] = calc.Taxable{Amount: l.Amount, Percent: l.TaxPercent}
	}
	for i, tax := range calc.Tax(taxable) {
		lines[i].Tax = tax
	}

	invoice := b.issue(c, reason, note, charges, lines)
	label := invoiceLabel(invoice)
	for _, charge := range charges {
		charge.InvoiceID = &invoice.ID
		switch charge.Kind {
		case rental.MeterCharge:
			m := b.ContractMeters[*charge.SubjectID]
			m.Carried.Carry = m.Carried.Invoiced(label)
		case rental.RentCharge:
			l := b.Lines[*charge.SubjectID]
			l.RentPriors = calc.Invoiced(l.RentPriors, label)
		}
	}
	b.invoiceEvent(rental.InvoicePosted, invoice, "")
	return invoice, nil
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

// invoiceLines leaves out the lines that say nothing, but gives every charge at least one.
func (b *Book) invoiceLines(c *rental.Contract, charge *rental.Charge) ([]*rental.InvoiceLine, error) {
	shown := filter(charge.Lines(), func(l calc.ChargeLine) bool {
		return l.Amount.Sign() != 0 || l.Quantity != nil && !l.Quantity.IsZero()
	})
	if len(shown) == 0 {
		shown = []calc.ChargeLine{{Kind: calc.LineUsage, Category: calc.RevenueOverage, Description: "Nothing to charge"}}
		if m := charge.Result.Meter; m != nil && m.Included.Sign() > 0 {
			shown[0].Description = "Within the allowance"
		}
	}
	tax, err := b.Company.Tax("", charge.TaxCode)
	if err != nil {
		return nil, err
	}
	lines := make([]*rental.InvoiceLine, len(shown))
	for i, l := range shown {
		amount, err := l.Amount.Amount()
		if err != nil {
			return nil, err
		}
		lines[i] = &rental.InvoiceLine{
			ChargeID: charge.ID, Kind: l.Kind, Category: l.Category, Tier: l.Tier, Description: charge.Description, Detail: l.Description,
			Quantity: l.Quantity, Rate: l.Rate, Amount: amount, SalesAccount: charge.SalesAccount, ClassID: charge.ClassID, EquipmentID: charge.EquipmentID,
		}
		if tax != nil && !b.Customers[c.CustomerID].TaxExempt {
			lines[i].TaxCode, lines[i].TaxPercent = &tax.Code, tax.Percent
		}
	}
	return lines, nil
}

// issue gives finished lines their number, dates and totals.
func (b *Book) issue(c *rental.Contract, reason rental.InvoiceReason, note string, charges []*rental.Charge, lines []*rental.InvoiceLine) *rental.Invoice {
	b.Counters.LastInvoice++
	customer, today := b.Customers[c.CustomerID], b.Now.Date(b.Company.Zone())
	i := &rental.Invoice{
		ID: b.Counters.LastInvoice, Kind: rental.Bill, Reason: reason, ContractID: c.ID, CustomerID: c.CustomerID, CompanyVersion: b.Company.Version,
		BillToName: customer.Name, BillToAddress: customer.Address, SiteAddress: c.SiteAddress, PONumber: c.PONumber, Note: note,
		IssuedOn: today, DueOn: today.AddDays(c.Terms.PaymentTermsDays), PeriodStart: math.MaxInt64, PostedAt: b.Now, PostedBy: b.Actor.Name,
		Lines: lines, Charges: charges,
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
