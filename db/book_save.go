package db

import (
	"slices"

	"meterbook/internal/billing"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// SaveBook writes what a locked book has added, changed and deleted. Call it once for a book.
func (tx *Tx) SaveBook(b *billing.Book) error { return tx.writeBook(closeBook(b)) }

// closedBook is all that saving a book needs. Making one takes no database.
type closedBook struct {
	// tables are in an order that their foreign keys allow.
	tables   []changes
	counters billing.Counters
	projection
	// numbered is set if a contract has a new number, which another may have.
	numbered bool
}

func closeBook(b *billing.Book) closedBook {
	b.Project()
	var lines []*rental.InvoiceLine
	for _, invoice := range b.New.Invoices {
		lines = append(lines, invoice.Lines...)
	}
	contracts := changesOf("contracts", b.Stored.Contracts, b.Contracts)
	return closedBook{
		tables: []changes{
			changesOf("equipment", b.Stored.Equipment, b.Equipment),
			changesOf("meters", b.Stored.Meters, b.Meters),
			changesOf("readings", b.Stored.Readings, b.Readings),
			contracts,
			changesOf("contract_lines", b.Stored.Lines, b.Lines),
			changesOf("placements", b.Stored.Placements, b.Placements),
			changesOf("contract_meters", b.Stored.ContractMeters, b.ContractMeters),
			changesOf("meter_spans", b.Stored.Spans, b.Spans),
			additions("invoices", b.New.Invoices),
			changesOf("charges", b.Stored.Charges, b.Charges),
			additions("invoice_lines", lines),
			additions("payments", b.New.Payments),
			additions("events", b.New.Events),
		},
		counters: b.Counters, projection: projectionOf(b),
		numbered: len(contracts.added.rows) > 0 || slices.Contains(contracts.changed.columns, "number_key"),
	}
}

func (tx *Tx) writeBook(b closedBook) error {
	for _, c := range slices.Backward(b.tables) {
		if len(c.deleted) > 0 {
			tx.later("DELETE FROM "+c.table+" WHERE id"+tx.among(1), tx.list(c.deleted))
		}
	}
	for _, c := range b.tables {
		write := c.write
		if c.table == "contracts" && b.numbered {
			write = c.writeNumbered
		}
		if err := write(tx); err != nil {
			return err
		}
	}
	tx.later("UPDATE counters SET last_row = $1, last_contract = $2, last_invoice = $3", b.counters.LastRow, b.counters.LastContract, b.counters.LastInvoice)
	return tx.project(b.projection)
}

// writeNumbered sends contracts by themselves, so that a broken unique index can only be that of their numbers.
func (c changes) writeNumbered(tx *Tx) error {
	if err := tx.send(); err != nil {
		return err
	}
	err := c.write(tx)
	if err == nil {
		err = tx.send()
	}
	if isUnique(err) {
		return refusal.New(refusal.Taken, "number", "Another contract has this number. Choose another, or leave it out.")
	}
	return err
}

// ContractsOnPlan gives the contracts that have a running meter on a rate plan.
func (tx *Tx) ContractsOnPlan(planID rental.ID) (ids []rental.ID, err error) {
	err = tx.all(&ids, `SELECT DISTINCT coalesce(c.master_id, c.id) FROM contract_meters m JOIN contracts c ON c.id = m.contract_id
		WHERE m.rate_plan_id = $1 AND m.starts_at IS NOT NULL AND m.ends_at IS NULL ORDER BY 1`, planID)
	return ids, err
}

// SavePlanPrices stores a rate plan's new price changes.
func (tx *Tx) SavePlanPrices(p *rental.RatePlan) error {
	return tx.exec("UPDATE rate_plans SET plan = $2 WHERE id = $1", p.ID, p.Plan)
}
