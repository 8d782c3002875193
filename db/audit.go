package db

import (
	"strconv"
	"strings"

	"github.com/jmoiron/sqlx"

	"meterbook/internal/access"
	"meterbook/internal/rental"
)

// AddAuditEntry records who did what.
func (tx *Tx) AddAuditEntry(e access.AuditEntry) error {
	lines := make([]string, len(e.Overrides))
	for i, warning := range e.Overrides {
		lines[i] = strings.ReplaceAll(warning, "\n", " ")
	}
	return tx.sql.Exec(`INSERT INTO audit_entries (at, actor, action, subject, input, overrides) VALUES ($1, $2, $3, $4, $5, $6)`,
		e.At, e.Actor, e.Action, e.Subject, e.Input, strings.Join(lines, "\n"))
}

// AuditEntries gives the newest entries with an id below before.
func (tx *Tx) AuditEntries(f access.AuditFilter, before rental.ID, limit int) ([]*access.AuditEntry, error) {
	query, args := `SELECT id, at, actor, action, subject, input, overrides FROM audit_entries WHERE id < $2`, []any{limit, before}
	narrow := func(given bool, condition string, value any) {
		if given {
			args = append(args, value)
			query += " AND " + condition + " $" + strconv.Itoa(len(args))
		}
	}
	narrow(f.Actor != nil, "actor =", f.Actor)
	narrow(f.Action != nil, "action =", f.Action)
	narrow(f.Subject != nil, "subject =", f.Subject)
	narrow(f.From != nil, "at >=", f.From)
	narrow(f.To != nil, "at <", f.To)
	narrow(f.OverridesOnly, "overrides <>", "")

	var entries []*access.AuditEntry
	err := tx.sql.Each(query+" ORDER BY id DESC LIMIT $1", args, func(rows *sqlx.Rows) error {
		var (
			e         access.AuditEntry
			overrides string
		)
		err := rows.Scan(&e.ID, &e.At, &e.Actor, &e.Action, &e.Subject, &e.Input, &overrides)
		if overrides != "" {
			e.Overrides = strings.Split(overrides, "\n")
		}
		entries = append(entries, &e)
		return err
	})
	return entries, err
}
