package db

import (
	"meterbook/internal/calc"
	"meterbook/internal/rental"
)

// MetersOfCustomer gives the meters that are running on a customer's contracts, by unit.
func (tx *Tx) MetersOfCustomer(customerID rental.ID) ([]*rental.CustomerMeter, error) {
	return tx.customerMeters(`k.customer_id = $1`, customerID)
}

// MetersDue gives every customer's meters that lack a reading for a bill date up to a day.
func (tx *Tx) MetersDue(through calc.Date) ([]*rental.CustomerMeter, error) {
	return tx.customerMeters(`m.reading_due_on <= $1`, through)
}

func (tx *Tx) customerMeters(condition string, arg any) (meters []*rental.CustomerMeter, err error) {
	err = tx.sql.Select(&meters, `SELECT d.id AS meter_id, k.customer_id, e.unit_number, e.serial, l.description, k.site_address,
			d.name, d.kind, d.precision, d.current_count AS last_count, m.read_at AS last_read_at, m.reading_due_on AS due_on
		FROM contract_meters m JOIN contracts k ON k.id = m.contract_id JOIN contract_lines l ON l.id = m.line_id
		JOIN meters d ON d.id = m.meter_id JOIN equipment e ON e.id = d.equipment_id
		WHERE m.read_at IS NOT NULL AND `+condition+` ORDER BY k.customer_id, e.unit_number, d.id`, arg)
	if err != nil || len(meters) == 0 {
		return nil, err
	}
	return meters, tx.addPendingCounts(meters)
}

func (tx *Tx) addPendingCounts(meters []*rental.CustomerMeter) error {
	byID := make(map[rental.ID]*rental.CustomerMeter, len(meters))
	pending := RowFilter{Statuses: []rental.BatchRowStatus{rental.RowUnchecked, rental.RowReady, rental.RowWarning}}
	for _, m := range meters {
		byID[m.MeterID] = m
		pending.Meters = append(pending.Meters, m.MeterID)
	}
	var batches []rental.ID
	err := tx.sql.Select(&batches, `SELECT id FROM reading_batches WHERE from_customers AND status IN ('PENDING', 'PARTLY_POSTED') ORDER BY id`)
	for i := 0; i < len(batches) && err == nil; i++ {
		err = tx.EachBatchRow(batches[i], pending, func(row *rental.BatchRow) error {
			// A row from before the last reading is out of date, and may be from the machine's previous customer.
			m, at := byID[*row.MeterID], row.ReadAt()
			if at != nil && *at >= m.LastReadAt {
				m.Pending = row.Value()
			}
			return nil
		})
	}
	return err
}

// LockCustomersBatch gives the batch that collects customers' readings, or nil if the last one has been posted or discarded.
func (tx *Tx) LockCustomersBatch() (*rental.ReadingBatch, error) {
	var found []*rental.ReadingBatch
	err := tx.sql.Select(&found, `SELECT * FROM reading_batches WHERE from_customers AND status = 'PENDING'
		ORDER BY id DESC LIMIT 1`+tx.sql.ForUpdate())
	if len(found) == 0 {
		return nil, err
	}
	return found[0], err
}

// MarkCustomersBatch stores that a new batch is the one that collects customers' readings.
func (tx *Tx) MarkCustomersBatch(b *rental.ReadingBatch) error {
	b.FromCustomers = true
	return tx.sql.Exec(`UPDATE reading_batches SET from_customers = TRUE WHERE id = $1`, b.ID)
}
