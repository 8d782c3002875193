package db

import (
	"meterbook/internal/calc"
	"meterbook/internal/rental"
	"meterbook/internal/reportrow"
)

// narrowMeters applies all of the filter but its dates to contract_meters m.
func (q *reportQuery) narrowMeters() string {
	return q.contracts("m.contract_id") + q.is("m.class_id", q.ClassID) +
		q.in("m.meter_id", "SELECT id FROM meters WHERE equipment_id", q.EquipmentID)
}

func (q *reportQuery) earnedOverage() string {
	return ` FROM contract_meters m WHERE m.unbilled > 0` + q.narrowMeters() + q.dates("m.due_on")
}

func (q *reportQuery) waitingCharges() string {
	// With no statistics, SQLite would as soon scan the index of all meter charges.
	index := " INDEXED BY charges_waiting"
	if q.tx.sql.Postgres() {
		index = ""
	}
	return ` FROM charges c` + index + ` CROSS JOIN contract_meters m
		WHERE c.kind = 'METER' AND c.invoice_id IS NULL AND c.reversed_at IS NULL AND c.amount <> 0 AND m.id = c.subject_id` +
		q.narrowMeters() + q.dates("m.due_on")
}

// EachUnbilledMeter gives open periods and waiting charges together, largest first.
func (tx *Tx) EachUnbilledMeter(s ReportScope, w ReportWindow, fn func(*reportrow.UnbilledMeter) error) error {
	q := tx.reportQuery(s)
	limit := ` ORDER BY 1 DESC, 2 DESC LIMIT ` + q.arg(w.Limit)
	return eachReportRow(q, `SELECT u.amount AS sort_value, u.id AS sort_id, u.amount, u.id <> m.id AS assessed, `+contractRefColumns+`,
			m.name AS meter_name, m.due_on AS next_bill_on, e.id AS equipment_id, coalesce(e.unit_number, '') AS unit_number
		FROM (
			SELECT * FROM (SELECT m.unbilled AS amount, m.id, m.id AS meter`+q.earnedOverage()+
		q.beyond(w, "m.unbilled", "m.id", "<")+limit+`) earned
			UNION ALL
			SELECT * FROM (SELECT c.amount, c.id, c.subject_id`+q.waitingCharges()+
		q.beyond(w, "c.amount", "c.id", "<")+limit+`) waiting`+limit+`
		) u
		JOIN contract_meters m ON m.id = u.meter JOIN contracts k ON k.id = m.contract_id JOIN customers cu ON cu.id = k.customer_id
		LEFT JOIN meters d ON d.id = m.meter_id LEFT JOIN equipment e ON e.id = d.equipment_id
		ORDER BY 1 DESC, 2 DESC`, fn)
}

// UnbilledTotal sums what EachUnbilledMeter lists.
func (tx *Tx) UnbilledTotal(s ReportScope) (rows int, total calc.Amount, err error) {
	q := tx.reportQuery(s)
	err = q.scan(`SELECT a.n + b.n, a.amount + b.amount
		FROM (SELECT count(*) AS n, coalesce(sum(m.unbilled), 0) AS amount`+q.earnedOverage()+`) a,
			(SELECT count(*) AS n, coalesce(sum(c.amount), 0) AS amount`+q.waitingCharges()+`) b`, &rows, &total)
	return rows, total, err
}

func (q *reportQuery) unreadMeters(staleBefore rental.Time) string {
	return ` FROM contract_meters m WHERE m.read_at IS NOT NULL
		AND (m.read_at < ` + q.arg(staleBefore) + ` OR m.reading_due_on <= ` + q.arg(q.Today()) + `)` +
		q.narrowMeters() + q.times("m.read_at")
}

// EachUnreadMeter gives the meters whose reading is missing or stale, longest unread first.
func (tx *Tx) EachUnreadMeter(s ReportScope, staleBefore rental.Time, w ReportWindow, fn func(*reportrow.UnreadMeter) error) error {
	q := tx.reportQuery(s)
	return eachReportRow(q, `SELECT m.read_at AS sort_value, m.id AS sort_id, `+contractRefColumns+`,
			e.id AS equipment_id, e.unit_number, e.serial, d.id AS meter_id, d.name AS meter_name,
			d.current_count AS last_reading, m.read_at AS last_read_at, m.reading_due_on AS due_on
		FROM (SELECT m.id`+q.unreadMeters(staleBefore)+
		q.beyond(w, "m.read_at", "m.id", ">")+` ORDER BY m.read_at, m.id LIMIT `+q.arg(w.Limit)+`) u
		JOIN contract_meters m ON m.id = u.id JOIN contracts k ON k.id = m.contract_id JOIN customers cu ON cu.id = k.customer_id
		JOIN meters d ON d.id = m.meter_id JOIN equipment e ON e.id = d.equipment_id
		ORDER BY 1, 2`, func(m *reportrow.UnreadMeter) error {
		m.Missing = m.DueOn != nil && *m.DueOn <= s.Today()
		m.DaysUnread = int((s.Now - m.LastReadAt) / rental.Day)
		return fn(m)
	})
}

// UnreadCount counts what EachUnreadMeter lists.
func (tx *Tx) UnreadCount(s ReportScope, staleBefore rental.Time) (rows int, err error) {
	q := tx.reportQuery(s)
	err = q.scan(`SELECT count(*)`+q.unreadMeters(staleBefore), &rows)
	return rows, err
}

func (q *reportQuery) overdueLines() string {
	return ` FROM contracts k CROSS JOIN contract_lines l
		WHERE k.status = 'OPEN' AND k.due_back_at IS NOT NULL AND k.due_back_at < ` + q.arg(q.Now) + `
			AND l.contract_id = k.id AND l.out_at IS NOT NULL AND l.in_at IS NULL AND l.called_off_at IS NULL` +
		q.contracts("k.id") + q.is("l.class_id", q.ClassID) + q.is("l.equipment_id", q.EquipmentID) + q.times("k.due_back_at")
}

// EachOverdueReturn gives the lines that are out past their time, longest overdue first.
func (tx *Tx) EachOverdueReturn(s ReportScope, w ReportWindow, fn func(*reportrow.OverdueReturn) error) error {
	q := tx.reportQuery(s)
	return eachReportRow(q, `SELECT k.due_back_at AS sort_value, l.id AS sort_id, `+contractRefColumns+`,
			k.due_back_at, cu.phone, l.description, l.equipment_id, coalesce(e.unit_number, '') AS unit_number
		FROM (SELECT l.id`+q.overdueLines()+
		q.beyond(w, "k.due_back_at", "l.id", ">")+` ORDER BY k.due_back_at, l.id LIMIT `+q.arg(w.Limit)+`) u
		JOIN contract_lines l ON l.id = u.id JOIN contracts k ON k.id = l.contract_id JOIN customers cu ON cu.id = k.customer_id
		LEFT JOIN equipment e ON e.id = l.equipment_id
		ORDER BY 1, 2`, func(r *reportrow.OverdueReturn) error {
		r.DaysOverdue = int((s.Now - r.DueBackAt) / rental.Day)
		return fn(r)
	})
}

// OverdueCount counts what EachOverdueReturn lists.
func (tx *Tx) OverdueCount(s ReportScope) (rows int, err error) {
	q := tx.reportQuery(s)
	err = q.scan(`SELECT count(*)`+q.overdueLines(), &rows)
	return rows, err
}

// EachServiceNearlyDue gives the services with at most a percentage of their interval left, in no order.
// The counts are stored as text, so the test here is rough and lets through a unit more: check again exactly.
func (tx *Tx) EachServiceNearlyDue(s ReportScope, percent int, fn func(*reportrow.DueService) error) error {
	q := tx.reportQuery(s)
	where := q.is("e.class_id", s.ClassID) + q.is("e.id", s.EquipmentID)
	if s.CustomerID != nil || s.ContractID != nil {
		where += ` AND e.id IN (SELECT equipment_id FROM placements WHERE in_at IS NULL` + q.contracts("contract_id") + `)`
	}
	return eachReportRow(q, `SELECT s.id AS service_interval_id, e.id AS equipment_id, e.unit_number,
			d.id AS meter_id, d.name AS meter_name, s.name, s.every, s.due_at_ltd, d.ltd
		FROM service_intervals s CROSS JOIN meters d CROSS JOIN equipment e
		WHERE d.id = s.meter_id AND e.id = d.equipment_id AND d.retired_at IS NULL AND e.retired_at IS NULL
			AND CAST(s.due_at_ltd AS DOUBLE PRECISION) - CAST(d.ltd AS DOUBLE PRECISION) - 1
				<= CAST(s.every AS DOUBLE PRECISION) * `+q.arg(percent)+` / 100`+where, fn)
}
