package db

import (
	"meterbook/internal/calc"
	"meterbook/internal/rental"
	"meterbook/internal/reportrow"
)

// EachReceipt gives the receipts and voids of the filter's days, oldest first.
func (tx *Tx) EachReceipt(s ReportScope, fn func(*reportrow.ReceiptRow) error) error {
	q := tx.reportQuery(s)
	return eachReportRow(q, `SELECT r.*, cu.number AS customer_number, cu.name AS customer_name
		FROM receipts r JOIN customers cu ON cu.id = r.customer_id
		WHERE NOT r.opening`+q.is("r.customer_id", s.CustomerID)+q.dates("r.day")+` ORDER BY r.day, r.id`, fn)
}

// ReceiptTotals sums what EachReceipt lists, by method as it was keyed.
func (tx *Tx) ReceiptTotals(s ReportScope) (totals []*reportrow.ReceiptTotal, err error) {
	q := tx.reportQuery(s)
	query := `SELECT method,
			sum(CASE WHEN kind = 'REFUND' THEN 0 ELSE amount END) AS "in", sum(CASE WHEN kind = 'REFUND' THEN amount ELSE 0 END) AS "out"
		FROM receipts WHERE NOT opening` + q.is("customer_id", s.CustomerID) + q.dates("day") + ` GROUP BY method`
	err = tx.sql.Select(&totals, query, q.args...)
	return totals, err
}

// heldDeposits selects each contract's deposit at the end of a day, as rental.Account counts it.
func (q *reportQuery) heldDeposits(day calc.Date) string {
	byThen := ` AND day <= ` + q.arg(day) + q.contracts("contract_id")
	return `SELECT contract_id, min(day) AS taken_on, CAST(sum(change) AS BIGINT) AS held FROM (
			SELECT contract_id, day, CASE kind WHEN 'DEPOSIT' THEN amount WHEN 'REFUND' THEN -of_deposit ELSE of_deposit END AS change
			FROM payments WHERE (kind = 'DEPOSIT' OR of_deposit > 0)` + byThen + `
			UNION ALL SELECT contract_id, day, amount FROM adjustments WHERE kind = 'DEPOSIT_APPLIED'` + byThen + `
		) AS changes GROUP BY contract_id HAVING sum(change) <> 0`
}

// EachHeldDeposit gives the contracts that held a deposit at the end of a day, largest first.
func (tx *Tx) EachHeldDeposit(s ReportScope, day calc.Date, w ReportWindow, fn func(*reportrow.HeldDeposit) error) error {
	q := tx.reportQuery(s)
	return eachReportRow(q, `SELECT d.held AS sort_value, k.id AS sort_id, d.taken_on, d.held, `+contractRefColumns+`
		FROM (`+q.heldDeposits(day)+`) AS d JOIN contracts k ON k.id = d.contract_id JOIN customers cu ON cu.id = k.customer_id
		WHERE TRUE`+q.beyond(w, "d.held", "k.id", "<")+` ORDER BY d.held DESC, k.id DESC LIMIT `+q.arg(w.Limit), fn)
}

// HeldDepositTotal sums what EachHeldDeposit lists.
func (tx *Tx) HeldDepositTotal(s ReportScope, day calc.Date) (total calc.Amount, err error) {
	q := tx.reportQuery(s)
	err = q.scan(`SELECT coalesce(sum(held), 0) FROM (`+q.heldDeposits(day)+`) AS d`, &total)
	return total, err
}

// EachAccount goes through the filter's customer, or all customers by name, a few in memory at a time.
func (tx *Tx) EachAccount(s ReportScope, fn func(*rental.Customer, *rental.Account) error) error {
	list := CustomerList(rental.CustomerFilter{}).when(s.CustomerID != nil, `id = ?`, s.CustomerID)
	for page := (rental.PageRequest{First: 100}); ; {
		customers, err := list.Page(tx, page)
		if err != nil {
			return err
		}
		ids := make([]rental.ID, len(customers.Nodes))
		for i, c := range customers.Nodes {
			ids[i] = c.ID
		}
		accounts, err := tx.Accounts(ids)
		if err != nil {
			return err
		}
		for _, c := range customers.Nodes {
			if err := fn(c, accounts[c.ID]); err != nil {
				return err
			}
		}
		if !customers.PageInfo.HasNextPage {
			return nil
		}
		page.After = customers.PageInfo.EndCursor
	}
}
