package pdf

import (
	"slices"

	"meterbook/internal/rental"
)

func (d *invoice) totals() {
	x := d.right - figuresWidth
	i := d.Invoice
	sums := d.sum(bodyStyle, "Subtotal", i.Subtotal)
	for _, tax := range rental.TaxTotals(i.Lines) {
		sums = append(sums, d.sum(bodyStyle, d.taxLabel(tax.Code, tax.Percent, tax.Taxable), tax.Tax)...)
		for _, part := range tax.Components {
			// A component stands in from the column of sums, since the line above already counts it.
			sums = append(sums, d.rows(
				cell{x + 8, figuresWidth - amountWidth - 8, noteStyle, part.Name + " " + part.Percent.String() + "%: " + d.money(part.Tax), false})...)
		}
	}
	last, amount := "Total", i.Total
	if !d.credit() {
		last, amount = "Balance due", d.Open
		sums = append(sums, d.sum(strongStyle, "Total", i.Total)...)
		for _, p := range d.Payments {
			sums = append(sums, d.sum(bodyStyle, joined(", ", "Paid "+d.day(p.PaidAt), p.Method, p.Reference), p.Amount.Neg())...)
		}
		if other := d.SettledOtherwise(); other > 0 {
			sums = append(sums, d.sum(bodyStyle, "Deposits, other payments and credits", other.Neg())...)
		} else if other < 0 {
			sums = append(sums, d.sum(bodyStyle, "Refunded or put towards the contract", other.Neg())...)
		}
	}
	sums = slices.Concat(sums, gap(4), d.sum(sectionStyle, last+" ("+d.currency.Code+")", amount))

	width := d.width - figuresWidth - 24
	notes := gap(3)
	for _, note := range []string{i.Note, d.whyTwoRates(), d.account(), d.Company.InvoiceFooter} {
		if note != "" {
			notes = slices.Concat(notes, d.rows(cell{d.left, width, noteStyle, note, false}), gap(5))
		}
	}
	d.y += 6
	d.keep(max(heightOf(sums), heightOf(notes)))
	d.setBeside(notes, sums)
	d.y += 14
}

// whyTwoRates is empty unless one tax code has several rates.
func (d *invoice) whyTwoRates() string {
	seen := map[string]bool{}
	for _, tax := range rental.TaxTotals(d.Invoice.Lines) {
		if seen[tax.Code] {
			return "The rate of tax has changed. What was invoiced before is credited or billed again at the rate that it had then."
		}
		seen[tax.Code] = true
	}
	return ""
}

// account says how the whole contract stands, since that changes after the invoice is posted.
func (d *invoice) account() string {
	text := "On " + d.Company.Locale.Date(d.AsOf) + ", contract " + d.Contract.Number
	switch balance := d.Contract.BalanceDue(); {
	case balance > 0:
		text += " has " + d.money(balance) + " to pay in all."
	case balance < 0:
		text += " is " + d.money(balance.Neg()) + d.Company.Locale.Spell(" in your favour.")
	default:
		text += " has nothing to pay."
	}
	if held := d.Contract.DepositHeld(); held > 0 {
		text += " A deposit of " + d.money(held) + " is held until it ends."
	}
	return text
}
