package db

import (
	"strconv"

	"meterbook/db/internal/engine"
	"meterbook/internal/calc"
	"meterbook/internal/rental"
	"meterbook/internal/reportrow"
)

// NextJournalDay gives the first day from one on that has an invoice, a receipt or an adjustment, or "" if none has.
func (tx *Tx) NextJournalDay(from calc.Date) (day calc.Date, err error) {
	err = tx.sql.Get(&day, `SELECT coalesce(min(day), '') FROM (
		SELECT min(issued_on) AS day FROM invoices WHERE issued_on >= $1
		UNION ALL SELECT min(day) FROM receipts WHERE day >= $1
		UNION ALL SELECT min(day) FROM adjustments WHERE day >= $1) AS firsts`, from)
	return day, err
}

// JournalPage selects the next few facts of one day.
type JournalPage struct {
	Day   calc.Date
	After rental.ID
	Limit int
}

func journalFacts[T any](tx *Tx, page JournalPage, selectFrom, dayColumn string) ([]*T, error) {
	// The pair is compared as one so that PostgreSQL walks the index of days, and not that of ids.
	where := ` WHERE ` + dayColumn + ` = $1 AND (` + dayColumn + `, id) > ($1, CAST($2 AS BIGINT))`
	if !tx.sql.Postgres() {
		where = ` WHERE ` + dayColumn + ` = $1 AND id > $2`
	}
	order := ` ORDER BY ` + dayColumn + `, id LIMIT ` + strconv.Itoa(page.Limit)
	return engine.SelectRows[T](tx.sql, selectFrom+where+order, string(page.Day), int64(page.After))
}

// JournalInvoices gives invoices with their lines, and only the fields that the journal books.
func (tx *Tx) JournalInvoices(page JournalPage) ([]*rental.Invoice, error) {
	invoices, err := journalFacts[rental.Invoice](tx, page,
		`SELECT id, number, kind, contract_id, customer_id, issued_on, total FROM invoices`, "issued_on")
	if len(invoices) == 0 || err != nil {
		return nil, err
	}
	ids := make([]rental.ID, len(invoices))
	for n, invoice := range invoices {
		ids[n] = invoice.ID
	}
	lines, err := Lookup[rental.InvoiceLine]{`SELECT invoice_id, category, sales_account, amount, tax_code, tax, tax_parts
		FROM invoice_lines WHERE invoice_id AMONG ORDER BY invoice_id, position`, LinesOfInvoice.Key}.Grouped(tx, ids)
	for _, invoice := range invoices {
		invoice.Lines = lines[invoice.ID]
	}
	return invoices, err
}

// JournalReceipts gives receipts and their voids.
func (tx *Tx) JournalReceipts(page JournalPage) ([]*rental.Receipt, error) {
	return journalFacts[rental.Receipt](tx, page, `SELECT * FROM receipts`, "day")
}

// JournalAdjustments gives opening balances, applied deposits and write-offs.
func (tx *Tx) JournalAdjustments(page JournalPage) ([]*rental.Adjustment, error) {
	return journalFacts[rental.Adjustment](tx, page, `SELECT * FROM adjustments`, "day")
}

// JournalCustomers gives customers' numbers and names as a closing kept them, or with nil as they are now.
func (tx *Tx) JournalCustomers(ids []rental.ID, closing *rental.JournalClosing) (map[rental.ID]*reportrow.JournalCustomer, error) {
	query, args := `SELECT id, number, name FROM customers WHERE id`+tx.sql.Among(1), []any{tx.sql.List(ids)}
	if closing != nil {
		query = `SELECT customer_id AS id, number, name FROM closed_customers WHERE closing_id = $2 AND customer_id` + tx.sql.Among(1)
		args = append(args, int64(closing.ID))
	}
	rows, err := engine.SelectRows[reportrow.JournalCustomer](tx.sql, query, args...)
	customers := make(map[rental.ID]*reportrow.JournalCustomer, len(rows))
	for _, row := range rows {
		customers[row.ID] = row
	}
	return customers, err
}

// AllCustomerBalances is CustomerBalances for every customer who has one.
func (tx *Tx) AllCustomerBalances() (map[rental.ID]calc.Amount, error) {
	var ids []rental.ID
	if err := tx.sql.Select(&ids, `SELECT customer_id FROM customer_balances`); err != nil {
		return nil, err
	}
	return tx.CustomerBalances(ids)
}
