package db

import (
	"meterbook/internal/billing"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// SaveBook writes what a locked book has added, changed and deleted. Call it once for a book.
func (tx *Tx) SaveBook(b *billing.Book) error {
	b.Project()
	var lines []*rental.InvoiceLine
	for _, invoice := range b.New.Invoices {
		lines = append(lines, invoice.Lines...)
	}
	contractLines, placements := changesOf(b.Stored.Lines, b.Lines), changesOf(b.Stored.Placements, b.Placements)
	contractMeters, spans := changesOf(b.Stored.ContractMeters, b.ContractMeters), changesOf(b.Stored.Spans, b.Spans)
	for _, step := range []func() error{
		func() error { return spans.delete(tx, "meter_spans") },
		func() error { return contractMeters.delete(tx, "contract_meters") },
		func() error { return placements.delete(tx, "placements") },
		func() error { return contractLines.delete(tx, "contract_lines") },
		func() error { return changesOf(b.Stored.Equipment, b.Equipment).write(tx, "equipment") },
		func() error { return changesOf(b.Stored.Meters, b.Meters).write(tx, "meters") },
		func() error { return changesOf(b.Stored.Readings, b.Readings).write(tx, "readings") },
		func() error { return takenNumber(changesOf(b.Stored.Contracts, b.Contracts).write(tx, "contracts")) },
		func() error { return contractLines.write(tx, "contract_lines") },
		func() error { return placements.write(tx, "placements") },
		func() error { return contractMeters.write(tx, "contract_meters") },
		func() error { return spans.write(tx, "meter_spans") },
		func() error { return insertStructs(tx, "invoices", b.New.Invoices) },
		func() error { return changesOf(b.Stored.Charges, b.Charges).write(tx, "charges") },
		func() error { return insertStructs(tx, "invoice_lines", lines) },
		func() error { return insertStructs(tx, "payments", b.New.Payments) },
		func() error { return insertStructs(tx, "events", b.New.Events) },
		func() error { return tx.project(b) },
	} {
		if err := step(); err != nil {
			return err
		}
	}
	return tx.exec("UPDATE counters SET last_row = $1, last_contract = $2, last_invoice = $3", b.Counters.LastRow, b.Counters.LastContract, b.Counters.LastInvoice)
}

func takenNumber(err error) error {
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
