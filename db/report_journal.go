package db

import (
	"meterbook/internal/rental"
	"meterbook/internal/reportrow"
)

// JournalEntries gives assessments and reversals in the order of time. An entry's SortID is twice
// its charge's id, plus one for a reversal.
func (tx *Tx) JournalEntries(s ReportScope, w ReportWindow) (entries []*reportrow.JournalEntry, err error) {
	if w.After != nil && s.From != nil && w.After.SortValue >= s.From.Start(s.Zone).Unix() {
		s.From = nil // or every page might be sought from the first day
	}
	q := tx.reportQuery(s)
	limit := ` ORDER BY 1, 2 LIMIT ` + q.arg(w.Limit)
	side := func(at, columns string, reversal int64) string {
		w, class := w, "class_id"
		if s.Narrow() { // adding 0 leaves only the index of contracts to choose
			at, class = at+" + 0", class+" + 0"
		}
		if w.After != nil {
			w.After = &reportrow.Mark{SortValue: w.After.SortValue, SortID: (w.After.SortID - reversal) >> 1}
		}
		return `SELECT * FROM (SELECT ` + at + ` AS at, id, ` + columns + ` FROM charges WHERE kind = 'METER' AND ` + at + ` IS NOT NULL` +
			q.times(at) + q.meterCharges() + q.is(class, s.ClassID) +
			q.beyond(w, at, "id", ">") + limit + `) side`
	}
	var charges []rental.ID
	err = eachReportRow(q, `SELECT u.at AS sort_value, 2 * u.id + u.reversal AS sort_id, u.at,
			u.action, u.operator, u.invoice_id, `+contractRefColumns+`,
			coalesce(i.number, '') AS invoice_number, coalesce(e.unit_number, '') AS unit_number, coalesce(m.name, '') AS meter_name
		FROM (`+side("assessed_at", `0 AS reversal, 'ASSESSMENT' AS action, assessed_by AS operator, invoice_id`, 0)+`
			UNION ALL `+side("reversed_at", `1 AS reversal, 'REVERSAL' AS action, reversed_by, credit_note_id`, 1)+`
			ORDER BY 1, 2, 3 LIMIT $1) u
		JOIN charges c ON c.id = u.id JOIN contracts k ON k.id = c.contract_id JOIN customers cu ON cu.id = k.customer_id
		LEFT JOIN invoices i ON i.id = u.invoice_id LEFT JOIN equipment e ON e.id = c.equipment_id
		LEFT JOIN contract_meters m ON m.id = c.subject_id
		ORDER BY 1, 2`, func(e *reportrow.JournalEntry) error {
		entries = append(entries, e)
		charges = append(charges, rental.ID(e.SortID/2))
		return nil
	})
	if err != nil {
		return nil, err
	}
	byID, err := ChargeByID.Grouped(tx, charges)
	if err != nil {
		return nil, err
	}
	for i, e := range entries {
		e.Charge = byID[charges[i]][0]
	}
	return entries, nil
}

// meterCharges narrows charges to the filter's contract, customer and unit. A unit's are its own, and those of
// any pool that counted one of its meters. That pool may be on its contract's master.
func (q *reportQuery) meterCharges() string {
	where := q.is("contract_id", q.ContractID) + q.in("contract_id", "SELECT id FROM contracts WHERE customer_id", q.CustomerID)
	if q.EquipmentID == nil {
		return where
	}
	unit := q.arg(*q.EquipmentID)
	stays := ` FROM placements p JOIN contracts k ON k.id = p.contract_id WHERE p.equipment_id = ` + unit
	return where + ` AND contract_id IN (SELECT k.id` + stays + ` UNION SELECT k.master_id` + stays + `)
		AND (equipment_id = ` + unit + ` OR equipment_id IS NULL AND EXISTS (
			SELECT 1 FROM meters d WHERE d.equipment_id = ` + unit + ` AND charges.inputs LIKE '%,"meter":' || d.id || ',%'))`
}
