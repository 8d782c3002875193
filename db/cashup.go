package db

import (
	"meterbook/internal/calc"
	"meterbook/internal/rental"
	"meterbook/internal/reportrow"
)

// TakingsOn gives a day's money by clerk and by each spelling of a method. A void counts for the clerk who took the
// money, since it is that drawer which it puts right. A move between customers is left out, and so is a deposit
// that moved in: no money moved.
func (tx *Tx) TakingsOn(day calc.Date) (rows []*reportrow.CashUpRow, err error) {
	sum := func(condition, amount, name string) string {
		return `CAST(sum(CASE WHEN ` + condition + ` THEN ` + amount + ` ELSE 0 END) AS BIGINT) AS "takings.` + name + `"`
	}
	const moneyIn = `r.voids_id IS NULL AND r.amount > 0`
	err = tx.sql.Select(&rows, `SELECT r.method, coalesce(voided.recorded_by, r.recorded_by) AS clerk, count(*) AS receipts, `+
		sum(moneyIn, "r.amount - r.deposit", "payments")+`, `+
		sum(moneyIn, "r.deposit", "deposits")+`, `+
		sum("r.voids_id IS NULL AND r.amount < 0", "r.amount", "refunds")+`, `+
		sum("r.voids_id IS NOT NULL", "r.amount", "voids")+`
		FROM receipts r LEFT JOIN receipts voided ON voided.id = r.voids_id
		WHERE r.day = $1 AND NOT r.moved AND NOT r.opening GROUP BY 1, 2`, day)
	return rows, err
}

// CashCountsOn gives the latest count of each drawer on a day.
func (tx *Tx) CashCountsOn(day calc.Date) (counts []*rental.CashCount, err error) {
	err = tx.sql.Select(&counts, `SELECT * FROM cash_counts
		WHERE id IN (SELECT max(id) FROM cash_counts WHERE day = $1 GROUP BY clerk) ORDER BY id`, day)
	return counts, err
}

// AddCashCount stores a count and sets its id.
func (tx *Tx) AddCashCount(c *rental.CashCount) (err error) {
	c.ID, err = tx.sql.InsertID(`INSERT INTO cash_counts (day, clerk, opening_float, counted, note, recorded_at, recorded_by)
		VALUES ($1, $2, $3, $4, $5, $6, $7)`, c.Day, c.Clerk, c.OpeningFloat, c.Counted, c.Note, c.RecordedAt, c.RecordedBy)
	return err
}
