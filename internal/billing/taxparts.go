package billing

import (
	"slices"

	"meterbook/internal/calc"
	"meterbook/internal/rental"
)

// splitTax shares the tax of a new invoice's lines among the components of their rates.
func (b *Book) splitTax(contractID rental.ID, lines []*rental.InvoiceLine) {
	for i, amounts := range b.TaxParts(contractID, b.Counters.LastInvoice+1, lines) {
		for n, amount := range amounts {
			lines[i].TaxParts[n].Tax = amount
		}
	}
}

// TaxParts gives each component's share of the tax of each line of a contract's invoice, which is or will be
// number id. It gives nil if no line has components.
func (b *Book) TaxParts(contractID, id rental.ID, lines []*rental.InvoiceLine) (parts [][]calc.Amount) {
	if !slices.ContainsFunc(lines, func(l *rental.InvoiceLine) bool { return len(l.TaxParts) > 0 }) {
		return nil
	}
	own := b.splitLines(lines)
	calc.SplitTax(own, b.splitLines(b.linesGivenBack(contractID, id, lines)))
	for _, l := range own {
		parts = append(parts, l.Parts)
	}
	return parts
}

func (b *Book) splitLines(lines []*rental.InvoiceLine) []*calc.SplitLine {
	split := make([]*calc.SplitLine, len(lines))
	for i, l := range lines {
		subject := or(b.Charges[l.ChargeID].SubjectID, 0)
		split[i] = &calc.SplitLine{Subject: int64(subject), Rate: l.TaxRate(), Amount: l.Amount, Tax: l.Tax, Parts: l.TaxParts.Amounts()}
	}
	return split
}

// linesGivenBack gives the lines of a contract's invoices before number id, if some lines return money that those billed.
func (b *Book) linesGivenBack(contractID, id rental.ID, lines []*rental.InvoiceLine) (earlier []*rental.InvoiceLine) {
	if !slices.ContainsFunc(lines, func(l *rental.InvoiceLine) bool { return givesBack(b.Charges[l.ChargeID]) }) {
		return nil
	}
	for _, invoice := range b.Invoices {
		if invoice.ContractID == contractID && invoice.ID < id {
			earlier = append(earlier, invoice.Lines...)
		}
	}
	return earlier
}
