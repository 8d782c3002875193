package db

import "meterbook/internal/reportrow"

// EachTaxedLines goes through the lines that the filter selects, by the date of their invoices.
func (tx *Tx) EachTaxedLines(s ReportScope, fn func(*reportrow.TaxedLines) error) error {
	q := tx.reportQuery(s)
	return eachReportRow(q, `SELECT l.tax_code, l.tax_percent, l.tax_parts,
			CASE WHEN l.tax_code IS NULL THEN (SELECT tax_code FROM charges WHERE id = l.charge_id) END AS exempt_from,
			coalesce(o.company_version, i.company_version) AS company_version, count(*) AS count,
			CAST(sum(l.amount) AS BIGINT) AS amount, CAST(sum(l.tax) AS BIGINT) AS tax
		FROM invoices i JOIN invoice_lines l ON l.invoice_id = i.id LEFT JOIN invoices o ON o.id = i.original_id
		WHERE TRUE`+q.dates("i.issued_on")+q.contracts("i.contract_id")+q.is("l.class_id", s.ClassID)+q.is("l.equipment_id", s.EquipmentID)+`
		GROUP BY 1, 2, 3, 4, 5`, fn)
}
