package db

// IsEmpty reports whether nothing has been set up. The catalogue takes its ids from the counters.
func (tx *Tx) IsEmpty() (empty bool, err error) {
	err = tx.sql.Get(&empty, `SELECT last_row = 0 AND NOT EXISTS (SELECT 1 FROM company_versions) FROM counters`)
	return empty, err
}

// Analyze spares PostgreSQL the wait for autovacuum. Our queries on SQLite need no statistics.
func (tx *Tx) Analyze() error {
	if !tx.sql.Postgres() {
		return nil
	}
	return tx.sql.Exec(`ANALYZE`)
}
