package access

import "meterbook/internal/rental"

// AuditEntry records one change.
type AuditEntry struct {
	ID    rental.ID
	At    rental.Time
	Actor string
	// Action is the mutation's name, and Subject what it acted on, such as "contract C-000012".
	Action  string
	Subject string
	// Input is JSON, without secrets.
	Input string
	// Overrides are the warnings that the actor confirmed.
	Overrides []string
}

// AuditFilter narrows the audit trail.
type AuditFilter struct {
	Actor, Action, Subject *string
	From, To               *rental.Time
	OverridesOnly          bool
}

// AuditEntryConnection is a page of the audit trail.
type AuditEntryConnection struct {
	Nodes    []*AuditEntry
	PageInfo rental.PageInfo
}
