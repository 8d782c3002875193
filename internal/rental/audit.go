package rental

// AuditEntry records one change.
type AuditEntry struct {
	ID      ID
	At      Time
	Actor   string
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
	From, To               *Time
	OverridesOnly          bool
}

// AuditEntryConnection is a page of the audit trail.
type AuditEntryConnection struct {
	Nodes    []*AuditEntry
	PageInfo PageInfo
}
