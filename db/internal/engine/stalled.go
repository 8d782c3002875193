package engine

import (
	"context"
	"fmt"
	"time"
)

// A process that is suspended, or cut off, keeps its connections and so the ledger's lock. PostgreSQL's own timeouts
// cannot tell it from one that is busy calculating, and do not end a COPY that waits for more rows.
//
// So each transaction that asks for the ledger carries its process's mark, and a process whose writes take long
// says every second, on a connection of its own, that it is alive. Any other that is kept waiting ends the
// transactions of a process that has said nothing for a while. Those roll back, which is always safe.

// stalledAfter is that while.
const stalledAfter = 10 * time.Second

const (
	signal = `WITH forgotten AS (DELETE FROM live_writers WHERE process <> $1 AND alive_at < now() - interval '1 hour')
		INSERT INTO live_writers (process, alive_at) VALUES ($1, now())
		ON CONFLICT (process) DO UPDATE SET alive_at = excluded.alive_at`

	// Only the rows of the subquery are ended: OFFSET 0 keeps the planner from calling the function on any others.
	endStalled = `SELECT pid FROM (
			SELECT a.pid FROM pg_locks mark
			JOIN pg_stat_activity a ON a.pid = mark.pid
			LEFT JOIN live_writers w ON w.process = mark.objid::bigint
			WHERE mark.locktype = 'advisory' AND mark.objsubid = 2 AND mark.classid = 'counters'::regclass
				AND a.datname = current_database() AND mark.objid::bigint <> $1
				AND a.xact_start IS NOT NULL AND greatest(a.xact_start, w.alive_at) < now() - $2 * interval '1 second'
			OFFSET 0) stalled
		WHERE pg_terminate_backend(pid)`
)

func (d *DB) signalAndEndStalled(ctx context.Context) {
	limited, cancel := context.WithTimeout(ctx, stalledAfter/2)
	defer cancel()
	ended, err := d.trySignalAndEndStalled(limited)
	log := d.writes.log.Load()
	switch {
	case ctx.Err() != nil:
	case err != nil:
		log.WarnContext(ctx, "stalled processes cannot be looked for", "error", err.Error())
	case len(ended) > 0:
		log.WarnContext(ctx, "a stalled process held the ledger, so its transaction was ended and rolled back", "backends", ended)
	}
}

func (d *DB) trySignalAndEndStalled(ctx context.Context) (ended []int64, err error) {
	err = pastDeadConnections(func() error {
		_, err := d.signals.ExecContext(ctx, signal, d.process)
		return err
	})
	if err != nil {
		return nil, fmt.Errorf("saying that this process is alive: %w", err)
	}
	if err := d.signals.SelectContext(ctx, &ended, endStalled, d.process, int(stalledAfter.Seconds())); err != nil {
		return nil, fmt.Errorf("ending their transactions: %w", err)
	}
	return ended, nil
}
