package db

import "meterbook/db/internal/sums"

// CheckProjections counts the reports' running sums again from the invoices, charges and
// payments, and describes the first places where the stored ones differ.
func (tx *Tx) CheckProjections() ([]string, error) { return sums.Check(tx.sql) }

// RebuildProjections replaces the reports' running sums with a new count. Billing waits until it commits.
func (tx *Tx) RebuildProjections() error { return sums.Rebuild(tx.sql) }
