package db

import (
	"database/sql"
	"errors"
	"strconv"
	"strings"

	"meterbook/internal/rental"
)

// Table writes one kind of the catalogue's rows.
type Table[T any] struct{ name string }

// The tables of the catalogue.
var (
	CustomerTable        = Table[rental.Customer]{"customers"}
	ProductClassTable    = Table[rental.ProductClass]{"product_classes"}
	RatePlanTable        = Table[rental.RatePlan]{"rate_plans"}
	EquipmentModelTable  = Table[rental.EquipmentModel]{"equipment_models"}
	EquipmentTable       = Table[rental.Equipment]{"equipment"}
	MeterTable           = Table[rental.Meter]{"meters"}
	ServiceIntervalTable = Table[rental.ServiceInterval]{"service_intervals"}
)

// ID is 0 for a row that is not stored.
func (t Table[T]) ID(row *T) rental.ID { return idOf(row) }

// Lock gives a row that nobody else can change before the commit, or nil.
func (t Table[T]) Lock(tx *Tx, id rental.ID) (*T, error) {
	tx.lockLedger()
	row := new(T)
	err := tx.get(row, `SELECT * FROM `+t.name+` WHERE id = $1`, id)
	if errors.Is(err, sql.ErrNoRows) {
		return nil, nil
	}
	return row, err
}

// Add inserts rows and sets their ids. They come from the counter that billing's do, so that
// many rows go in at once and a deleted row's id is never used again.
func (t Table[T]) Add(tx *Tx, rows ...*T) error {
	if len(rows) == 0 {
		return nil
	}
	tx.lockLedger()
	var last rental.ID
	if err := tx.get(&last, `UPDATE counters SET last_row = last_row + $1 RETURNING last_row`, len(rows)); err != nil {
		return err
	}
	for i, row := range rows {
		setID(row, last-rental.ID(len(rows)-1-i))
	}
	return insertStructs(tx, t.name, rows)
}

// Save writes a row, which it adds if it has no id.
func (t Table[T]) Save(tx *Tx, row *T) error {
	if idOf(row) == 0 {
		return t.Add(tx, row)
	}
	changed, err := encode([]*T{row}, layoutOf[T]().forUpdate(nil))
	if err != nil {
		return err
	}
	return tx.updateRows(t.name, changed.columns, changed.rows)
}

// Delete takes a row away for good.
func (t Table[T]) Delete(tx *Tx, id rental.ID) error {
	return tx.exec(`DELETE FROM `+t.name+` WHERE id = $1`, id)
}

// DeleteMetersOf takes away a unit's meters, which must have no readings, and their service intervals.
func (tx *Tx) DeleteMetersOf(equipmentID rental.ID) error {
	if err := tx.exec(`DELETE FROM service_intervals WHERE meter_id IN (SELECT id FROM meters WHERE equipment_id = $1)`, equipmentID); err != nil {
		return err
	}
	return tx.exec(`DELETE FROM meters WHERE equipment_id = $1`, equipmentID)
}

// DeleteIntervalsOf takes away a meter's service intervals.
func (tx *Tx) DeleteIntervalsOf(meterID rental.ID) error {
	return tx.exec(`DELETE FROM service_intervals WHERE meter_id = $1`, meterID)
}

// MeterWasRead counts estimates and superseded readings too.
func (tx *Tx) MeterWasRead(meterID rental.ID) (bool, error) {
	var read bool
	err := tx.get(&read, `SELECT EXISTS (SELECT 1 FROM readings WHERE meter_id = $1)`, meterID)
	return read, err
}

// LastCustomerNumber gives the highest of the customer numbers that are a folded prefix and this many digits, or 0.
func (tx *Tx) LastCustomerNumber(prefix string, digits int) (int, error) {
	var keys []string
	// Numbers typed by hand may lie among ours, so a few are read.
	err := tx.all(&keys, `SELECT number_key FROM customers WHERE number_key BETWEEN $1 AND $2 AND length(number_key) = $3
		ORDER BY number_key DESC LIMIT 20`, prefix+strings.Repeat("0", digits), prefix+strings.Repeat("9", digits), len(prefix)+digits)
	for _, key := range keys {
		if n, notNumber := strconv.Atoi(key[len(prefix):]); notNumber == nil {
			return n, err
		}
	}
	return 0, err
}
