package db

import (
	"github.com/jmoiron/sqlx"

	"meterbook/internal/calc"
	"meterbook/internal/reportrow"
)

// agedSums gives the columns of a calc.AgedBalance from rows o with a due date and an amount.
func (q *reportQuery) agedSums() string {
	sum := func(condition string) string {
		return `coalesce(sum(CASE WHEN ` + condition + ` THEN o.amount END), 0)`
	}
	before := q.arg(q.Today())
	columns := sum(`o.due_on >= ` + before)
	for _, days := range []int{30, 60, 90} {
		since := q.arg(q.Today().AddDays(-days))
		columns += `, ` + sum(`o.due_on < `+before+` AND o.due_on >= `+since)
		before = since
	}
	return columns + `, ` + sum(`o.due_on < `+before+` AND o.due_on <> ''`) + `, ` + sum(`o.due_on = ''`)
}

func agedFields(b *calc.AgedBalance) []any {
	return []any{&b.Current, &b.Days1To30, &b.Days31To60, &b.Days61To90, &b.Over90, &b.Credit}
}

// narrowOpenItems applies the filter to open_items o. Credit has no due date, so any date leaves it out.
func (q *reportQuery) narrowOpenItems() string {
	where := q.is("o.customer_id", q.CustomerID) + q.dueDates() +
		q.in("o.contract_id", "SELECT contract_id FROM contract_lines WHERE class_id", q.ClassID)
	if q.ContractID != nil || q.EquipmentID != nil {
		where += ` AND (o.customer_id, o.contract_id) IN (SELECT customer_id, id FROM contracts WHERE TRUE` + q.contracts("id") + `)`
	}
	return where
}

func (q *reportQuery) dueDates() string {
	if q.From == nil && q.To == nil {
		return ""
	}
	return ` AND o.due_on <> ''` + q.dates("o.due_on")
}

// AgedTotal sums what EachCustomerBalance lists.
func (tx *Tx) AgedTotal(s ReportScope) (total calc.AgedBalance, err error) {
	q := tx.reportQuery(s)
	query := `SELECT ` + q.agedSums()
	if s.Narrow() || s.ClassID != nil {
		query += ` FROM open_items o WHERE TRUE` + q.narrowOpenItems()
	} else {
		query += ` FROM open_days o WHERE TRUE` + q.dueDates()
	}
	err = q.scan(query, agedFields(&total)...)
	return total, err
}

// EachCustomerBalance gives the customers with anything open, largest balance first.
func (tx *Tx) EachCustomerBalance(s ReportScope, w ReportWindow, fn func(*reportrow.CustomerBalance) error) error {
	q := tx.reportQuery(s)
	balances := `SELECT customer_id, owed + credit AS balance FROM customer_balances WHERE owed <> 0 OR credit <> 0`
	where := q.narrowOpenItems()
	if where != "" {
		balances = `SELECT o.customer_id, sum(o.amount) AS balance FROM open_items o WHERE TRUE` + where + ` GROUP BY o.customer_id`
	}
	query := `SELECT b.balance, cu.id, cu.number, cu.name, ` + q.agedSums() + `
		FROM (SELECT * FROM (` + balances + `) a WHERE TRUE` + q.beyond(w, "balance", "customer_id", "<") + `
			ORDER BY balance DESC, customer_id DESC LIMIT ` + q.arg(w.Limit) + `) b
		CROSS JOIN customers cu CROSS JOIN open_items o
		WHERE cu.id = b.customer_id AND o.customer_id = b.customer_id` + where + `
		GROUP BY b.balance, cu.id ORDER BY b.balance DESC, cu.id DESC`
	return tx.sql.Each(query, q.args, func(rows *sqlx.Rows) error {
		b := new(reportrow.CustomerBalance)
		fields := append([]any{&b.SortValue, &b.CustomerID, &b.CustomerNumber, &b.CustomerName}, agedFields(&b.Balance)...)
		if err := rows.Scan(fields...); err != nil {
			return err
		}
		b.SortID = int64(b.CustomerID)
		return fn(b)
	})
}
