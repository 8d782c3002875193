package pdf

import (
	"slices"

	"meterbook/internal/calc"
	"meterbook/internal/rental"
)

// charges prints the estimate or, where there is none, the goods and services.
func (d *offer) charges() {
	title, charges := "Goods and services, before tax", d.Fees
	if d.Estimate != nil {
		title, charges = "Estimate", d.Estimate.Charges
	}
	if len(charges) == 0 {
		return
	}
	d.section(title)
	for _, charge := range charges {
		rows := slices.Concat(gap(4), d.chargeRows(charge))
		d.keep(heightOf(rows) + 4)
		d.set(rows)
		d.y += 4
		d.rule(d.left, d.width, 0.5, hairline)
	}
	if d.Estimate != nil {
		d.totals()
	}
	d.y += 10
}

func (d *offer) chargeRows(charge rental.OfferedCharge) []row {
	priced := func(inset float64, s style, description string, line calc.ChargeLine) []row {
		var sum string
		if line.Quantity != nil && line.Rate != nil {
			sum = d.units(*line.Quantity) + " × " + d.rate(*line.Rate)
		}
		const sumWidth = quantityWidth + rateWidth
		x := d.right - amountWidth - sumWidth
		return d.rows(
			cell{d.left + inset, x - d.left - inset, s, description, false},
			cell{x, sumWidth, quietStyle, sum, true},
			cell{d.right - amountWidth, amountWidth, bodyStyle, d.company.Locale.Amount(line.Amount), true})
	}
	if len(charge.Lines) == 1 && charge.Lines[0].Kind == calc.LineFee {
		return priced(0, strongStyle, charge.Description, charge.Lines[0])
	}
	rows := d.rows(cell{d.left, d.width - amountWidth, strongStyle, charge.Description, false})
	for _, line := range charge.Lines {
		rows = append(rows, priced(indent, bodyStyle, d.worded(line.Description), line)...)
	}
	if included := d.allowances(charge.Allowances); included != "" {
		rows = append(rows, d.rows(cell{d.left + indent, d.width - amountWidth, noteStyle, "Includes " + included, false})...)
	}
	return rows
}

func (d *offer) totals() {
	e := d.Estimate
	sums := d.sum(bodyStyle, "Subtotal", e.Subtotal)
	for _, tax := range e.Taxes {
		sums = append(sums, d.sum(bodyStyle, d.taxLabel(tax.Code, tax.Percent, tax.Taxable), tax.Tax)...)
	}
	sums = append(sums, d.sum(sectionStyle, "Estimated total ("+d.currency.Code+")", e.Total)...)
	if d.Deposit > 0 {
		sums = slices.Concat(sums, d.sum(bodyStyle, "Deposit", d.Deposit.Neg()), d.sum(strongStyle, "After the deposit", e.AfterDeposit))
	}
	note := "This is what it costs if everything is back on time and within its allowance. Extra time, overage and fuel are billed as used."
	d.y += 4
	d.keep(heightOf(sums))
	d.setBeside(slices.Concat(gap(3), d.rows(cell{d.left, d.width - figuresWidth - 24, noteStyle, note, false})), sums)
}
