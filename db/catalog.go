package db

import (
	"database/sql"
	"errors"
	"strconv"
	"strings"

	"meterbook/internal/rental"
)

// Table writes one kind of the catalogue's rows.
type Table[T any] struct {
	name    string
	id      func(*T) *rental.ID
	columns string
	values  func(*T) []any
}

// The tables of the catalogue.
var (
	CustomerTable = Table[rental.Customer]{"customers", func(c *rental.Customer) *rental.ID { return &c.ID },
		"number, number_key, name, name_key, address, email, phone, tax_code, tax_exempt, payment_terms_days",
		func(c *rental.Customer) []any {
			return []any{c.Number, c.NumberKey, c.Name, c.NameKey, c.Address, c.Email, c.Phone, c.TaxCode, c.TaxExempt, c.PaymentTermsDays}
		}}
	ProductClassTable = Table[rental.ProductClass]{"product_classes", func(c *rental.ProductClass) *rental.ID { return &c.ID },
		"code, code_key, name, terms",
		func(c *rental.ProductClass) []any { return []any{c.Code, c.CodeKey, c.Name, c.Terms} }}
	RatePlanTable = Table[rental.RatePlan]{"rate_plans", func(p *rental.RatePlan) *rental.ID { return &p.ID },
		"name, name_key, plan",
		func(p *rental.RatePlan) []any { return []any{p.Name, p.NameKey, p.Plan} }}
	EquipmentModelTable = Table[rental.EquipmentModel]{"equipment_models", func(m *rental.EquipmentModel) *rental.ID { return &m.ID },
		"name, name_key, make, meters",
		func(m *rental.EquipmentModel) []any { return []any{m.Name, m.NameKey, m.Make, m.Meters} }}
	EquipmentTable = Table[rental.Equipment]{"equipment", func(e *rental.Equipment) *rental.ID { return &e.ID },
		"unit_number, unit_key, serial, serial_key, description, description_key, class_id, model_id, status, acquired_at, retired_at",
		func(e *rental.Equipment) []any {
			return []any{e.UnitNumber, e.UnitKey, e.Serial, e.SerialKey, e.Description, e.DescriptionKey, e.ClassID, e.ModelID, e.Status, e.AcquiredAt, e.RetiredAt}
		}}
	MeterTable = Table[rental.Meter]{"meters", func(m *rental.Meter) *rental.ID { return &m.ID },
		"equipment_id, name, code, kind, digits, precision, labour, original, opening, opening_ltd, current_count, ltd, read_at, retired_at",
		func(m *rental.Meter) []any {
			return []any{m.EquipmentID, m.Name, m.Code, m.Kind, m.Digits, m.Precision, m.Labour, m.Original, m.Opening, m.OpeningLTD, m.Current, m.LTD, m.ReadAt, m.RetiredAt}
		}}
	ServiceIntervalTable = Table[rental.ServiceInterval]{"service_intervals", func(s *rental.ServiceInterval) *rental.ID { return &s.ID },
		"meter_id, name, every, due_at_ltd, last_done_at",
		func(s *rental.ServiceInterval) []any {
			return []any{s.MeterID, s.Name, s.Every, s.DueAtLTD, s.LastDoneAt}
		}}
)

// ID is 0 for a row that is not stored.
func (t Table[T]) ID(row *T) rental.ID { return *t.id(row) }

// Lock gives a row that nobody else can change before the commit, or nil.
func (t Table[T]) Lock(tx *Tx, id rental.ID) (*T, error) {
	row := new(T)
	err := tx.get(row, `SELECT * FROM `+t.name+` WHERE id = $1`+tx.forUpdate(), id)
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
	var last rental.ID
	if err := tx.get(&last, `UPDATE counters SET last_row = last_row + $1 RETURNING last_row`, len(rows)); err != nil {
		return err
	}
	cells := make([][]any, len(rows))
	for i, row := range rows {
		*t.id(row) = last - rental.ID(len(rows)-1-i)
		cells[i] = t.cells(row)
	}
	return tx.insertRows(t.name, t.allColumns(), cells)
}

// Save writes a row, which it adds if it has no id.
func (t Table[T]) Save(tx *Tx, row *T) error {
	if *t.id(row) == 0 {
		return t.Add(tx, row)
	}
	return tx.updateRows(t.name, t.allColumns(), [][]any{t.cells(row)})
}

// Delete takes a row away for good.
func (t Table[T]) Delete(tx *Tx, id rental.ID) error {
	return tx.exec(`DELETE FROM `+t.name+` WHERE id = $1`, id)
}

func (t Table[T]) allColumns() []string { return strings.Split("id, "+t.columns, ", ") }

func (t Table[T]) cells(row *T) []any { return append([]any{*t.id(row)}, t.values(row)...) }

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
