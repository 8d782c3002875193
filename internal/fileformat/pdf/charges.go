package pdf

import (
	"slices"
	"strings"

	"meterbook/internal/calc"
	"meterbook/internal/rental"
)

// The widths of the table's columns of figures.
const (
	quantityWidth = 66.0
	rateWidth     = 62.0
	taxWidth      = 42.0
	amountWidth   = 78.0
	figuresWidth  = quantityWidth + rateWidth + taxWidth + amountWidth
	indent        = 10.0
)

// tableRow sets a description and its quantity, rate, tax and amount.
func (d *invoice) tableRow(inset float64, text, figures style, description string, values ...string) []row {
	x := d.right - figuresWidth
	cells := []cell{{d.left + inset, x - d.left - inset, text, description, false}}
	for i, width := range []float64{quantityWidth, rateWidth, taxWidth, amountWidth} {
		cells = append(cells, cell{x + 6, width - 6, figures, values[i], true})
		x += width
	}
	return d.rows(cells...)
}

func (d *invoice) charges() {
	var tax string
	if len(rental.TaxTotals(d.Invoice.Lines)) > 0 {
		tax = "TAX"
	}
	heading := func() {
		d.set(d.tableRow(0, captionStyle, captionStyle, "DESCRIPTION", "QUANTITY", "RATE", tax, "AMOUNT"))
		d.y += 4
		d.rule(d.left, d.width, 0.9, accent)
	}
	d.need(80)
	heading()
	d.continued = heading
	for _, lines := range d.linesByCharge() {
		rows := slices.Concat(gap(5), d.chargeRows(lines))
		d.keep(heightOf(rows) + 5)
		d.set(rows)
		d.y += 5
		d.rule(d.left, d.width, 0.5, hairline)
	}
	d.continued = nil
}

// linesByCharge groups the lines, which are stored charge by charge.
func (d *invoice) linesByCharge() [][]*rental.InvoiceLine {
	var groups [][]*rental.InvoiceLine
	for i, line := range d.Invoice.Lines {
		if i == 0 || line.ChargeID != d.Invoice.Lines[i-1].ChargeID {
			groups = append(groups, nil)
		}
		groups[len(groups)-1] = append(groups[len(groups)-1], line)
	}
	return groups
}

func (d *invoice) chargeRows(lines []*rental.InvoiceLine) []row {
	first := lines[0]
	charge := d.Invoice.Charges[slices.IndexFunc(d.Invoice.Charges, func(c *rental.Charge) bool { return c.ID == first.ChargeID })]
	description := first.Description
	if charge.Kind != rental.FeeCharge { // a fee is described by whoever keyed it
		description = d.worded(description)
	}
	if len(lines) == 1 && charge.Kind != rental.MeterCharge && strings.Contains(rental.Fold(first.Description), rental.Fold(first.Detail)) {
		return slices.Concat(d.tableRow(0, strongStyle, bodyStyle, description, d.figures(first)...), d.whatChanged(charge), d.notes(charge))
	}
	rows := slices.Concat(d.rows(cell{d.left, d.width - amountWidth, strongStyle, description, false}), d.whatChanged(charge), d.notes(charge))
	for _, line := range lines {
		rows = append(rows, d.tableRow(indent, bodyStyle, bodyStyle, d.worded(detail(line)), d.figures(line)...)...)
	}
	return rows
}

// detail tells apart the rent and the damage waiver that a restated charge takes off, since both name the same invoice.
func detail(line *rental.InvoiceLine) string {
	if line.Kind == calc.LinePreviouslyInvoiced && line.Category == calc.RevenueFee {
		return line.Detail + " (waiver)"
	}
	return line.Detail
}

// whatChanged says why a period that was invoiced before is here again, and sums up its lines.
func (d *invoice) whatChanged(charge *rental.Charge) []row {
	cause := charge.RestatementCause()
	if cause == nil {
		return nil
	}
	text := "What changed: " + d.worded(*cause) + "."
	if d.Invoice.Reason != rental.ForReversal { // its lines have the opposite sign
		text += "\nThe period now comes to " + d.money(charge.PeriodAmount()) + " in place of the " + d.money(charge.RestatedAmount) +
			" already invoiced: a difference of " + d.money(charge.Amount) + "."
	}
	return d.rows(cell{d.left, d.width - amountWidth, smallStyle, text, false})
}

func (d *invoice) figures(line *rental.InvoiceLine) []string {
	var quantity, rate, tax string
	if line.Quantity != nil {
		quantity = calc.Units(*line.Quantity)
	}
	if line.Rate != nil {
		rate = d.currency.Rate(*line.Rate)
	}
	if line.TaxCode != nil {
		tax = line.TaxPercent.String() + "%"
	}
	return []string{d.worded(quantity), d.worded(rate), tax, d.money(line.Amount)}
}

// notes give a charge's readings, and its period where nothing else has said it.
func (d *invoice) notes(charge *rental.Charge) []row {
	var notes []string
	own := d.period(charge.PeriodStart, charge.PeriodEnd)
	if charge.Kind != rental.FeeCharge && own != d.period(d.Invoice.PeriodStart, d.Invoice.PeriodEnd) && !strings.Contains(d.worded(charge.Description), own) {
		notes = append(notes, "Billing period "+own)
	}
	readings := charge.Readings()
	for _, r := range readings {
		var unit, estimated, credit string
		if len(readings) > 1 {
			unit = r.UnitNumber
		}
		if r.Estimated {
			estimated = " (estimated)"
		}
		if !r.Credit.IsZero() {
			credit = "reading credit " + calc.Units(r.Credit)
		}
		notes = append(notes, joined(" · ", unit,
			"Meter out "+calc.Units(r.MeterOut)+" on "+d.day(r.OutAt),
			"meter in "+calc.Units(r.MeterIn)+estimated+" on "+d.day(r.InAt),
			"used "+calc.Units(r.Used), credit))
	}
	if m := charge.MeterCalculation(); m != nil && len(readings) > 0 {
		sums := "used " + calc.Units(m.Used) + " · included " + calc.Units(m.Included) + " · charged " + calc.Units(m.Charged)
		switch same := len(readings) == 1 && m.Used.Equal(readings[0].Used); {
		case !same && m.ToDate:
			notes = append(notes, "To date: "+sums)
		case !same:
			notes = append(notes, "In all: "+sums)
		case m.Included.Sign() > 0:
			notes[len(notes)-1] += " · included " + calc.Units(m.Included)
		}
	}
	text := joined("\n", d.machine(charge), d.worded(joined("\n", notes...)))
	if text == "" {
		return nil
	}
	return slices.Concat(d.rows(cell{d.left, d.width - amountWidth, noteStyle, text, false}), gap(1.5))
}

// machine gives a unit's model and serial, unless the charge before this one has just named them.
func (d *invoice) machine(charge *rental.Charge) string {
	if at := slices.Index(d.Invoice.Charges, charge); at > 0 {
		if before := d.Invoice.Charges[at-1]; before.Model() == charge.Model() && before.Serial() == charge.Serial() {
			return ""
		}
	}
	var model, serial string
	if charge.Model() != "" {
		model = "Model " + charge.Model()
	}
	if charge.Serial() != "" {
		serial = "Serial " + charge.Serial()
	}
	return joined(" · ", model, serial)
}
