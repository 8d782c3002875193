package sums

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/jmoiron/sqlx"

	"meterbook/db/internal/engine"
	"meterbook/internal/rental"
)

const (
	// contractsAtOnce is about how many contracts are held in memory while the sums are counted again.
	contractsAtOnce = 2000
	mostDifferences = 50
)

// Check counts the reports' running sums again from the invoices, charges and
// payments, and describes the first places where the stored ones differ.
func Check(tx *engine.Tx) ([]string, error) {
	var differences []string
	err := recount(tx, func(counted Set, tables []*Table, where string, args ...any) error {
		for _, table := range tables {
			stored, err := storedSums(tx, table, where, args)
			if err != nil {
				return err
			}
			differences = append(differences, table.differences(stored, counted[table])...)
			differences = differences[:min(len(differences), mostDifferences)]
		}
		return nil
	})
	return differences, err
}

// Rebuild replaces the reports' running sums with a new count. Billing waits until it commits.
func Rebuild(tx *engine.Tx) error {
	if err := tx.LockLedger(); err != nil {
		return err
	}
	for _, table := range allTables {
		if err := tx.Exec(`DELETE FROM ` + table.Name); err != nil {
			return err
		}
	}
	return recount(tx, func(counted Set, tables []*Table, _ string, _ ...any) error { return counted.writeTo(tx, tables) })
}

// recount hands over the customers' tables one range of customers at a time, and then the company's.
// The condition selects the stored rows that the sums stand for.
func recount(tx *engine.Tx, use func(counted Set, tables []*Table, where string, args ...any) error) error {
	const inRange = `k.customer_id > $1 AND k.customer_id <= $2`
	counted := Set{}
	for after, last := rental.ID(0), rental.ID(0); after < math.MaxInt64; after = last {
		var customers []rental.ID
		if err := tx.Get(&last, `SELECT coalesce((SELECT customer_id FROM contracts WHERE customer_id > $1
			ORDER BY customer_id LIMIT 1 OFFSET $2), $3)`, after, contractsAtOnce, int64(math.MaxInt64)); err != nil {
			return err
		}
		if err := tx.Select(&customers, `SELECT id FROM customers WHERE id > $1 AND id <= $2`, after, last); err != nil {
			return err
		}
		if err := gatherAccounts(tx, counted, customers); err != nil {
			return err
		}
		if err := gatherInvoiceLines(tx, counted, inRange, after, last); err != nil {
			return err
		}
		if err := GatherMeterCharges(tx, counted, inRange, after, last); err != nil {
			return err
		}
		counted.AddBounds()
		if err := use(counted, customerTables, inRange, after, last); err != nil {
			return err
		}
		for _, table := range customerTables {
			delete(counted, table)
		}
	}
	return use(counted, companyTables, "TRUE")
}

func storedSums(tx *engine.Tx, table *Table, where string, args []any) (map[Key]Values, error) {
	var (
		key    Key
		values Values
		into   []any
	)
	for _, column := range table.keys {
		into = append(into, key.Field(column))
	}
	for i := range table.values {
		into = append(into, &values[i])
	}
	if table == customerBounds { // whose key starts with the class
		where += ` AND k.class_id IN (SELECT 0 UNION ALL SELECT id FROM product_classes)`
	}
	stored := map[Key]Values{}
	return stored, tx.Each(`SELECT `+table.columns()+` FROM `+table.Name+` k WHERE `+where, args, func(rows *sqlx.Rows) error {
		err := rows.Scan(into...)
		stored[key] = values
		return err
	})
}

func (t *Table) differences(stored, counted map[Key]Values) []string {
	keys := maps.Clone(stored)
	maps.Copy(keys, counted)
	var differences []string
	for _, key := range slices.SortedFunc(maps.Keys(keys), Key.compare) {
		has, wants := stored[key], counted[key]
		for i, column := range t.values {
			if has[i] < wants[i] || has[i] > wants[i] && !strings.HasSuffix(column, "_bound") {
				differences = append(differences,
					fmt.Sprintf("%s.%s is %d for %s, but the records give %d", t.Name, column, has[i], t.describe(key), wants[i]))
			}
		}
	}
	return differences
}

func (t *Table) describe(key Key) string {
	parts := make([]string, len(t.keys))
	for i, column := range t.keys {
		switch field := key.Field(column).(type) {
		case *int64:
			parts[i] = fmt.Sprintf("%s %d", column, *field)
		case *string:
			parts[i] = fmt.Sprintf("%s %q", column, *field)
		}
	}
	return strings.Join(parts, ", ")
}
