package verify

import (
	"fmt"
	"slices"

	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
	"meterbook/internal/rental"
)

func (f *families) invoice(i *rental.Invoice) error {
	company, err := f.company(i.CompanyVersion)
	if err != nil {
		return err
	}
	name, lines := "invoice "+i.Number, linesByCharge(i)
	if len(i.Charges) == 0 || len(lines) != len(i.Charges) {
		f.found(rental.Damage, name, "it has lines for %d charges, but %d are said to be on it", len(lines), len(i.Charges))
	}
	for _, c := range i.Charges {
		if i.Reason == rental.ForReversal {
			f.mirrors(i, c, lines[c.ID])
		} else if !shows(lines[c.ID], c) {
			f.found(rental.Damage, name, "its lines for charge %s differ from that charge's calculation", c.ID)
		}
	}
	if i.Reason != rental.ForReversal {
		f.tax(i, company)
	}
	f.heading(i, company)
	return nil
}

func linesByCharge(i *rental.Invoice) map[rental.ID][]*rental.InvoiceLine {
	lines := make(map[rental.ID][]*rental.InvoiceLine, len(i.Charges))
	for _, l := range i.Lines {
		lines[l.ChargeID] = append(lines[l.ChargeID], l)
	}
	return lines
}

// shows reports whether an invoice's lines are a charge's own. Those that say nothing may be on either side.
func shows(lines []*rental.InvoiceLine, c *rental.Charge) bool {
	noQuantity := func(q *decimal.Decimal) bool { return q == nil || q.IsZero() }
	shown := slices.DeleteFunc(slices.Clone(lines), func(l *rental.InvoiceLine) bool { return l.Amount == 0 && noQuantity(l.Quantity) })
	own := slices.DeleteFunc(slices.Clone(c.Lines()), func(l calc.ChargeLine) bool { return l.Amount.Sign() == 0 && noQuantity(l.Quantity) })
	return len(lines) > 0 && slices.EqualFunc(shown, own, func(l *rental.InvoiceLine, o calc.ChargeLine) bool {
		return l.Amount == lineAmount(o) && sameNumber(l.Quantity, o.Quantity) && sameNumber(l.Rate, o.Rate) &&
			l.Kind == o.Kind && l.Category == o.Category && same(l.Tier, o.Tier) && l.SalesAccount == c.SalesAccount
	})
}

func sameNumber(a, b *decimal.Decimal) bool { return a == b || a != nil && b != nil && a.Equal(*b) }

// mirrors checks that a credit note gives back exactly what a charge was invoiced at.
func (f *families) mirrors(note *rental.Invoice, c *rental.Charge, lines []*rental.InvoiceLine) {
	var original []*rental.InvoiceLine
	if c.InvoiceID != nil && same(c.InvoiceID, note.OriginalID) && f.invoices[*c.InvoiceID] != nil {
		original = linesByCharge(f.invoices[*c.InvoiceID])[c.ID]
	}
	if len(original) == 0 || !slices.EqualFunc(lines, original, func(l, o *rental.InvoiceLine) bool {
		quantity := o.Quantity
		if quantity != nil {
			quantity = new(quantity.Neg())
		}
		return l.Amount == o.Amount.Neg() && l.Tax == o.Tax.Neg() && sameNumber(l.Quantity, quantity) && sameNumber(l.Rate, o.Rate) &&
			same(l.TaxCode, o.TaxCode) && l.TaxPercent.Equal(o.TaxPercent) && l.Category == o.Category && l.SalesAccount == o.SalesAccount
	}) {
		f.found(rental.Damage, "invoice "+note.Number, "its lines for charge %s do not mirror those that it reverses", c.ID)
	}
}

// tax takes the rates from the settings that the invoice was issued under.
func (f *families) tax(i *rental.Invoice, company *rental.Company) {
	taxable := make([]calc.Taxable, len(i.Lines))
	for n, l := range i.Lines {
		taxable[n].Amount = l.Amount
		if code, _ := company.Tax("", l.TaxCode); code != nil {
			taxable[n].Percent = code.Percent
		}
		if c := f.charges[l.ChargeID]; l.TaxCode != nil && c != nil && !same(l.TaxCode, c.TaxCode) {
			f.found(rental.Damage, "invoice "+i.Number, "line %d has the tax code %s, but its charge has %s", l.Position, *l.TaxCode, show(c.TaxCode))
		}
		if !l.TaxPercent.Equal(taxable[n].Percent) {
			f.found(rental.Damage, "invoice "+i.Number, "line %d is taxed at %s%%, but the rate was %s%%", l.Position, l.TaxPercent, taxable[n].Percent)
		}
	}
	for n, tax := range calc.Tax(taxable) {
		if l := i.Lines[n]; l.Tax != tax {
			f.found(verdict(i.Charges...), "invoice "+i.Number, "line %d has %s of tax, but its share is %s", l.Position, f.money(l.Tax), f.money(tax))
		}
	}
}

// heading checks the totals, and what follows from them.
func (f *families) heading(i *rental.Invoice, company *rental.Company) {
	name := "invoice " + i.Number
	subtotal := calc.SumOf(i.Lines, func(l *rental.InvoiceLine) calc.Amount { return l.Amount })
	tax := calc.SumOf(i.Lines, func(l *rental.InvoiceLine) calc.Amount { return l.Tax })
	total := calc.Sum(subtotal, tax)
	differs := func(what string, stored, counted calc.Amount) {
		if stored != counted {
			f.found(rental.Damage, name, "its %s is %s, but its lines come to %s", what, f.money(stored), f.money(counted))
		}
	}
	differs("subtotal", i.Subtotal, subtotal)
	differs("tax", i.Tax, tax)
	differs("total", i.Total, total)

	kind, prefix := rental.Bill, company.InvoicePrefix
	if total < 0 || total == 0 && i.Reason == rental.ForReversal {
		kind, prefix = rental.CreditNote, company.CreditNotePrefix
	}
	if number := fmt.Sprintf("%s%06d", prefix, int64(i.ID)); i.Number != number || i.Kind != kind {
		f.found(rental.Damage, name, "its place in the sequence and its total make it %s %s", kind, number)
	}
	if i.CustomerID != f.Book.Contracts[i.ContractID].CustomerID {
		f.found(rental.Damage, name, "its customer is not that of %s", f.contractName(i.ContractID))
	}
}
