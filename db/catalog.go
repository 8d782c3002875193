package db

import (
	"database/sql"
	"errors"
	"strconv"
	"strings"

	"meterbook/db/internal/rowmap"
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
func (t Table[T]) ID(row *T) rental.ID { return rowmap.ID(row) }

// Lock gives a row that nobody else can change before the commit, or nil.
func (t Table[T]) Lock(tx *Tx, id rental.ID) (*T, error) {
	if err := tx.sql.LockLedger(); err != nil {
		return nil, err
	}
	row := new(T)
	err := tx.sql.Get(row, `SELECT * FROM `+t.name+` WHERE id = $1`, id)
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
	if err := tx.sql.LockLedger(); err != nil {
		return err
	}
	var last rental.ID
	if err := tx.sql.Get(&last, `UPDATE counters SET last_row = last_row + $1 RETURNING last_row`, len(rows)); err != nil {
		return err
	}
	for i, row := range rows {
		rowmap.SetID(row, last-rental.ID(len(rows)-1-i))
	}
	return insertStructs(tx, t.name, rows)
}

// Save writes a row, which it adds if it has no id.
func (t Table[T]) Save(tx *Tx, row *T) error {
	if rowmap.ID(row) == 0 {
		return t.Add(tx, row)
	}
	changed, err := rowmap.ForUpdate([]*T{row})
	if err != nil {
		return err
	}
	return tx.sql.UpdateRows(t.name, changed.Columns, changed.Rows)
}

// insertStructs adds rows with every column that their type has.
func insertStructs[T any](tx *Tx, table string, rows []*T) error {
	added, err := rowmap.ForInsert(rows)
	if err != nil {
		return err
	}
	return tx.sql.InsertRows(table, added.Columns, added.Rows)
}

// Delete takes a row away for good.
func (t Table[T]) Delete(tx *Tx, id rental.ID) error {
	return tx.sql.Exec(`DELETE FROM `+t.name+` WHERE id = $1`, id)
}

// DeleteMetersOf takes away a unit's meters, which must have no readings, and their service intervals.
func (tx *Tx) DeleteMetersOf(equipmentID rental.ID) error {
	err := tx.sql.Exec(`DELETE FROM service_intervals WHERE meter_id IN (SELECT id FROM meters WHERE equipment_id = $1)`, equipmentID)
	if err != nil {
		return err
	}
	return tx.sql.Exec(`DELETE FROM meters WHERE equipment_id = $1`, equipmentID)
}

// DeleteIntervalsOf takes away a meter's service intervals.
func (tx *Tx) DeleteIntervalsOf(meterID rental.ID) error {
	return tx.sql.Exec(`DELETE FROM service_intervals WHERE meter_id = $1`, meterID)
}

// MeterWasRead counts estimates and superseded readings too.
func (tx *Tx) MeterWasRead(meterID rental.ID) (bool, error) {
	var read bool
	err := tx.sql.Get(&read, `SELECT EXISTS (SELECT 1 FROM readings WHERE meter_id = $1)`, meterID)
	return read, err
}

// LastCustomerNumber gives the highest of the customer numbers that are a folded prefix and this many digits, or 0.
func (tx *Tx) LastCustomerNumber(prefix string, digits int) (int, error) {
	var keys []string
	// Numbers typed by hand may lie among ours, so a few are read.
	err := tx.sql.Select(&keys, `SELECT number_key FROM customers WHERE number_key BETWEEN $1 AND $2 AND length(number_key) = $3
		ORDER BY number_key DESC LIMIT 20`, prefix+strings.Repeat("0", digits), prefix+strings.Repeat("9", digits), len(prefix)+digits)
	for _, key := range keys {
		if n, notNumber := strconv.Atoi(key[len(prefix):]); notNumber == nil {
			return n, err
		}
	}
	return 0, err
}

// ContractsOnPlan gives the contracts that have a running meter on a rate plan.
func (tx *Tx) ContractsOnPlan(planID rental.ID) (ids []rental.ID, err error) {
	err = tx.sql.Select(&ids, `SELECT DISTINCT coalesce(c.master_id, c.id) FROM contract_meters m JOIN contracts c ON c.id = m.contract_id
		WHERE m.rate_plan_id = $1 AND m.starts_at IS NOT NULL AND m.ends_at IS NULL ORDER BY 1`, planID)
	return ids, err
}

// SavePlanPrices stores a rate plan's new price changes.
func (tx *Tx) SavePlanPrices(p *rental.RatePlan) error {
	return tx.sql.Exec("UPDATE rate_plans SET plan = $2 WHERE id = $1", p.ID, p.Plan)
}
