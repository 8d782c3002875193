package db

import (
	"slices"

	"meterbook/internal/rental"
	"meterbook/internal/reportrow"
)

// InvoiceIDs gives the invoices after an id that the filter's dates and contracts select, in order.
func (tx *Tx) InvoiceIDs(s ReportScope, after rental.ID) (ids []rental.ID, err error) {
	q := tx.reportQuery(s)
	query := `SELECT id FROM invoices WHERE id > ` + q.arg(after) + q.dates("issued_on") + q.contracts("contract_id")
	err = tx.sql.Select(&ids, query, q.args...)
	slices.Sort(ids) // here, so that the order cannot tempt the database away from the filter's index
	return ids, err
}

// ExportedLines gives the lines of some invoices. A class or unit in the filter keeps only its own.
func (tx *Tx) ExportedLines(s ReportScope, ids []rental.ID) (lines []*reportrow.ExportedLine, err error) {
	var chargeIDs []rental.ID
	q := tx.reportQuery(s)
	err = eachReportRow(q, `SELECT l.*, k.number AS contract_number, cu.number AS customer_number,
			coalesce(o.number, '') AS original_number,
			coalesce(p.code, '') AS class_code, coalesce(e.unit_number, '') AS unit_number, coalesce(e.serial, '') AS serial,
			coalesce(m.name, '') AS meter_name
		FROM invoice_lines l JOIN invoices i ON i.id = l.invoice_id JOIN contracts k ON k.id = i.contract_id
		JOIN customers cu ON cu.id = i.customer_id
		JOIN charges c ON c.id = l.charge_id LEFT JOIN contract_meters m ON m.id = c.subject_id AND c.kind = 'METER'
		LEFT JOIN invoices o ON o.id = i.original_id LEFT JOIN product_classes p ON p.id = l.class_id
		LEFT JOIN equipment e ON e.id = l.equipment_id
		WHERE TRUE`+q.among("l.invoice_id", ids)+q.is("l.class_id", s.ClassID)+q.is("l.equipment_id", s.EquipmentID)+`
		ORDER BY l.invoice_id, l.position`, func(l *reportrow.ExportedLine) error {
		lines = append(lines, l)
		chargeIDs = append(chargeIDs, l.ChargeID)
		return nil
	})
	if err != nil {
		return nil, err
	}
	heads, err := InvoiceByID.Grouped(tx, ids)
	if err != nil {
		return nil, err
	}
	charges, err := ChargeByID.Grouped(tx, chargeIDs)
	if err != nil {
		return nil, err
	}
	for _, l := range lines {
		l.Invoice, l.Charge = heads[l.InvoiceID][0], charges[l.ChargeID][0]
	}
	return lines, nil
}
