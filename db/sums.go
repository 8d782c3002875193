package db

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"meterbook/internal/calc"
	"meterbook/internal/rental"
)

// sumTable is a table of running sums, which is only ever added to.
type sumTable struct {
	name         string
	keys, values []string
}

var (
	revenueColumns = []string{"rent", "base", "overage", "minimums", "credits", "fees", "tax"}
	usageColumns   = []string{"used_whole", "used_fraction", "included_whole", "included_fraction", "amount", "charges"}

	revenueDays         = &sumTable{"revenue_days", []string{"day", "class_id", "sales_account"}, revenueColumns}
	customerRevenueDays = &sumTable{"customer_revenue_days", []string{"customer_id", "day", "class_id"}, revenueColumns}
	usageDays           = &sumTable{"usage_days", []string{"day", "class_id", "kind"}, usageColumns}
	customerUsageDays   = &sumTable{"customer_usage_days", []string{"customer_id", "day", "class_id", "kind"}, usageColumns}
	openDays            = &sumTable{"open_days", []string{"due_on"}, []string{"amount"}}
	openItems           = &sumTable{"open_items", []string{"customer_id", "contract_id", "due_on"}, []string{"amount"}}
	customerBalances    = &sumTable{"customer_balances", []string{"customer_id"}, []string{"owed", "credit"}}
	customerBounds      = &sumTable{"customer_bounds", []string{"class_id", "customer_id", "measure"}, []string{"high_bound", "low_bound"}}

	companyTables  = []*sumTable{revenueDays, usageDays, openDays}
	customerTables = []*sumTable{customerRevenueDays, customerUsageDays, openItems, customerBalances, customerBounds}
	sumTables      = slices.Concat(companyTables, customerTables)
)

// sumKey has a field for each key column of any sumTable. Those that a table lacks stay zero.
type sumKey struct {
	customer, contract, class rental.ID
	day                       calc.Date
	text                      string
}

// field points at the value of a key column.
func (k *sumKey) field(column string) any {
	switch column {
	case "customer_id":
		return (*int64)(&k.customer)
	case "contract_id":
		return (*int64)(&k.contract)
	case "class_id":
		return (*int64)(&k.class)
	case "day", "due_on":
		return (*string)(&k.day)
	}
	return &k.text
}

func (k sumKey) compare(o sumKey) int {
	if k.customer != o.customer {
		return cmp.Compare(k.customer, o.customer)
	}
	return cmp.Or(cmp.Compare(k.contract, o.contract), cmp.Compare(k.day, o.day), cmp.Compare(k.class, o.class), cmp.Compare(k.text, o.text))
}

// sumValues are in the order of a table's value columns.
type sumValues [7]int64

// sums gathers what is to be added to each table.
type sums map[*sumTable]map[sumKey]sumValues

func (s sums) add(table *sumTable, key sumKey, values sumValues) {
	if values == (sumValues{}) {
		return
	}
	if s[table] == nil {
		s[table] = map[sumKey]sumValues{}
	}
	for i, earlier := range s[table][key] {
		values[i] += earlier
	}
	if s[table][key] = values; values == (sumValues{}) {
		delete(s[table], key)
	}
}

// rows gives a table's rows in the order of its key, which keeps the writes close together.
func (s sums) rows(table *sumTable) [][]any {
	rows := make([][]any, 0, len(s[table]))
	for _, key := range slices.SortedFunc(maps.Keys(s[table]), sumKey.compare) {
		row, values := make([]any, 0, len(table.keys)+len(table.values)), s[table][key]
		for _, column := range table.keys {
			switch field := key.field(column).(type) {
			case *int64:
				row = append(row, *field)
			case *string:
				row = append(row, *field)
			}
		}
		for i := range table.values {
			row = append(row, values[i])
		}
		rows = append(rows, row)
	}
	return rows
}

func (t *sumTable) columns() string { return strings.Join(slices.Concat(t.keys, t.values), ", ") }

func (t *sumTable) upsert(source string) string {
	set := make([]string, len(t.values))
	for i, column := range t.values {
		set[i] = column + " = t." + column + " + excluded." + column
	}
	return "INSERT INTO " + t.name + " AS t (" + t.columns() + ") " + source +
		" ON CONFLICT (" + strings.Join(t.keys, ", ") + ") DO UPDATE SET " + strings.Join(set, ", ")
}

// addSums needs the ledger locked. The rows may wait in the queue.
func (tx *Tx) addSums(s sums, tables []*sumTable) error {
	for _, table := range tables {
		rows := s.rows(table)
		switch {
		case len(rows) == 0:
		case !tx.postgres:
			if err := tx.repeat(table.upsert("VALUES (?"+strings.Repeat(", ?", len(rows[0])-1)+")"), rows); err != nil {
				return err
			}
		case len(rows) <= arraysFrom:
			tx.later(table.upsert("VALUES "+placeholders(len(rows), len(rows[0]))), slices.Concat(rows...)...)
		default:
			source, args, _ := unnest(rows)
			tx.later(table.upsert("SELECT * FROM "+source), args...)
		}
	}
	return nil
}
