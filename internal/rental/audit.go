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
