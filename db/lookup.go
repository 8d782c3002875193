package db

import (
	"strings"

	"github.com/shopspring/decimal"

	"meterbook/db/internal/engine"
	"meterbook/internal/rental"
)

// Lookup finds the rows for many ids in one statement.
type Lookup[T any] struct {
	// query has AMONG where a column is tested against the ids.
	query string
	// Key gives the id that a row was found by.
	Key func(*T) rental.ID
}

// Rows runs the lookup.
func (l Lookup[T]) Rows(tx *Tx, ids []rental.ID) ([]*T, error) {
	return engine.SelectRows[T](tx.sql, strings.ReplaceAll(l.query, "AMONG", tx.sql.Among(1)), tx.sql.List(ids))
}

// Row gives the first row for one id, or nil.
func (l Lookup[T]) Row(tx *Tx, id rental.ID) (*T, error) {
	rows, err := l.Rows(tx, []rental.ID{id})
	if len(rows) == 0 {
		return nil, err
	}
	return rows[0], err
}

func lookupByID[T any](table string, id func(*T) rental.ID) Lookup[T] {
	return Lookup[T]{`SELECT * FROM ` + table + ` WHERE id AMONG`, id}
}

// Rows by their own id.
var (
	CustomerByID        = lookupByID("customers", func(c *rental.Customer) rental.ID { return c.ID })
	ProductClassByID    = lookupByID("product_classes", func(c *rental.ProductClass) rental.ID { return c.ID })
	RatePlanByID        = lookupByID("rate_plans", func(p *rental.RatePlan) rental.ID { return p.ID })
	EquipmentModelByID  = lookupByID("equipment_models", func(m *rental.EquipmentModel) rental.ID { return m.ID })
	EquipmentByID       = lookupByID("equipment", func(e *rental.Equipment) rental.ID { return e.ID })
	MeterByID           = lookupByID("meters", func(m *rental.Meter) rental.ID { return m.ID })
	ServiceIntervalByID = lookupByID("service_intervals", func(s *rental.ServiceInterval) rental.ID { return s.ID })
	ReadingByID         = lookupByID("readings", func(r *rental.Reading) rental.ID { return r.ID })
	ContractByID        = lookupByID("contracts", func(c *rental.Contract) rental.ID { return c.ID })
	LineByID            = lookupByID("contract_lines", func(l *rental.ContractLine) rental.ID { return l.ID })
	ContractMeterByID   = lookupByID("contract_meters", func(m *rental.ContractMeter) rental.ID { return m.ID })
	InvoiceByID         = lookupByID("invoices", func(i *rental.Invoice) rental.ID { return i.ID })
	PaymentByID         = lookupByID("payments", func(p *rental.Payment) rental.ID { return p.ID })
	ChargeByID          = lookupByID("charges", func(c *rental.Charge) rental.ID { return c.ID })
)

// The parts of units and meters.
var (
	MetersOfEquipment = Lookup[rental.Meter]{
		`SELECT * FROM meters WHERE equipment_id AMONG ORDER BY id`,
		func(m *rental.Meter) rental.ID { return *m.EquipmentID }}
	OpenLineOfEquipment = Lookup[rental.ContractLine]{
		`SELECT * FROM contract_lines WHERE id IN (SELECT line_id FROM placements WHERE equipment_id AMONG AND in_at IS NULL)`,
		func(l *rental.ContractLine) rental.ID { return *l.EquipmentID }}
	IntervalsOfMeter = Lookup[rental.ServiceInterval]{
		`SELECT * FROM service_intervals WHERE meter_id AMONG ORDER BY id`,
		func(s *rental.ServiceInterval) rental.ID { return s.MeterID }}
	BillingOfMeter = Lookup[rental.ContractMeter]{
		`SELECT * FROM contract_meters WHERE id IN (SELECT contract_meter_id FROM meter_spans WHERE meter_id AMONG AND ends_at IS NULL)`,
		func(m *rental.ContractMeter) rental.ID { return *m.MeterID }}
	LastReadingOfMeter = Lookup[rental.Reading]{
		`SELECT r.* FROM meters m JOIN readings r ON r.id = (
			SELECT id FROM readings WHERE meter_id = m.id AND superseded_at IS NULL AND source <> 'ESTIMATE'
			ORDER BY read_at DESC, place DESC LIMIT 1)
		WHERE m.id AMONG`,
		func(r *rental.Reading) rental.ID { return r.MeterID }}
	// ReadingByPlace gives the version of a reading that counts. Nearly always that is the first.
	ReadingByPlace = Lookup[rental.Reading]{
		`SELECT r.* FROM readings o JOIN readings r ON r.id = CASE WHEN o.superseded_at IS NULL THEN o.id ELSE
			(SELECT max(id) FROM readings WHERE meter_id = o.meter_id AND place = o.place AND superseded_at IS NULL) END
		WHERE o.id AMONG`,
		func(r *rental.Reading) rental.ID { return r.Place }}
	CountBeforeReading = Lookup[CountBefore]{
		`SELECT r.id AS reading_id, coalesce((
			SELECT value FROM readings WHERE meter_id = r.meter_id AND superseded_at IS NULL AND source <> 'ESTIMATE'
				AND read_at <= r.read_at AND (read_at < r.read_at OR place < r.place)
			ORDER BY read_at DESC, place DESC LIMIT 1), m.opening) AS count
		FROM readings r JOIN meters m ON m.id = r.meter_id WHERE r.id AMONG`,
		func(c *CountBefore) rental.ID { return c.ReadingID }}
)

// CountBefore is the last real count before a reading.
type CountBefore struct {
	ReadingID rental.ID
	Count     decimal.Decimal
}

// The parts of contracts.
var (
	LinesOfContract = Lookup[rental.ContractLine]{
		`SELECT * FROM contract_lines WHERE contract_id AMONG ORDER BY id`,
		func(l *rental.ContractLine) rental.ID { return l.ContractID }}
	MetersOfContract = Lookup[rental.ContractMeter]{
		`SELECT * FROM contract_meters WHERE contract_id AMONG ORDER BY id`,
		func(m *rental.ContractMeter) rental.ID { return m.ContractID }}
	MembersOfPool = Lookup[rental.ContractMeter]{
		`SELECT * FROM contract_meters WHERE pool_id AMONG AND pool_id IS NOT NULL ORDER BY id`,
		func(m *rental.ContractMeter) rental.ID { return *m.PoolID }}
	PlacementsOfContract = Lookup[rental.Placement]{
		`SELECT * FROM placements WHERE contract_id AMONG ORDER BY id`,
		func(p *rental.Placement) rental.ID { return p.ContractID }}
	// SpansOfContractMeter has the latest first. The test of the contract is there for its index.
	SpansOfContractMeter = Lookup[rental.MeterSpan]{
		`SELECT * FROM meter_spans WHERE contract_id IN (SELECT contract_id FROM contract_meters WHERE id AMONG)
			AND contract_meter_id AMONG ORDER BY id DESC`,
		func(s *rental.MeterSpan) rental.ID { return s.ContractMeterID }}
	WaitingChargesOfContract = Lookup[rental.Charge]{
		`SELECT * FROM charges WHERE contract_id AMONG AND invoice_id IS NULL AND reversed_at IS NULL ORDER BY id`,
		func(c *rental.Charge) rental.ID { return c.ContractID }}
	PaymentsOfContract = Lookup[rental.Payment]{
		`SELECT * FROM payments WHERE contract_id AMONG ORDER BY paid_at, id`,
		func(p *rental.Payment) rental.ID { return p.ContractID }}
	// RevisionsOfContract finds the invoices that reverse or replace another.
	RevisionsOfContract = Lookup[rental.Invoice]{
		`SELECT * FROM invoices WHERE contract_id AMONG AND original_id IS NOT NULL ORDER BY id`,
		func(i *rental.Invoice) rental.ID { return i.ContractID }}
)

// chargesInLineOrder finds the charges whose given column names an invoice.
func chargesInLineOrder(column string) string {
	return `SELECT c.* FROM (
		SELECT invoice_id, charge_id, min(position) AS position FROM invoice_lines WHERE invoice_id AMONG GROUP BY invoice_id, charge_id
	) AS l JOIN charges c ON c.id = l.charge_id AND c.` + column + ` = l.invoice_id ORDER BY l.invoice_id, l.position`
}

// The parts of invoices. A credit note's lines point at the charges that it reverses.
var (
	LinesOfInvoice = Lookup[rental.InvoiceLine]{
		`SELECT * FROM invoice_lines WHERE invoice_id AMONG ORDER BY invoice_id, position`,
		func(l *rental.InvoiceLine) rental.ID { return l.InvoiceID }}
	ChargesOfInvoice    = Lookup[rental.Charge]{chargesInLineOrder("invoice_id"), func(c *rental.Charge) rental.ID { return *c.InvoiceID }}
	ChargesOfCreditNote = Lookup[rental.Charge]{chargesInLineOrder("credit_note_id"),
		func(c *rental.Charge) rental.ID { return *c.CreditNoteID }}
)

// Grouped runs the lookup and sorts its rows by the id that found them.
func (l Lookup[T]) Grouped(tx *Tx, ids []rental.ID) (map[rental.ID][]*T, error) {
	rows, err := l.Rows(tx, ids)
	groups := make(map[rental.ID][]*T, len(ids))
	for _, row := range rows {
		groups[l.Key(row)] = append(groups[l.Key(row)], row)
	}
	return groups, err
}
