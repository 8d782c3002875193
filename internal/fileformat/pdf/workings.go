package pdf

import (
	"slices"
	"strings"

	"meterbook/internal/calc"
	"meterbook/internal/rental"
)

// workings prints the steps of each rent and meter charge, two charges abreast.
func (d *invoice) workings() {
	const gutter = 24.0
	charges := slices.DeleteFunc(slices.Clone(d.Invoice.Charges), func(c *rental.Charge) bool {
		return c.Kind != rental.MeterCharge && c.Kind != rental.RentCharge
	})
	title := "How the charges were worked out"
	if d.Invoice.Reason == rental.ForReversal {
		title = "How the reversed charges had been worked out"
	}
	heading := func() { d.section(title) }
	width := (d.width - gutter) / 2
	if len(charges) == 1 {
		width = d.width * 0.7
	}
	for pair := range slices.Chunk(charges, 2) {
		blocks, height := make([][]row, len(pair)), 0.0
		for i, charge := range pair {
			blocks[i] = d.steps(charge, d.left+float64(i)*(width+gutter), width)
			height = max(height, heightOf(blocks[i]))
		}
		if d.continued == nil {
			d.keep(height + 20)
			heading()
			d.continued = heading
		}
		d.keep(height)
		d.setBeside(blocks...)
		d.y += 7
		d.rule(d.left, d.width, 0.5, hairline)
	}
}

func (d *invoice) steps(charge *rental.Charge, x, width float64) []row {
	const valueWidth, space = 44.0, 5.0
	steps, labelWidth := charge.Steps(), 60.0
	for _, step := range steps {
		if formulaOf(step) != "" {
			labelWidth = min(max(labelWidth, d.measure(smallStyle, printable(d.worded(step.Label())))+2*space), (width-valueWidth)/2)
		}
	}
	rows := slices.Concat(gap(6), d.rows(cell{x, width, resultStyle, d.worded(charge.Description), false}), gap(2))
	for i, step := range steps {
		s := smallStyle
		if step.Kind() == calc.StepNet || step.Kind() == calc.StepRent && !slices.ContainsFunc(steps[i:], isNet) {
			s = resultStyle
		}
		formula, value := d.worded(formulaOf(step)), d.worded(step.Value().Grouped())
		if sameFigure(formula, value) {
			value, formula = formula, ""
		}
		label := cell{x, labelWidth - space, s, d.worded(step.Label()), false}
		if formula == "" {
			label = cell{x, width - valueWidth - space, s, d.worded(step.Label()), false}
		}
		rows = append(rows, d.rows(
			label,
			cell{x + labelWidth, width - labelWidth - valueWidth - space, noteStyle, formula, false},
			cell{x + width - valueWidth, valueWidth, s, value, true},
		)...)
	}
	return rows
}

// formulaOf leaves out the cause of a restatement, which stands with the charge's lines.
func formulaOf(step calc.CalculationStep) string {
	if step.Kind() == calc.StepRestated {
		return ""
	}
	return step.Formula()
}

func isNet(step calc.CalculationStep) bool { return step.Kind() == calc.StepNet }

// sameFigure reports whether a formula only repeats its value, perhaps with the dial's zeros.
func sameFigure(formula, value string) bool {
	zeros, repeats := strings.CutPrefix(formula, value)
	return repeats && strings.Trim(zeros, ".0") == ""
}
