package db

import (
	"meterbook/internal/calc"
	"meterbook/internal/rental"
)

// CustomerStandings gives what each customer owes, and how much of that is late.
func (tx *Tx) CustomerStandings(customerIDs []rental.ID, today calc.Date) (map[rental.ID]rental.Standing, error) {
	var rows []struct {
		CustomerID rental.ID
		rental.Standing
	}
	// Credit has no due date, which sorts before any day. It is thus set against what is late first.
	err := tx.sql.Select(&rows, `SELECT customer_id, sum(amount) AS balance, sum(CASE WHEN due_on < $2 THEN amount ELSE 0 END) AS past_due
		FROM open_items WHERE customer_id`+tx.sql.Among(1)+`GROUP BY customer_id`, tx.sql.List(customerIDs), today)
	standings := make(map[rental.ID]rental.Standing, len(rows))
	for _, row := range rows {
		standings[row.CustomerID] = rental.Standing{Balance: row.Balance, PastDue: max(row.PastDue, 0)}
	}
	return standings, err
}
