package db

import (
	"fmt"
	"strings"

	"meterbook/db/internal/engine"
	"meterbook/internal/rental"
)

// reservedLines joins the lines of the reservations that have not lapsed by $3 to their contracts and any units.
// They are kept if they are for one of the classes in $1 or the units in $2.
const reservedLines = `FROM contracts c JOIN contract_lines l ON l.contract_id = c.id
	JOIN customers k ON k.id = c.customer_id LEFT JOIN equipment e ON e.id = l.equipment_id
	WHERE c.reserved AND c.due_back_at > $3
		AND (CASE WHEN e.id IS NULL THEN l.class_id ELSE e.class_id END CLASSES OR e.id UNITS)`

// selectOfFleet runs a query in which CLASSES and UNITS stand for tests against $1 and $2.
func selectOfFleet[T any](tx *Tx, query string, classes, units []rental.ID, more ...any) (rows []T, err error) {
	query = strings.NewReplacer("CLASSES", tx.sql.Among(1), "UNITS", tx.sql.Among(2)).Replace(query)
	err = tx.sql.Select(&rows, query, append([]any{tx.sql.List(classes), tx.sql.List(units)}, more...)...)
	return rows, err
}

// AnyReserved reports whether one of the classes or units is reserved for a time that is still to end.
func (tx *Tx) AnyReserved(classes, units []rental.ID, now rental.Time) (bool, error) {
	found, err := selectOfFleet[rental.ID](tx, `SELECT c.id `+reservedLines+` LIMIT 1`, classes, units, now)
	return len(found) > 0, err
}

// Fleet gives what is owned and committed of some classes, and what is committed of some units that may have no class.
func (tx *Tx) Fleet(classes, units []rental.ID, now rental.Time) (*rental.Fleet, error) {
	fleet := &rental.Fleet{Owned: map[rental.ID]int{}, Names: map[rental.ID]string{}}
	if err := tx.addUnits(fleet, classes, units, now); err != nil {
		return nil, fmt.Errorf("reading which units are out: %w", err)
	}
	counted, err := tx.addClasses(fleet, classes)
	if err != nil {
		return nil, fmt.Errorf("reading the classes: %w", err)
	}
	if err := tx.addCountedItems(fleet, counted, now); err != nil {
		return nil, fmt.Errorf("reading which counted items are out: %w", err)
	}
	if err := tx.addReservations(fleet, classes, units, now); err != nil {
		return nil, fmt.Errorf("reading the reservations: %w", err)
	}
	return fleet, nil
}

func (tx *Tx) addUnits(fleet *rental.Fleet, classes, units []rental.ID, now rental.Time) error {
	type unitRow struct {
		ID, ClassID, ContractID      rental.ID
		Status                       rental.EquipmentStatus
		ContractNumber, CustomerName string
		DueBackAt, CalledOffAt       *rental.Time
	}
	rows, err := selectOfFleet[unitRow](tx, `SELECT e.id, coalesce(e.class_id, 0) AS class_id, e.status, coalesce(c.id, 0) AS contract_id,
			coalesce(c.number, '') AS contract_number, coalesce(k.name, '') AS customer_name, c.due_back_at, l.called_off_at
		FROM equipment e LEFT JOIN placements p ON p.equipment_id = e.id AND p.in_at IS NULL
		LEFT JOIN contract_lines l ON l.id = p.line_id LEFT JOIN contracts c ON c.id = p.contract_id
		LEFT JOIN customers k ON k.id = c.customer_id
		WHERE e.status <> 'RETIRED'
			AND e.id IN (SELECT id FROM equipment WHERE class_id CLASSES UNION SELECT id FROM equipment WHERE id UNITS)`, classes, units)
	for _, unit := range rows {
		fleet.Owned[unit.ClassID]++
		var c rental.Commitment
		switch {
		case unit.ContractID != 0:
			c = rental.OutCommitment(unit.DueBackAt, unit.CalledOffAt != nil, now)
		case unit.Status == rental.InRepair:
			c = rental.Commitment{Kind: rental.CommittedInRepair, Until: rental.Forever}
		default:
			continue
		}
		c.ClassID, c.EquipmentID, c.Quantity = unit.ClassID, unit.ID, 1
		c.ContractID, c.ContractNumber, c.CustomerName = unit.ContractID, unit.ContractNumber, unit.CustomerName
		fleet.Commitments = append(fleet.Commitments, c)
	}
	return err
}

// addClasses gives the ids of those that are counted items.
func (tx *Tx) addClasses(fleet *rental.Fleet, classIDs []rental.ID) (counted []rental.ID, err error) {
	classes, err := ProductClassByID.Rows(tx, classIDs)
	for _, class := range classes {
		fleet.Names[class.ID] = class.Name
		if class.Counted() {
			fleet.Owned[class.ID] = *class.Owned
			counted = append(counted, class.ID)
		}
	}
	return counted, err
}

func (tx *Tx) addCountedItems(fleet *rental.Fleet, counted []rental.ID, now rental.Time) error {
	if len(counted) == 0 {
		return nil
	}
	lines, err := engine.SelectRows[rental.ContractLine](tx.sql, `SELECT * FROM contract_lines
		WHERE equipment_id IS NULL AND in_at IS NULL AND out_at IS NOT NULL AND class_id`+tx.sql.Among(1), tx.sql.List(counted))
	if err != nil {
		return err
	}
	contractIDs := make([]rental.ID, len(lines))
	for i, l := range lines {
		contractIDs[i] = l.ContractID
	}
	contracts, err := ContractByID.Grouped(tx, contractIDs)
	if err != nil {
		return err
	}
	for _, l := range lines {
		c := rental.OutCommitment(contracts[l.ContractID][0].DueBackAt, l.CalledOffAt != nil, now)
		c.ClassID, c.Quantity, c.ContractID = *l.ClassID, l.PiecesOut(), l.ContractID
		fleet.Commitments = append(fleet.Commitments, c)
	}
	return nil
}

func (tx *Tx) addReservations(fleet *rental.Fleet, classes, units []rental.ID, now rental.Time) error {
	reserved, err := selectOfFleet[rental.Commitment](tx, `SELECT coalesce(e.id, 0) AS equipment_id,
			coalesce(CASE WHEN e.id IS NULL THEN l.class_id ELSE e.class_id END, 0) AS class_id, CAST(l.quantity AS BIGINT) AS quantity,
			c.planned_out_at AS "from", c.due_back_at AS "until", c.id AS contract_id, c.number AS contract_number, k.name AS customer_name
		`+reservedLines+` ORDER BY c.planned_out_at, l.id`, classes, units, now)
	for _, c := range reserved {
		c.Kind = rental.CommittedReserved
		fleet.Commitments = append(fleet.Commitments, c)
	}
	return err
}
