package billing

import (
	"cmp"
	"slices"

	"meterbook/internal/calc"
	"meterbook/internal/rental"
)

// givesBack reports whether a charge returns money that earlier invoices billed, and so needs their rates of tax.
func givesBack(c *rental.Charge) bool {
	return c.SubjectID != nil && (c.PeriodAmount() < 0 || c.Inputs.Restatement != nil)
}

// taxRate gives the rate for a charge's own period: the one that it keeps, or else today's.
func (b *Book) taxRate(c *rental.Contract, charge *rental.Charge) (calc.TaxRate, error) {
	if kept := charge.Inputs.TaxRate; kept != nil {
		return *kept, nil
	}
	tax, err := b.Company.Tax("", charge.TaxCode)
	if tax == nil || b.Customers[c.CustomerID].TaxExempt {
		return calc.TaxRate{}, err
	}
	return tax.Rate(), nil
}

// invoicedBefore lists, oldest first, what the charges before one came to at each rate.
// Posting holds the lines of the invoice that is being made, since some of those may be on it.
func (b *Book) invoicedBefore(charge *rental.Charge, posting []*rental.InvoiceLine) (invoiced []calc.Taxed) {
	for id := charge.PreviousID; id != nil; id = b.Charges[*id].PreviousID {
		c := b.Charges[*id]
		lines := filter(posting, func(l *rental.InvoiceLine) bool { return l.ChargeID == c.ID })
		if c.InvoiceID != nil {
			lines = b.linesOf(c)
		}
		var sums []calc.Taxed
		for _, l := range lines {
			sums = calc.AddTaxed(sums, l.TaxRate(), l.Amount)
		}
		if r := c.Inputs.Restatement; r != nil && len(lines) > 0 {
			for _, billed := range r.Billed {
				sums = calc.AddTaxed(sums, billed.Rate, billed.Amount)
			}
		}
		invoiced = append(sums, invoiced...)
	}
	return invoiced
}

// asItCame taxes a period's lines, which add up to a credit, at the rates that invoiced the money.
// Where that takes several rates, the largest credit among the lines is split between them.
func asItCame(lines []*rental.InvoiceLine, parts []calc.Taxed) []*rental.InvoiceLine {
	for _, l := range lines {
		l.SetTaxRate(parts[0].Rate)
	}
	largest := slices.MinFunc(lines, func(x, y *rental.InvoiceLine) int { return cmp.Compare(x.Amount, y.Amount) })
	at := slices.Index(lines, largest)
	for _, part := range parts[1:] {
		largest.Amount, largest.Quantity, largest.Rate = calc.Sum(largest.Amount, part.Amount.Neg()), nil, nil
		split := *largest
		split.Amount = part.Amount
		split.SetTaxRate(part.Rate)
		at++
		lines = slices.Insert(lines, at, &split)
	}
	return lines
}

// TaxShares gives the tax of each line of a contract's invoice, which is or will be number id.
func (b *Book) TaxShares(contractID, id rental.ID, lines []*rental.InvoiceLine) []calc.Amount {
	taxable := func(l *rental.InvoiceLine) calc.Taxable {
		return calc.Taxable{Amount: l.Amount, Percent: l.TaxPercent, Subject: int64(or(b.Charges[l.ChargeID].SubjectID, 0))}
	}
	account := calc.TaxAccount{}
	for _, l := range b.linesGivenBack(contractID, id, lines) {
		account.Add(taxable(l), l.Tax)
	}
	own := make([]calc.Taxable, len(lines))
	for i, l := range lines {
		own[i] = taxable(l)
	}
	return account.TaxAfter(own)
}
