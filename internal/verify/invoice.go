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
		ordinary := f.checkCreditLines(i)
		f.tax(ordinary, company)
		f.taxParts(ordinary)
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
	type bookedLine struct {
		calc.ChargeLine
		account string
	}
	var own []bookedLine
	accounts := c.SalesAccounts()
	for i, l := range c.Lines() {
		if l.Amount.Sign() != 0 || !noQuantity(l.Quantity) {
			own = append(own, bookedLine{l, accounts[i]})
		}
	}
	split := c.PeriodAmount() < 0 && len(shown) > len(own)
	if split {
		shown = unsplit(shown, len(shown)-len(own))
	}
	return len(lines) > 0 && slices.EqualFunc(shown, own, func(l *rental.InvoiceLine, o bookedLine) bool {
		sameFigures := sameNumber(l.Quantity, o.Quantity) && sameNumber(l.Rate, o.Rate) || split && l.Quantity == nil
		return l.Amount == lineAmount(o.ChargeLine) && sameFigures &&
			l.Kind == o.Kind && l.Category == o.Category && same(l.Tier, o.Tier) && l.SalesAccount == o.account
	})
}

// unsplit joins the parts of a credit line that went back at several rates of tax. They are that many lines too many.
func unsplit(lines []*rental.InvoiceLine, extra int) (joined []*rental.InvoiceLine) {
	for _, l := range lines {
		last := len(joined) - 1
		if extra > 0 && last >= 0 && joined[last].Detail == l.Detail && !joined[last].TaxRate().Equal(l.TaxRate()) {
			joined[last].Amount = calc.Sum(joined[last].Amount, l.Amount)
			extra--
		} else {
			joined = append(joined, new(*l))
		}
	}
	return joined
}

func sameNumber(a, b *decimal.Decimal) bool { return a == b || a != nil && b != nil && a.Equal(*b) }

// mirrors checks that a credit note gives back exactly what a charge was invoiced at.
func (f *families) mirrors(note *rental.Invoice, c *rental.Charge, lines []*rental.InvoiceLine) {
	var original []*rental.InvoiceLine
	onOriginal := same(c.InvoiceID, note.OriginalID) || c.Inputs.Credit != nil // a credit goes with the charge that it is of
	if c.InvoiceID != nil && onOriginal && f.Book.Invoices[*c.InvoiceID] != nil {
		original = linesByCharge(f.Book.Invoices[*c.InvoiceID])[c.ID]
	}
	if len(original) == 0 || !slices.EqualFunc(lines, original, func(l, o *rental.InvoiceLine) bool {
		quantity := o.Quantity
		if quantity != nil {
			quantity = new(quantity.Neg())
		}
		return l.Amount == o.Amount.Neg() && l.Tax == o.Tax.Neg() && sameNumber(l.Quantity, quantity) && sameNumber(l.Rate, o.Rate) &&
			l.TaxRate().Equal(o.TaxRate()) && slices.Equal(l.TaxParts.Amounts(), o.TaxParts.Neg().Amounts()) &&
			l.Category == o.Category && l.SalesAccount == o.SalesAccount
	}) {
		f.found(rental.Damage, "invoice "+note.Number, "its lines for charge %s do not mirror those that it reverses", c.ID)
	}
}

// tax takes the rates from the settings that the invoice was issued under, or from the invoices that first billed the time.
func (f *families) tax(i *rental.Invoice, company *rental.Company) {
	name := "invoice " + i.Number
	taxable := make([]calc.Taxable, len(i.Lines))
	for n, l := range i.Lines {
		taxable[n] = calc.Taxable{Amount: l.Amount, Percent: l.TaxPercent}
		c := f.Book.Charges[l.ChargeID]
		if c == nil {
			return // that is reported already
		}
		if f.keepsEarlierRate(l, c) {
			continue
		}
		var percent decimal.Decimal
		if code, _ := company.Tax("", l.TaxCode); code != nil {
			percent = code.Percent
			if l.TaxPercent.Equal(percent) && !l.TaxRate().Equal(code.Rate()) {
				f.found(rental.Damage, name, "line %d does not have the components that %s had", l.Position, code.Code)
			}
		}
		if l.TaxCode != nil && !same(l.TaxCode, c.TaxCode) {
			f.found(rental.Damage, name, "line %d has the tax code %s, but its charge has %s", l.Position, *l.TaxCode, show(c.TaxCode))
		}
		if !l.TaxPercent.Equal(percent) {
			f.found(rental.Damage, name, "line %d is taxed at %s%%, but the rate was %s%%", l.Position, l.TaxPercent, percent)
		}
	}
	stored := make([]calc.Amount, len(i.Lines))
	for n, l := range i.Lines {
		stored[n] = l.Tax
	}
	// The first rules did not hold a refund to the tax that was charged.
	if verdict(i.Charges...) == rental.OtherRules && slices.Equal(stored, calc.Tax(taxable)) {
		return
	}
	for n, tax := range f.Book.TaxShares(i.ContractID, i.ID, i.Lines) {
		if l := i.Lines[n]; l.Tax != tax {
			f.found(rental.Damage, name, "line %d has %s of tax, but its share is %s", l.Position, f.money(l.Tax), f.money(tax))
		}
	}
}

func (f *families) taxParts(i *rental.Invoice) {
	if slices.ContainsFunc(i.Lines, func(l *rental.InvoiceLine) bool { return f.Book.Charges[l.ChargeID] == nil }) {
		return // that is reported already
	}
	for n, parts := range f.Book.TaxParts(i.ContractID, i.ID, i.Lines) {
		if l := i.Lines[n]; !slices.Equal(l.TaxParts.Amounts(), parts) {
			f.found(rental.Damage, "invoice "+i.Number, "the components of line %d do not have their shares of its tax", l.Position)
		}
	}
}

// keepsEarlierRate reports whether a line credits or replaces billed time, at a rate that invoiced its line or meter before.
func (f *families) keepsEarlierRate(l *rental.InvoiceLine, c *rental.Charge) bool {
	if c.SubjectID == nil || c.PeriodAmount() >= 0 && c.Inputs.TaxRate == nil && c.Inputs.Restatement == nil {
		return false
	}
	return slices.ContainsFunc(f.Invoices, func(earlier *rental.Invoice) bool {
		return earlier.ID < l.InvoiceID && earlier.ContractID == c.ContractID && slices.ContainsFunc(earlier.Lines, func(o *rental.InvoiceLine) bool {
			other := f.Book.Charges[o.ChargeID]
			return other != nil && same(other.SubjectID, c.SubjectID) && o.TaxRate().Equal(l.TaxRate())
		})
	})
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
