package speed_test

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/jmoiron/sqlx"

	"meterbook/db"
)

// baseline finds the rows that the program wrote to one copy of a database, and writes them to the other.
// It has its own connections and statements, with the program's durability.
type baseline struct {
	used *sqlx.DB
	*bareWriter
	// lastRow and lastEvent are the last ids that both copies have.
	lastRow, lastEvent string
}

func newBaseline(b *testing.B, used, bare string) baseline {
	base := baseline{used: connect(b, used), bareWriter: &bareWriter{pool: connect(b, bare), postgres: db.IsPostgres(bare)}}
	check(b, base.pool.Get(&base.lastRow, `SELECT last_row FROM counters`))
	check(b, base.pool.Get(&base.lastEvent, `SELECT last_event FROM counters`))
	return base
}

func connect(b *testing.B, target string) *sqlx.DB {
	if db.IsPostgres(target) {
		pool := must(sqlx.Open("postgres", target))(b)
		pool.SetMaxIdleConns(clerks)
		return pool
	}
	pool := must(sqlx.Open("sqlite", "file:"+target+"?_pragma=foreign_keys(1)&_pragma=journal_mode(WAL)&_pragma=synchronous(FULL)"+
		"&_pragma=cache_size(-32000)&_pragma=wal_autocheckpoint(4000)&_pragma=temp_store(MEMORY)&_txlock=immediate"))(b)
	pool.SetMaxOpenConns(1)
	return pool
}

func (base baseline) close(b *testing.B) { check(b, cmp.Or(base.used.Close(), base.pool.Close())) }

// table says where to look for the rows of the contracts with ids from $1 to $2.
type table struct {
	name string
	// keys is the number of leading columns that tell its rows apart.
	keys  int
	where string
	// sums marks a table whose rows are added or changed alike.
	sums bool
}

const (
	ofContracts = "contract_id BETWEEN $1 AND $2"
	ofCustomers = "customer_id IN (SELECT customer_id FROM contracts WHERE id BETWEEN $1 AND $2)"
	ofMeters    = " IN (SELECT meter_id FROM meter_spans WHERE " + ofContracts + ")"
	ofInvoices  = "invoice_id IN (SELECT last_invoice_id FROM contracts WHERE id BETWEEN $1 AND $2)"
	everywhere  = "CAST($1 AS BIGINT) <= $2"
)

// billingTables are in an order that their foreign keys allow.
var billingTables = []table{
	{"counters", 1, everywhere, false},
	{"equipment", 1, "id IN (SELECT equipment_id FROM placements WHERE " + ofContracts + ")", false},
	{"meters", 1, "id" + ofMeters, false},
	{"readings", 1, "meter_id" + ofMeters + " AND id > LAST_ROW", false},
	{"contracts", 1, "id BETWEEN $1 AND $2", false},
	{"contract_lines", 1, ofContracts, false},
	{"placements", 1, ofContracts, false},
	{"contract_meters", 1, ofContracts, false},
	{"meter_spans", 1, ofContracts, false},
	{"invoices", 1, "id IN (SELECT last_invoice_id FROM contracts WHERE id BETWEEN $1 AND $2)", false},
	{"charges", 1, "(contract_id, invoice_id) IN (SELECT id, last_invoice_id FROM contracts WHERE id BETWEEN $1 AND $2)", false},
	{"invoice_lines", 2, ofInvoices, false},
	{"events", 1, ofContracts + " AND id > LAST_EVENT", false},
	{"revenue_days", 3, everywhere, true},
	{"usage_days", 3, everywhere, true},
	{"open_days", 1, everywhere, true},
	{"customer_revenue_days", 3, ofCustomers, true},
	{"customer_usage_days", 4, ofCustomers, true},
	{"open_items", 3, ofCustomers + " AND " + ofContracts, true},
	{"customer_balances", 1, ofCustomers, true},
	{"customer_bounds", 3, "class_id IN (SELECT id FROM product_classes UNION SELECT 0) AND " + ofCustomers, true},
	{"billing_run_results", 2, "run_id = 1 AND " + ofContracts, false},
}

// writeMonthEnd writes a run's rows a thousand contracts to a transaction. Only the writing is timed.
func writeMonthEnd(b *testing.B, used, bare string) (took time.Duration) {
	base := newBaseline(b, used, bare)
	defer base.close(b)
	var ids []int64
	check(b, base.used.Select(&ids, `SELECT contract_id FROM billing_run_results ORDER BY contract_id`))
	for batch := range slices.Chunk(ids, 1000) {
		rows := base.differences(b, billingTables, batch[0], batch[len(batch)-1])
		start := time.Now()
		check(b, base.commit(rows))
		took += time.Since(start)
	}
	for _, t := range billingTables {
		var theirs, ours int
		check(b, cmp.Or(base.used.Get(&theirs, "SELECT count(*) FROM "+t.name), base.pool.Get(&ours, "SELECT count(*) FROM "+t.name)))
		if ours != theirs {
			b.Fatalf("the baseline left %d rows in %s, and the run %d", ours, t.name, theirs)
		}
	}
	return took
}

// returnRows gives all that one return wrote, with its audit entry and its idempotency key.
func (base baseline) returnRows(b *testing.B, unit string) []rowWrite {
	var contract struct {
		ID     int64
		Number string
	}
	check(b, base.used.Get(&contract, `SELECT c.id, c.number FROM equipment e JOIN placements p ON p.equipment_id = e.id
		JOIN contracts c ON c.id = p.contract_id WHERE e.unit_key = lower($1)`, unit))
	return slices.Concat(
		base.differences(b, billingTables, contract.ID, contract.ID),
		base.differences(b, []table{{"idempotency_keys", 2, "actor = $1 AND name = $2", false}}, "key:ADMIN", unit),
		base.differences(b, []table{{"audit_entries", 1, "action = $1 AND subject = $2", false}}, "rentalReturn", "contract "+contract.Number),
	)
}

func (base baseline) differences(b *testing.B, tables []table, args ...any) (writes []rowWrite) {
	for _, t := range tables {
		key := func(row []any) string { return fmt.Sprintf("%#v", row[:t.keys]) }
		query := "SELECT * FROM " + t.name + " WHERE " + strings.NewReplacer("LAST_ROW", base.lastRow, "LAST_EVENT", base.lastEvent).Replace(t.where) + " ORDER BY " + strings.Join([]string{"1", "2", "3", "4"}[:t.keys], ", ")
		columns, after := readRows(b, base.used, query, args)
		_, rows := readRows(b, base.pool, query, args)
		before := make(map[string][]any, len(rows))
		for _, row := range rows {
			before[key(row)] = row
		}
		added, changed := rowWrite{table: t, columns: columns}, rowWrite{table: t, update: true}
		touched := make([]bool, len(columns))
		for _, row := range after {
			switch old := before[key(row)]; {
			case slices.Equal(old, row):
			case old == nil || t.sums:
				added.rows = append(added.rows, row)
			default:
				changed.rows = append(changed.rows, row)
				for i := range row {
					touched[i] = touched[i] || i < t.keys || row[i] != old[i]
				}
			}
		}
		changed.columns = marked(columns, touched)
		for i, row := range changed.rows {
			changed.rows[i] = marked(row, touched)
		}
		for _, w := range []rowWrite{changed, added} {
			if len(w.rows) > 0 {
				writes = append(writes, base.prepare(b, w))
			}
		}
	}
	return writes
}

func marked[T any](items []T, marks []bool) (kept []T) {
	for i, item := range items {
		if marks[i] {
			kept = append(kept, item)
		}
	}
	return kept
}

func readRows(b *testing.B, pool *sqlx.DB, query string, args []any) (columns []string, all [][]any) {
	rows := must(pool.Queryx(query, args...))(b)
	columns = must(rows.Columns())(b)
	for rows.Next() {
		all = append(all, must(rows.SliceScan())(b))
	}
	check(b, rows.Err())
	return columns, all
}
