// Package sums keeps the running sums that reports read in place of every invoice: revenue and usage by
// day, and what is owed. Saving a book adds to them (book.go), and they can be counted again from the
// facts (recount.go). facts.go says what each fact adds, for both.
package sums

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"meterbook/db/internal/engine"
	"meterbook/internal/calc"
	"meterbook/internal/rental"
)

// Table is a table of running sums, which is only ever added to.
type Table struct {
	Name         string
	keys, values []string
}

// The tables.
var (
	revenueColumns = []string{"rent", "base", "overage", "minimums", "credits", "fees", "tax"}
	usageColumns   = []string{"used_whole", "used_fraction", "included_whole", "included_fraction", "amount", "charges"}

	revenueDays         = &Table{"revenue_days", []string{"day", "class_id", "sales_account"}, revenueColumns}
	customerRevenueDays = &Table{"customer_revenue_days", []string{"customer_id", "day", "class_id"}, revenueColumns}
	UsageDays           = &Table{"usage_days", []string{"day", "class_id", "kind"}, usageColumns}
	CustomerUsageDays   = &Table{"customer_usage_days", []string{"customer_id", "day", "class_id", "kind"}, usageColumns}
	openDays            = &Table{"open_days", []string{"due_on"}, []string{"amount"}}
	openItems           = &Table{"open_items", []string{"customer_id", "contract_id", "invoice_id", "due_on"}, []string{"amount"}}
	customerBalances    = &Table{"customer_balances", []string{"customer_id"}, []string{"owed", "credit"}}
	customerBounds      = &Table{"customer_bounds", []string{"class_id", "customer_id", "measure"}, []string{"high_bound", "low_bound"}}

	companyTables  = []*Table{revenueDays, UsageDays, openDays}
	customerTables = []*Table{customerRevenueDays, CustomerUsageDays, openItems, customerBalances, customerBounds}
	allTables      = slices.Concat(companyTables, customerTables)
)

// Key has a field for each key column of any Table. Those that a table lacks stay zero.
type Key struct {
	Customer, Contract, Invoice, Class rental.ID
	Day                                calc.Date
	// Text is a sales account, a kind of meter or a measure.
	Text string
}

// Field points at the value of a key column.
func (k *Key) Field(column string) any {
	switch column {
	case "customer_id":
		return (*int64)(&k.Customer)
	case "contract_id":
		return (*int64)(&k.Contract)
	case "invoice_id":
		return (*int64)(&k.Invoice)
	case "class_id":
		return (*int64)(&k.Class)
	case "day", "due_on":
		return (*string)(&k.Day)
	}
	return &k.Text
}

func (k Key) compare(o Key) int {
	if k.Customer != o.Customer {
		return cmp.Compare(k.Customer, o.Customer)
	}
	return cmp.Or(cmp.Compare(k.Contract, o.Contract), cmp.Compare(k.Invoice, o.Invoice), cmp.Compare(k.Day, o.Day),
		cmp.Compare(k.Class, o.Class), cmp.Compare(k.Text, o.Text))
}

// Values are in the order of a table's value columns.
type Values [7]int64

// Set gathers what is to be added to each table.
type Set map[*Table]map[Key]Values

func (s Set) add(table *Table, key Key, values Values) {
	if values == (Values{}) {
		return
	}
	if s[table] == nil {
		s[table] = map[Key]Values{}
	}
	for i, earlier := range s[table][key] {
		values[i] += earlier
	}
	s[table][key] = values
	if values == (Values{}) {
		delete(s[table], key)
	}
}

// rows gives a table's rows in the order of its key, which keeps the writes close together.
func (s Set) rows(table *Table) [][]any {
	rows := make([][]any, 0, len(s[table]))
	for _, key := range slices.SortedFunc(maps.Keys(s[table]), Key.compare) {
		row, values := make([]any, 0, len(table.keys)+len(table.values)), s[table][key]
		for _, column := range table.keys {
			switch field := key.Field(column).(type) {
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

func (t *Table) columns() string { return strings.Join(slices.Concat(t.keys, t.values), ", ") }

// Write adds the sums to the stored ones. The ledger must be locked.
func (s Set) Write(tx *engine.Tx) error { return s.writeTo(tx, allTables) }

func (s Set) writeTo(tx *engine.Tx, tables []*Table) error {
	for _, table := range tables {
		if err := tx.AddToRows(table.Name, table.keys, table.values, s.rows(table)); err != nil {
			return err
		}
	}
	return nil
}
