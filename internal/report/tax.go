package report

import (
	"cmp"
	"fmt"
	"slices"

	"meterbook/internal/calc"
	"meterbook/internal/rental"
	"meterbook/internal/reportrow"
)

// Tax gives what was taxable, exempt and charged, for each component of each tax code.
func (r *Reader) Tax() (*reportrow.TaxReport, error) {
	scope, days := r.dated()
	versions, err := r.tx.CompanyVersions()
	if err != nil {
		return nil, fmt.Errorf("reading the earlier tax codes: %w", err)
	}
	report := &reportrow.TaxReport{Days: days}
	err = r.tx.EachTaxedLines(scope, func(lines *reportrow.TaxedLines) error {
		countTax(report, lines, versions[lines.CompanyVersion])
		return nil
	})
	slices.SortFunc(report.Rows, func(x, y *reportrow.TaxRow) int {
		return cmp.Or(cmp.Compare(*x.Code, *y.Code), y.Percent.Cmp(x.Percent), cmp.Compare(x.Component, y.Component))
	})
	for _, row := range report.Rows {
		acrossCodes := *row
		acrossCodes.Code = nil
		report.Components = addTaxRow(report.Components, acrossCodes)
	}
	return report, err
}

func countTax(report *reportrow.TaxReport, lines *reportrow.TaxedLines, company *rental.Company) {
	code, _ := company.Tax("", cmp.Or(lines.TaxCode, lines.ExemptFrom)) // a code that is gone has no name to give
	switch {
	case lines.TaxCode != nil:
		report.Taxable = calc.Sum(report.Taxable, lines.Amount)
		report.Tax = calc.Sum(report.Tax, lines.Tax)
		for _, part := range partsOf(lines, code) {
			row := reportrow.TaxRow{Code: lines.TaxCode, Component: part.Name, Percent: part.Percent, Taxable: lines.Amount, Tax: part.Tax}
			report.Rows = addTaxRow(report.Rows, row)
		}
	case code != nil:
		report.Exempt = calc.Sum(report.Exempt, lines.Amount)
		for _, component := range componentsOf(code) {
			row := reportrow.TaxRow{Code: &code.Code, Component: component.Name, Percent: component.Percent, Exempt: lines.Amount}
			report.Rows = addTaxRow(report.Rows, row)
		}
	default:
		report.Untaxed = calc.Sum(report.Untaxed, lines.Amount)
	}
}

// partsOf gives the tax of all the lines, by component.
func partsOf(lines *reportrow.TaxedLines, code *rental.TaxCode) rental.TaxParts {
	if len(lines.TaxParts) == 0 {
		name := *lines.TaxCode
		if code != nil {
			name = code.Name
		}
		return rental.TaxParts{{Name: name, Percent: lines.TaxPercent, Tax: lines.Tax}}
	}
	parts := slices.Clone(lines.TaxParts)
	for i := range parts {
		parts[i].Tax = parts[i].Tax.Times(lines.Count)
	}
	return parts
}

func componentsOf(code *rental.TaxCode) []calc.TaxComponent {
	if len(code.Components) == 0 {
		return []calc.TaxComponent{{Name: code.Name, Percent: code.Percent}}
	}
	return code.Components
}

func addTaxRow(rows []*reportrow.TaxRow, more reportrow.TaxRow) []*reportrow.TaxRow {
	for _, row := range rows {
		if given(row.Code) == given(more.Code) && row.Component == more.Component && row.Percent.Equal(more.Percent) {
			row.Taxable = calc.Sum(row.Taxable, more.Taxable)
			row.Exempt = calc.Sum(row.Exempt, more.Exempt)
			row.Tax = calc.Sum(row.Tax, more.Tax)
			return rows
		}
	}
	return append(rows, &more)
}

const taxColumns = "From,To,Tax code,Component:24,Percent,Taxable,Exempt,Tax"

func (t *table) tax(Options) error {
	report, err := t.Tax()
	if err != nil {
		return err
	}
	return each(report.Rows, func(r *reportrow.TaxRow) error {
		return t.row(report.From, report.To, *r.Code, r.Component, r.Percent, r.Taxable, r.Exempt, r.Tax)
	})
}
