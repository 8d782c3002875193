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
	subject, earlier := subjectOfCharge, b.linesGivenBack(contractID, id, lines)
	if b.Charges[lines[0].ChargeID].Inputs.Credit != nil { // credits are split apart from an invoice's other lines
		subject, earlier = b.creditedCharge, b.linesBefore(contractID, id)
	}
	own := b.splitLines(lines, subject)
	calc.SplitTax(own, b.splitLines(earlier, subject))
	for _, l := range own {
		parts = append(parts, l.Parts)
	}
	return parts
}

func subjectOfCharge(c *rental.Charge) rental.ID { return or(c.SubjectID, 0) }

// creditedCharge gives the charge that a credit, or its taking back, belongs to. Any other charge is its own.
func (b *Book) creditedCharge(c *rental.Charge) rental.ID {
	for c.Inputs.Credit != nil {
		c = b.Charges[c.Inputs.Credit.OfID]
	}
	return c.ID
}

func (b *Book) splitLines(lines []*rental.InvoiceLine, subject func(*rental.Charge) rental.ID) []*calc.SplitLine {
	split := make([]*calc.SplitLine, len(lines))
	for i, l := range lines {
		split[i] = &calc.SplitLine{
			Subject: int64(subject(b.Charges[l.ChargeID])), Rate: l.TaxRate(), Amount: l.Amount, Tax: l.Tax, Parts: l.TaxParts.Amounts(),
		}
	}
	return split
}

// linesGivenBack is linesBefore if some lines return money that those billed, and otherwise nil.
func (b *Book) linesGivenBack(contractID, id rental.ID, lines []*rental.InvoiceLine) []*rental.InvoiceLine {
	if !slices.ContainsFunc(lines, func(l *rental.InvoiceLine) bool { return givesBack(b.Charges[l.ChargeID]) }) {
		return nil
	}
	return b.linesBefore(contractID, id)
}

// linesBefore gives the lines of a contract's invoices before number id, in no order.
func (b *Book) linesBefore(contractID, id rental.ID) (earlier []*rental.InvoiceLine) {
	for _, invoice := range b.Invoices {
		if invoice.ContractID == contractID && invoice.ID < id {
			earlier = append(earlier, invoice.Lines...)
		}
	}
	return earlier
}
