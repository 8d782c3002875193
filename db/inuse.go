package db

import (
	"encoding/json"
	"strings"

	"meterbook/internal/rental"
)

// Each of these names one record that depends on something, as in "contract C-1042", or gives "".

// CurrencyUser names a record that holds prices.
func (tx *Tx) CurrencyUser() (string, error) {
	return tx.firstUser(nil,
		`'contract ' || number FROM contracts`,
		`'receipt ' || id FROM receipts`,
		`'product class ' || code FROM product_classes`,
		`'price list entry ' || code FROM sale_items`,
		`'rate plan ' || name FROM rate_plans`,
		`'customer ' || number FROM customers WHERE credit_limit IS NOT NULL`)
}

// TaxCodeUser names a record that may yet be billed under a tax code. An ended contract may be, after a correction.
func (tx *Tx) TaxCodeUser(code string) (string, error) {
	encoded, err := json.Marshal(code)
	if err != nil {
		return "", err
	}
	// Quotes inside JSON text are escaped, so this is found only where it is a field. LIKE would ignore case on SQLite.
	holds := func(column string) string { return "replace(" + column + ", $2, '') <> " + column }
	return tx.firstUser([]any{code, `"taxCode":` + string(encoded)},
		`'customer ' || number FROM customers WHERE tax_code = $1`,
		`'product class ' || code FROM product_classes WHERE `+holds("terms"),
		`'rate plan ' || name FROM rate_plans WHERE `+holds("plan"),
		`'price list entry ' || code FROM sale_items WHERE tax_code = $1`,
		`'contract ' || number FROM contracts WHERE status <> 'CANCELLED' AND (`+holds("terms")+`
			OR id IN (SELECT contract_id FROM contract_lines l WHERE `+holds("l.terms")+`)
			OR id IN (SELECT contract_id FROM contract_meters WHERE `+holds("plan")+`)
			OR id IN (SELECT contract_id FROM charges WHERE invoice_id IS NULL AND reversed_at IS NULL AND tax_code = $1))`)
}

// CustomerUser names a contract or a receipt of the customer.
func (tx *Tx) CustomerUser(id rental.ID) (string, error) {
	return tx.firstUser([]any{id},
		`'contract ' || number FROM contracts WHERE customer_id = $1`,
		`'receipt ' || id FROM receipts WHERE customer_id = $1`)
}

// ProductClassUser names a unit or contract of the class.
func (tx *Tx) ProductClassUser(id rental.ID) (string, error) {
	return tx.firstUser([]any{id},
		`'unit ' || unit_number FROM equipment WHERE class_id = $1`,
		`'contract ' || number FROM contracts WHERE id IN (SELECT contract_id FROM contract_lines WHERE class_id = $1)`)
}

// RatePlanUser names a model or contract that has the plan.
func (tx *Tx) RatePlanUser(id rental.ID) (string, error) {
	var models []*rental.EquipmentModel
	if err := tx.sql.Select(&models, `SELECT * FROM equipment_models ORDER BY id`); err != nil {
		return "", err
	}
	for _, model := range models {
		for _, m := range model.Meters {
			if m.RatePlanID != nil && *m.RatePlanID == id {
				return "model " + model.Name, nil
			}
		}
	}
	return tx.firstUser([]any{id},
		`'contract ' || number FROM contracts WHERE id IN (SELECT contract_id FROM contract_meters WHERE rate_plan_id = $1)`)
}

// EquipmentModelUser names a unit of the model.
func (tx *Tx) EquipmentModelUser(id rental.ID) (string, error) {
	return tx.firstUser([]any{id}, `'unit ' || unit_number FROM equipment WHERE model_id = $1`)
}

// EquipmentUser names a contract that the unit is or was on, or a meter of it that has been read.
func (tx *Tx) EquipmentUser(id rental.ID) (string, error) {
	return tx.firstUser([]any{id},
		`'contract ' || number FROM contracts WHERE id IN (SELECT contract_id FROM placements WHERE equipment_id = $1
			UNION ALL SELECT contract_id FROM contract_lines WHERE equipment_id = $1)`,
		`'a reading of ' || name FROM meters m WHERE equipment_id = $1 AND EXISTS (SELECT 1 FROM readings WHERE meter_id = m.id)`)
}

// MeterUser names a draft or running contract that has the meter on a line.
func (tx *Tx) MeterUser(m *rental.Meter) (string, error) {
	return tx.firstUser([]any{m.ID, m.EquipmentID},
		`'contract ' || number FROM contracts WHERE id IN (SELECT contract_id FROM meter_spans WHERE meter_id = $1 AND ends_at IS NULL)`,
		`'draft contract ' || number FROM contracts c WHERE status = 'DRAFT'
			AND id IN (SELECT contract_id FROM contract_lines WHERE equipment_id = $2)
			AND EXISTS (SELECT 1 FROM contract_meters WHERE contract_id = c.id AND meter_id = $1)`)
}

func (tx *Tx) firstUser(args []any, selections ...string) (string, error) {
	var user string
	err := tx.sql.Get(&user, `SELECT coalesce((SELECT `+strings.Join(selections, ` LIMIT 1), (SELECT `)+` LIMIT 1), '')`, args...)
	return user, err
}
