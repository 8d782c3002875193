package db

import (
	"slices"

	"github.com/jmoiron/sqlx"

	"meterbook/db/internal/sums"
	"meterbook/internal/calc"
	"meterbook/internal/rental"
	"meterbook/internal/reportrow"
)

// UsageSum is the meter charges of one kind, for a day or for a customer.
type UsageSum struct {
	Kind       rental.MeterKind
	Day        calc.Date
	CustomerID rental.ID
	Usage      calc.Usage
	Charges    int64
}

func usageSumOf(key sums.Key, v sums.Values) UsageSum {
	usage := calc.Usage{Used: rental.JoinQuantity(v[0], v[1]), Included: rental.JoinQuantity(v[2], v[3]), Amount: calc.Amount(v[4])}
	return UsageSum{rental.MeterKind(key.Text), key.Day, key.Customer, usage, v[5]}
}

// UsageByDay gives the days that have meter charges, in no order. A day may come more than once.
func (tx *Tx) UsageByDay(s ReportScope) ([]UsageSum, error) {
	if s.ContractID != nil || s.EquipmentID != nil {
		return tx.usageOfCharges(s)
	}
	q, table := tx.reportQuery(s), sums.UsageDays
	if s.CustomerID != nil {
		table = sums.CustomerUsageDays
	}
	return q.usageSums(table, "day", q.is("customer_id", s.CustomerID))
}

// UsageByCustomer gives the usage of one kind, in no order. A customer may come more than once.
// Customers, unless nil, are the only ones wanted.
func (tx *Tx) UsageByCustomer(s ReportScope, kind rental.MeterKind, customers []rental.ID) ([]UsageSum, error) {
	if s.ContractID != nil || s.EquipmentID != nil {
		found, err := tx.usageOfCharges(s)
		return slices.DeleteFunc(found, func(u UsageSum) bool { return u.Kind != kind }), err
	}
	q := tx.reportQuery(s)
	return q.usageSums(sums.CustomerUsageDays, "customer_id",
		" AND kind = "+q.arg(kind)+q.is("customer_id", s.CustomerID)+q.among("customer_id", customers))
}

func (q *reportQuery) usageSums(table *sums.Table, by, where string) (found []UsageSum, err error) {
	query := `SELECT ` + by + `, max(kind), sum(used_whole), sum(used_fraction), sum(included_whole), sum(included_fraction),
		sum(amount), sum(charges)
		FROM ` + table.Name + ` WHERE charges > 0` + where + q.dates("day") + q.is("class_id", q.ClassID) + ` GROUP BY ` + by
	if by == "day" { // a customer's rows are of one kind already, and come in the order of the key
		query += ", kind"
	}
	err = q.tx.sql.Each(query, q.args, func(rows *sqlx.Rows) error {
		var (
			key sums.Key
			v   sums.Values
		)
		err := rows.Scan(key.Field(by), &key.Text, &v[0], &v[1], &v[2], &v[3], &v[4], &v[5])
		found = append(found, usageSumOf(key, v))
		return err
	})
	return found, err
}

// usageOfCharges reads the few charges of a contract or a unit, whose days only Go can tell.
func (tx *Tx) usageOfCharges(s ReportScope) (found []UsageSum, err error) {
	q, counted := tx.reportQuery(s), sums.Set{}
	where := "TRUE" + q.contracts("k.id") + q.is("c.class_id", s.ClassID) + q.is("c.equipment_id", s.EquipmentID)
	err = sums.GatherMeterCharges(tx.sql, counted, where, q.args...)
	for key, values := range counted[sums.CustomerUsageDays] {
		if key.Day >= *s.From && key.Day <= *s.To {
			found = append(found, usageSumOf(key, values))
		}
	}
	return found, err
}

// FurthestFromAllowance gives the customers furthest to one side of their allowance.
func (tx *Tx) FurthestFromAllowance(s ReportScope, kind rental.MeterKind, side reportrow.AllowanceSide, places int) ([]rental.ID, error) {
	bound := "high_bound"
	if side == reportrow.UnderAllowance {
		bound = "low_bound"
	}
	// A customer who was never on that side of the allowance has no place in the ranking.
	return tx.rankCustomers(s, string(kind), bound, 1, places, func(customers []rental.ID) (scores []rankedCustomer, err error) {
		found, err := tx.UsageByCustomer(s, kind, customers)
		for _, u := range found {
			scores = append(scores, rankedCustomer{u.CustomerID, side.Distance(u.Usage)})
		}
		return scores, err
	})
}

// CustomerRefs names customers, by id.
func (tx *Tx) CustomerRefs(ids []rental.ID) (map[rental.ID]reportrow.CustomerRef, error) {
	refs := make(map[rental.ID]reportrow.CustomerRef, len(ids))
	return refs, tx.sql.Each(`SELECT id, number, name FROM customers
		WHERE id`+tx.sql.Among(1), []any{tx.sql.List(ids)}, func(rows *sqlx.Rows) error {
		var c reportrow.CustomerRef
		err := rows.Scan(&c.CustomerID, &c.CustomerNumber, &c.CustomerName)
		refs[c.CustomerID] = c
		return err
	})
}
