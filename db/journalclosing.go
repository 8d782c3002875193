package db

import (
	"meterbook/internal/calc"
	"meterbook/internal/rental"
)

// JournalClosings is oldest first.
func (tx *Tx) JournalClosings() (closings []*rental.JournalClosing, err error) {
	err = tx.sql.Select(&closings, `SELECT * FROM journal_closings ORDER BY through`)
	return closings, err
}

// CountJournalFacts counts the invoices, receipts and adjustments after one day, which may be empty, and up to another.
func (tx *Tx) CountJournalFacts(after, through calc.Date) (facts int, err error) {
	err = tx.sql.Get(&facts, `SELECT (SELECT count(*) FROM invoices WHERE issued_on > $1 AND issued_on <= $2)
		+ (SELECT count(*) FROM receipts WHERE day > $1 AND day <= $2)
		+ (SELECT count(*) FROM adjustments WHERE day > $1 AND day <= $2)`, after, through)
	return facts, err
}

// AddJournalClosing stores a closing of the days after one, with the names of the customers that those days mention.
func (tx *Tx) AddJournalClosing(c *rental.JournalClosing, after calc.Date) (err error) {
	c.ID, err = tx.sql.InsertID(`INSERT INTO journal_closings (through, accounts, facts, closed_at, closed_by)
		VALUES ($1, $2, $3, $4, $5)`, c.Through, c.Accounts, c.Facts, c.ClosedAt, c.ClosedBy)
	if err != nil {
		return err
	}
	return tx.sql.Exec(`INSERT INTO closed_customers SELECT CAST($3 AS BIGINT), id, number, name FROM customers WHERE id IN (
		SELECT customer_id FROM invoices WHERE issued_on > $1 AND issued_on <= $2
		UNION SELECT customer_id FROM receipts WHERE day > $1 AND day <= $2
		UNION SELECT customer_id FROM adjustments WHERE day > $1 AND day <= $2)`, after, c.Through, c.ID)
}

// DeleteJournalClosing forgets a closing and the names that it kept.
func (tx *Tx) DeleteJournalClosing(id rental.ID) error {
	if err := tx.sql.Exec(`DELETE FROM closed_customers WHERE closing_id = $1`, id); err != nil {
		return err
	}
	return tx.sql.Exec(`DELETE FROM journal_closings WHERE id = $1`, id)
}
