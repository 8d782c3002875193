package pdf

import (
	"slices"

	"meterbook/internal/calc"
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
		for _, part := range d.settlement() {
			if part.amount != 0 {
				sums = append(sums, d.sum(bodyStyle, part.label, part.amount.Neg())...)
			}
		}
	}
	sums = slices.Concat(sums, gap(4), d.sum(sectionStyle, last+" ("+d.currency.Code+")", amount))

	width := d.width - figuresWidth - 24
	notes := slices.Concat(gap(3), d.deposit(width))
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

// deposit says what has become of the contract's deposit, if it has one.
func (d *invoice) deposit(width float64) []row {
	deposit := d.Contract.Deposit()
	if deposit == (calc.DepositSummary{}) {
		return nil
	}
	figures := []labelled{{"DEPOSIT TAKEN", deposit.Taken}, {"APPLIED", deposit.Applied}, {"REFUNDED", deposit.Refunded}, {"STILL HELD", deposit.Held}}
	return append(d.figuresAcross(width, figures), gap(6)...)
}

// figuresAcross sets amounts side by side, each under its label.
func (d *letter) figuresAcross(width float64, figures []labelled) []row {
	each := width / float64(len(figures))
	var labels, amounts []cell
	for i, figure := range figures {
		x := d.left + float64(i)*each
		labels = append(labels, cell{x, each, captionStyle, figure.label, true})
		amounts = append(amounts, cell{x + 4, each - 4, strongStyle, d.money(figure.amount), true})
	}
	return slices.Concat(d.rows(labels...), gap(2), d.rows(amounts...))
}

type labelled struct {
	label  string
	amount calc.Amount
}

// settlement lists what has come off the invoice's total.
func (d *invoice) settlement() (parts []labelled) {
	for _, p := range d.Payments {
		parts = append(parts, labelled{joined(", ", "Paid "+d.day(p.PaidAt), p.Method, p.Reference), p.Amount})
	}
	other := labelled{"Other payments and credits", d.Other}
	if d.Other < 0 {
		other.label = "Refunded or put towards the contract"
	}
	return append(parts, labelled{"Credited", d.Credited}, labelled{"Written off", d.WrittenOff}, labelled{"Deposit applied", d.Deposit}, other)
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
	if due := d.Contract.Deposit().RefundDue; due > 0 {
		text += " " + d.money(due) + " of the deposit is to be refunded."
	}
	return text
}
