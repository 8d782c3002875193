package db

import (
	"maps"
	"slices"

	"github.com/jmoiron/sqlx"

	"meterbook/internal/access"
	"meterbook/internal/billing"
	"meterbook/internal/rental"
)

// History is some whole families of contracts with all that they have billed and been paid.
type History struct {
	Book *billing.Book
	// Payments and Adjustments are oldest first.
	Payments    []*rental.Payment
	Adjustments []*rental.Adjustment
}

// FamiliesAfter gives the next contracts that have no master: as many as make about so many charges, and at least one.
func (tx *Tx) FamiliesAfter(after rental.ID, charges int) (ids []rental.ID, err error) {
	var sizes []struct {
		ID      rental.ID
		Charges int
	}
	err = tx.sql.Select(&sizes, `SELECT id, (SELECT count(*) FROM charges WHERE contract_id = c.id) +
		(SELECT count(*) FROM contracts m CROSS JOIN charges h WHERE m.master_id = c.id AND h.contract_id = m.id) AS charges
		FROM contracts c WHERE id > $1 AND master_id IS NULL ORDER BY id LIMIT 200`, after)
	for i := 0; i < len(sizes) && charges > 0; i++ {
		ids = append(ids, sizes[i].ID)
		charges = charges - sizes[i].Charges
	}
	return ids, err
}

// ReadHistory loads the families of some contracts.
func (tx *Tx) ReadHistory(contracts []rental.ID, now rental.Time) (*History, error) {
	book, err := tx.ReadBook(Want{Contracts: contracts, Lean: true, History: true}, now, access.Actor{})
	if err != nil {
		return nil, err
	}
	h, ids := &History{Book: book}, tx.sql.List(slices.Collect(maps.Keys(book.Contracts)))
	err = tx.sql.Select(&h.Payments, "SELECT * FROM payments WHERE contract_id"+tx.sql.Among(1)+"ORDER BY id", ids)
	if err != nil {
		return nil, err
	}
	err = tx.sql.Select(&h.Adjustments, "SELECT * FROM adjustments WHERE contract_id"+tx.sql.Among(1)+"ORDER BY id", ids)
	return h, err
}

// MetersAfter gives the ids of the next meters.
func (tx *Tx) MetersAfter(after rental.ID, limit int) (ids []rental.ID, err error) {
	err = tx.sql.Select(&ids, `SELECT id FROM meters WHERE id > $1 ORDER BY id LIMIT $2`, after, limit)
	return ids, err
}

// CustomersAfter gives the ids of the next customers.
func (tx *Tx) CustomersAfter(after rental.ID, limit int) (ids []rental.ID, err error) {
	err = tx.sql.Select(&ids, `SELECT id FROM customers WHERE id > $1 ORDER BY id LIMIT $2`, after, limit)
	return ids, err
}

// EachRealReading goes through the readings that move some meters, each meter's in order.
func (tx *Tx) EachRealReading(meters []rental.ID, fn func(*rental.Reading)) error {
	return tx.sql.Each(`SELECT id, meter_id, read_at, value, reason, meter_out_end, meter_in_start, added FROM readings
		WHERE meter_id`+tx.sql.Among(1)+`AND superseded_at IS NULL AND source <> 'ESTIMATE' ORDER BY meter_id, read_at, place`,
		[]any{tx.sql.List(meters)}, func(rows *sqlx.Rows) error {
			var r rental.Reading
			if err := rows.StructScan(&r); err != nil {
				return err
			}
			fn(&r)
			return nil
		})
}

// Census is what the tables hold in all.
type Census struct {
	Contracts, Invoices, InvoiceLines, Charges, Payments int
	// HighestInvoice is 0 with no invoices. LastInvoice is the last number given out.
	HighestInvoice, LastInvoice rental.ID
}

// Census counts the rows.
func (tx *Tx) Census() (c Census, err error) {
	err = tx.sql.Get(&c, `SELECT (SELECT count(*) FROM contracts) AS contracts, (SELECT count(*) FROM invoices) AS invoices,
		(SELECT count(*) FROM invoice_lines) AS invoice_lines, (SELECT count(*) FROM charges) AS charges,
		(SELECT count(*) FROM payments) AS payments,
		(SELECT coalesce(max(id), 0) FROM invoices) AS highest_invoice, last_invoice FROM counters`)
	return c, err
}

// EachInvoiceGap gives each pair of invoices that have numbers missing between them.
func (tx *Tx) EachInvoiceGap(fn func(before, after rental.ID)) error {
	return tx.sql.Each(`SELECT earlier, id FROM (SELECT id, lag(id) OVER (ORDER BY id) AS earlier FROM invoices) AS i
		WHERE id > earlier + 1`,
		nil, func(rows *sqlx.Rows) error {
			var before, after rental.ID
			if err := rows.Scan(&before, &after); err != nil {
				return err
			}
			fn(before, after)
			return nil
		})
}

// Alive tells an error in what was read, after which the transaction goes on, from one of the database.
func (tx *Tx) Alive() bool {
	var one int
	return tx.sql.Get(&one, `SELECT 1`) == nil
}
