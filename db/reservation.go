package db

import "meterbook/internal/rental"

// ReservationList has the soonest first. It includes those that were never picked up, until they are cancelled.
func ReservationList(f rental.ContractFilter, now rental.Time) Listing[rental.Contract] {
	f.Reserved = true
	l := ContractList(f, now)
	l.order, l.descending = []string{"planned_out_at", "id"}, false
	l.position = func(c *rental.Contract) []any { return []any{int64(*c.PlannedOutAt), c.ID} }
	return l
}

// UnitReservations lists the reservations that each unit could go out on: those for it, and those for its class.
func (tx *Tx) UnitReservations(unitIDs []rental.ID, now rental.Time) (map[rental.ID][]*rental.Contract, error) {
	var links []struct{ UnitID, ContractID rental.ID }
	err := tx.sql.Select(&links, `SELECT e.id AS unit_id, c.id AS contract_id
		FROM contracts c JOIN contract_lines l ON l.contract_id = c.id
		JOIN equipment e ON e.id`+tx.sql.Among(1)+`AND (l.equipment_id = e.id OR l.equipment_id IS NULL AND l.class_id = e.class_id)
		WHERE c.reserved AND c.due_back_at > $2
		GROUP BY e.id, c.id, c.planned_out_at ORDER BY c.planned_out_at, c.id`, tx.sql.List(unitIDs), now)
	if err != nil || len(links) == 0 {
		return nil, err
	}
	contractIDs := make([]rental.ID, len(links))
	for i, link := range links {
		contractIDs[i] = link.ContractID
	}
	contracts, err := ContractByID.Grouped(tx, contractIDs)
	byUnit := map[rental.ID][]*rental.Contract{}
	for _, link := range links {
		byUnit[link.UnitID] = append(byUnit[link.UnitID], contracts[link.ContractID]...)
	}
	return byUnit, err
}

// GoingOutList lists the reservations on a day's sheet, soonest first.
func GoingOutList(sheet *rental.DaySheet, now rental.Time) Listing[rental.Contract] {
	return ReservationList(rental.ContractFilter{}, now).
		where(`planned_out_at >= ? AND planned_out_at < ? AND due_back_at > ?`, sheet.From, sheet.Until, now)
}

// DueBackList lists the rentals on a day's sheet, soonest first. With them come the reservations that will have gone out by then.
func DueBackList(sheet *rental.DaySheet, now rental.Time) Listing[rental.Contract] {
	l := Listing[rental.Contract]{table: "contracts", order: []string{"due_back_at", "id"},
		position: func(c *rental.Contract) []any { return []any{int64(*c.DueBackAt), c.ID} }}
	return l.where(`id IN (SELECT id FROM contracts WHERE status = 'OPEN' AND due_back_at >= ? AND due_back_at < ?
		UNION ALL SELECT id FROM contracts WHERE reserved AND due_back_at >= ? AND due_back_at < ?)`,
		sheet.From, sheet.Until, max(sheet.From, now+1), sheet.Until)
}
