package db

import (
	"math"
	"strconv"
	"time"

	"github.com/jmoiron/sqlx"

	"meterbook/internal/calc"
	"meterbook/internal/rental"
	"meterbook/internal/reportrow"
)

// ReportScope is a report's filter with the clock that it is read by.
type ReportScope struct {
	reportrow.ReportFilter
	Zone *time.Location
	Now  rental.Time
}

// Today is the company's date.
func (s ReportScope) Today() calc.Date { return s.Now.Date(s.Zone) }

// ReportWindow is the part of a report's rows to read.
type ReportWindow struct {
	After *reportrow.Mark
	Limit int
}

// WholeReport reads every row.
var WholeReport = ReportWindow{Limit: math.MaxInt}

// reportQuery numbers the arguments of one statement while its text is put together.
// Its conditions start with AND, and are empty where the filter says nothing.
type reportQuery struct {
	ReportScope
	tx   *Tx
	args []any
}

func (tx *Tx) reportQuery(s ReportScope) *reportQuery { return &reportQuery{ReportScope: s, tx: tx} }

func (q *reportQuery) arg(value any) string {
	q.args = append(q.args, value)
	return "$" + strconv.Itoa(len(q.args))
}

func (q *reportQuery) is(column string, id *rental.ID) string {
	if id == nil {
		return ""
	}
	return " AND " + column + " = " + q.arg(*id)
}

// among is no condition for a nil list.
func (q *reportQuery) among(column string, ids []rental.ID) string {
	if ids == nil {
		return ""
	}
	q.arg(q.tx.sql.List(ids))
	return " AND " + column + q.tx.sql.Among(len(q.args))
}

// in tests a column against a query that ends in a comparison with the id.
func (q *reportQuery) in(column, query string, id *rental.ID) string {
	if id == nil {
		return ""
	}
	return " AND " + column + " IN (" + query + " = " + q.arg(*id) + ")"
}

// contracts keeps the filter's contract, its customer's contracts, and those that its unit has been on.
func (q *reportQuery) contracts(column string) string {
	return q.is(column, q.ContractID) +
		q.in(column, "SELECT id FROM contracts WHERE customer_id", q.CustomerID) +
		q.in(column, "SELECT contract_id FROM placements WHERE equipment_id", q.EquipmentID)
}

func (q *reportQuery) dates(column string) (sql string) {
	if q.From != nil {
		sql += " AND " + column + " >= " + q.arg(*q.From)
	}
	if q.To != nil {
		sql += " AND " + column + " <= " + q.arg(*q.To)
	}
	return sql
}

func (q *reportQuery) times(column string) (sql string) {
	if q.From != nil {
		sql += " AND " + column + " >= " + q.arg(rental.TimeOf(q.From.Start(q.Zone)))
	}
	if q.To != nil {
		sql += " AND " + column + " < " + q.arg(rental.TimeOf(q.To.AddDays(1).Start(q.Zone)))
	}
	return sql
}

// beyond keeps the rows after a window's mark. The comparison is ">" or, for a falling order, "<".
func (q *reportQuery) beyond(w ReportWindow, value, id, comparison string) string {
	if w.After == nil {
		return ""
	}
	return " AND (" + value + ", " + id + ") " + comparison +
		" (CAST(" + q.arg(w.After.SortValue) + " AS BIGINT), CAST(" + q.arg(w.After.SortID) + " AS BIGINT))"
}

// intervalStart gives the first day of the day, week or month that a column's day lies in.
func (q *reportQuery) intervalStart(interval reportrow.ReportInterval, day string) string {
	switch {
	case interval == reportrow.ByDay:
		return day
	case interval == reportrow.ByMonth:
		return "substr(" + day + ", 1, 8) || '01'"
	case interval == reportrow.ByWeek && q.tx.sql.Postgres():
		return "to_char(date_trunc('week', CAST(" + day + " AS TIMESTAMP)), 'YYYY-MM-DD')"
	case interval == reportrow.ByWeek:
		return "date(" + day + ", '-6 days', 'weekday 1')"
	}
	return "CAST('' AS TEXT)"
}

// scan reads a statement's only row.
func (q *reportQuery) scan(query string, into ...any) error {
	return q.tx.sql.Each(query, q.args, func(rows *sqlx.Rows) error { return rows.Scan(into...) })
}

// eachReportRow scans the rows one by one into new structs.
func eachReportRow[T any](q *reportQuery, query string, fn func(*T) error) error {
	return q.tx.sql.Each(query, q.args, func(rows *sqlx.Rows) error {
		row := new(T)
		if err := rows.StructScan(row); err != nil {
			return err
		}
		return fn(row)
	})
}

// contractRefColumns are those of a reportrow.ContractRef, from contracts k and customers cu.
const contractRefColumns = `k.id AS contract_id, k.number AS contract_number,
	cu.id AS customer_id, cu.number AS customer_number, cu.name AS customer_name`

// UnknownInFilter names the first field of the filter whose id nothing has, or gives "".
func (tx *Tx) UnknownInFilter(f reportrow.ReportFilter) (string, error) {
	for _, c := range []struct {
		field, table string
		id           *rental.ID
	}{
		{"customerId", "customers", f.CustomerID}, {"classId", "product_classes", f.ClassID},
		{"contractId", "contracts", f.ContractID}, {"equipmentId", "equipment", f.EquipmentID},
	} {
		if c.id == nil {
			continue
		}
		var found int
		if err := tx.sql.Get(&found, `SELECT count(*) FROM `+c.table+` WHERE id = $1`, *c.id); err != nil || found == 0 {
			return c.field, err
		}
	}
	return "", nil
}
