package db

import (
	"github.com/jmoiron/sqlx"

	"meterbook/db/internal/sums"
	"meterbook/internal/rental"
	"meterbook/internal/reportrow"
)

const (
	revenueSums = `sum(rent) AS rent, sum(base) AS base, sum(overage) AS overage, sum(minimums) AS minimums,
		sum(credits) AS credits, sum(fees) AS fees, sum(tax) AS tax`
	// hasRevenue makes lines of 0.00 count nowhere, as in the running sums.
	hasRevenue = ` AND (l.amount <> 0 OR l.tax <> 0)`
)

// revenueFacts gives the smallest source that can answer, with a column for each category.
// A list of customers narrows it further.
func (q *reportQuery) revenueFacts(by reportrow.RevenueGrouping, customers []rental.ID) string {
	switch {
	case q.ContractID != nil || q.EquipmentID != nil || q.CustomerID != nil && by == reportrow.BySalesAccount:
		return `(SELECT i.issued_on AS day, i.customer_id, coalesce(l.class_id, 0) AS class_id, l.sales_account, l.tax,
				CASE l.category WHEN 'RENT' THEN l.amount ELSE 0 END AS rent,
				CASE l.category WHEN 'BASE' THEN l.amount ELSE 0 END AS base,
				CASE l.category WHEN 'OVERAGE' THEN l.amount ELSE 0 END AS overage,
				CASE l.category WHEN 'MINIMUM' THEN l.amount ELSE 0 END AS minimums,
				CASE l.category WHEN 'CREDIT' THEN l.amount ELSE 0 END AS credits,
				CASE l.category WHEN 'FEE' THEN l.amount ELSE 0 END AS fees
			FROM contracts k CROSS JOIN invoices i CROSS JOIN invoice_lines l
			WHERE i.contract_id = k.id AND l.invoice_id = i.id` + hasRevenue +
			q.contracts("k.id") + q.dates("i.issued_on") + q.is("l.class_id", q.ClassID) + q.is("l.equipment_id", q.EquipmentID) + `) f`
	case q.CustomerID != nil || by == reportrow.ByCustomer:
		return `(SELECT * FROM customer_revenue_days WHERE TRUE` +
			q.is("customer_id", q.CustomerID) + q.among("customer_id", customers) + q.dates("day") + q.is("class_id", q.ClassID) + `) f`
	}
	return `(SELECT * FROM revenue_days WHERE TRUE` + q.dates("day") + q.is("class_id", q.ClassID) + `) f`
}

// EachRevenueRow gives the groups and intervals that have revenue, by group and then by date.
// A row's From is the first day of its whole interval. Customers, unless nil, are the only groups wanted.
func (tx *Tx) EachRevenueRow(
	s ReportScope, interval reportrow.ReportInterval, by reportrow.RevenueGrouping, customers []rental.ID, fn func(*reportrow.RevenueRow) error,
) error {
	group, names, join := "CAST('' AS TEXT)", "NULL, NULL, '', r.grp", ""
	switch by {
	case reportrow.ByCustomer:
		group = "customer_id"
		names = "n.id, NULL, n.number, n.name"
		join = "JOIN customers n ON n.id = r.grp"
	case reportrow.ByClass:
		group = "class_id"
		names = "NULL, n.id, coalesce(n.code, ''), coalesce(n.name, '')"
		join = "LEFT JOIN product_classes n ON n.id = r.grp"
	case reportrow.BySalesAccount:
		group = "sales_account"
	}
	q := tx.reportQuery(s)
	query := `SELECT ` + names + `, r.first_day, r.rent, r.base, r.overage, r.minimums, r.credits, r.fees, r.tax
		FROM (SELECT ` + group + ` AS grp, ` + q.intervalStart(interval, "day") + ` AS first_day, ` + revenueSums + `
			FROM ` + q.revenueFacts(by, customers) + ` GROUP BY 1, 2) r ` + join + ` ORDER BY r.grp, r.first_day`
	return tx.sql.Each(query, q.args, func(rows *sqlx.Rows) error {
		row := new(reportrow.RevenueRow)
		r := &row.Revenue
		if err := rows.Scan(&row.CustomerID, &row.ClassID, &row.Code, &row.Label, &row.From,
			&r.Rent, &r.Base, &r.Overage, &r.Minimums, &r.Credits, &r.Fees, &r.Tax); err != nil {
			return err
		}
		return fn(row)
	})
}

// TopCustomers gives the customers with the most revenue before tax.
func (tx *Tx) TopCustomers(s ReportScope, places int) ([]rental.ID, error) {
	return tx.rankCustomers(s, sums.RevenueMeasure, "high_bound", 0, places,
		func(customers []rental.ID) (scores []rankedCustomer, err error) {
			q := tx.reportQuery(s)
			query := `SELECT customer_id, sum(rent + base + overage + minimums + credits + fees) AS score
				FROM ` + q.revenueFacts(reportrow.ByCustomer, customers) + ` GROUP BY customer_id`
			err = tx.sql.Select(&scores, query, q.args...)
			return scores, err
		})
}
