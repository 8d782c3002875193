package engine

import "sync"

// PostgreSQL plans a query on what it last learned of each table, and a connection keeps the plan, also for the
// checks of foreign keys. A plan made for an empty table reads all of it at each look-up. Autovacuum would put that
// right, but it comes once a minute and sees only what is committed. So a business's first month-end, import or
// move-in would take time with the square of its size. Therefore work that outgrows a table's statistics renews them.

// rowsBetweenLooks is how many rows are added to a table between two looks at its size.
const rowsBetweenLooks = 200

// growth counts, by table, the rows that this process has added since it last looked.
type growth struct {
	mu   sync.Mutex
	rows map[string]int
}

// add reports whether it is time for another look.
func (g *growth) add(table string, rows int) bool {
	g.mu.Lock()
	defer g.mu.Unlock()
	if g.rows == nil {
		g.rows = map[string]int{}
	}
	g.rows[table] += rows
	if g.rows[table] < rowsBetweenLooks {
		return false
	}
	delete(g.rows, table)
	return true
}

// noteGrowth follows the adding of rows. It analyses a table that has grown to four times the size that
// its statistics describe, which seldom happens to one that has been in use for a while.
func (tx *Tx) noteGrowth(table string, rows int) error {
	if !tx.db.postgres || !tx.db.growth.add(table, rows) {
		return nil
	}
	// This is housekeeping, and so is not counted among the statements.
	var outgrown bool
	const query = `SELECT pg_relation_size(oid) / current_setting('block_size')::int > 4 * relpages FROM pg_class
		WHERE oid = to_regclass($1)`
	err := tx.conn.GetContext(tx.statementCtx, &outgrown, query, table)
	if err != nil || !outgrown {
		return statementError(tx.ctx, query, err)
	}
	// If autovacuum holds the table it is doing the same, and is not worth waiting for.
	_, err = tx.write("ANALYZE (SKIP_LOCKED) " + table)
	return err
}

// PreferIndexes makes every query of the transaction look its rows up one by one. It is for a reader that runs
// beside a long write: tables fill with rows that it must pass over, and it sees no new statistics before the commit.
func (tx *Tx) PreferIndexes() error {
	if !tx.db.postgres {
		return nil
	}
	_, err := tx.write(`SET LOCAL enable_seqscan = off; SET LOCAL enable_hashjoin = off; SET LOCAL enable_mergejoin = off;
		DISCARD PLANS`)
	return err
}
