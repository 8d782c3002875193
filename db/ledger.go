package db

import (
	"context"
	"errors"
	"log/slog"

	"meterbook/db/internal/engine"
)

// Waits tells how this process's writes are faring for the ledger.
type Waits = engine.Waits

// Waits costs no query.
func (d *DB) Waits() Waits { return d.sql.Waits() }

// SetLog names the log that is told of long waits for the ledger, and of stalled processes that held it.
func (d *DB) SetLog(log *slog.Logger) { d.sql.SetLog(log) }

// WriteAside is Write for short work that never locks the ledger. On PostgreSQL it does not wait behind those that do.
func (d *DB) WriteAside(ctx context.Context, fn func(*Tx) error) error {
	return d.sql.WriteAside(ctx, d.withTx(fn))
}

// IsBusy reports a write that ran out of time while others had the ledger. It changed nothing.
func IsBusy(err error) bool { return errors.Is(err, engine.ErrBusy) }

// IsOutage reports a failure of the database itself, which says nothing of the rows that were being worked on.
func IsOutage(err error) bool { return engine.IsOutage(err) }
