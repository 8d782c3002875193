package db

import (
	"strings"

	"meterbook/internal/rental"
)

// AddAuditEntry records who did what.
func (tx *Tx) AddAuditEntry(e rental.AuditEntry) error {
	lines := make([]string, len(e.Overrides))
	for i, warning := range e.Overrides {
		lines[i] = strings.ReplaceAll(warning, "\n", " ")
	}
	return tx.exec(`INSERT INTO audit_entries (at, actor, action, subject, input, overrides) VALUES ($1, $2, $3, $4, $5, $6)`,
		e.At, e.Actor, e.Action, e.Subject, e.Input, strings.Join(lines, "\n"))
}
