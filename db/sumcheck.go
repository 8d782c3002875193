package db

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/jmoiron/sqlx"

	"meterbook/internal/rental"
)

const (
	// recountContracts is about how many contracts are held in memory while the sums are counted again.
	recountContracts = 2000
	mostDifferences  = 50
)

// CheckProjections counts the reports' running sums again from the invoices, charges and
// payments, and describes the first places where the stored ones differ.
func (tx *Tx) CheckProjections() ([]string, error) {
	var differences []string
	err := tx.recount(func(counted sums, tables []*sumTable, where string, args ...any) error {
		for _, table := range tables {
			stored, err := tx.storedSums(table, where, args)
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

// RebuildProjections replaces the reports' running sums with a new count. Billing waits until it commits.
func (tx *Tx) RebuildProjections() error {
	tx.lockLedger()
	for _, table := range sumTables {
		if err := tx.exec(`DELETE FROM ` + table.name); err != nil {
			return err
		}
	}
	return tx.recount(func(counted sums, tables []*sumTable, _ string, _ ...any) error { return tx.addSums(counted, tables) })
}

// recount hands over the customers' tables one range of customers at a time, and then the company's.
// The condition selects the stored rows that the sums stand for.
func (tx *Tx) recount(use func(counted sums, tables []*sumTable, where string, args ...any) error) error {
	const inRange = `k.customer_id > $1 AND k.customer_id <= $2`
	counted := sums{}
	for after, last := rental.ID(0), rental.ID(0); after < math.MaxInt64; after = last {
		var contracts []*rental.Contract
		if err := tx.get(&last, `SELECT coalesce((SELECT customer_id FROM contracts WHERE customer_id > $1
			ORDER BY customer_id LIMIT 1 OFFSET $2), $3)`, after, recountContracts, int64(math.MaxInt64)); err != nil {
			return err
		}
		if err := tx.all(&contracts, `SELECT * FROM contracts k WHERE `+inRange, after, last); err != nil {
			return err
		}
		if err := tx.sumAccounts(counted, contracts); err != nil {
			return err
		}
		if err := tx.sumInvoiceLines(counted, inRange, after, last); err != nil {
			return err
		}
		if err := tx.sumMeterCharges(counted, inRange, after, last); err != nil {
			return err
		}
		counted.addBounds()
		if err := use(counted, customerTables, inRange, after, last); err != nil {
			return err
		}
		for _, table := range customerTables {
			delete(counted, table)
		}
	}
	return use(counted, companyTables, "TRUE")
}

func (tx *Tx) storedSums(table *sumTable, where string, args []any) (map[sumKey]sumValues, error) {
	var (
		key    sumKey
		values sumValues
		into   []any
	)
	for _, column := range table.keys {
		into = append(into, key.field(column))
	}
	for i := range table.values {
		into = append(into, &values[i])
	}
	if table == customerBounds { // whose key starts with the class
		where += ` AND k.class_id IN (SELECT 0 UNION ALL SELECT id FROM product_classes)`
	}
	stored := map[sumKey]sumValues{}
	return stored, tx.each(`SELECT `+table.columns()+` FROM `+table.name+` k WHERE `+where, args, func(rows *sqlx.Rows) error {
		err := rows.Scan(into...)
		stored[key] = values
		return err
	})
}

func (t *sumTable) differences(stored, counted map[sumKey]sumValues) []string {
	keys := maps.Clone(stored)
	maps.Copy(keys, counted)
	var differences []string
	for _, key := range slices.SortedFunc(maps.Keys(keys), sumKey.compare) {
		has, wants := stored[key], counted[key]
		for i, column := range t.values {
			if has[i] < wants[i] || has[i] > wants[i] && !strings.HasSuffix(column, "_bound") {
				differences = append(differences, fmt.Sprintf("%s.%s is %d for %s, but the records give %d", t.name, column, has[i], t.describe(key), wants[i]))
			}
		}
	}
	return differences
}

func (t *sumTable) describe(key sumKey) string {
	parts := make([]string, len(t.keys))
	for i, column := range t.keys {
		switch field := key.field(column).(type) {
		case *int64:
			parts[i] = fmt.Sprintf("%s %d", column, *field)
		case *string:
			parts[i] = fmt.Sprintf("%s %q", column, *field)
		}
	}
	return strings.Join(parts, ", ")
}
