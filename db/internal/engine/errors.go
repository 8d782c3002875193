package engine

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"slices"
	"strings"

	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"

	"meterbook/db/internal/postgres"
)

// statementError says which statement failed. It holds no values, because those are always bound.
// If the context has ended, that is the cause, whatever the driver made of it.
func statementError(ctx context.Context, query string, err error) error {
	if err == nil {
		return nil
	}
	if ctx.Err() != nil {
		return ctx.Err()
	}
	return fmt.Errorf("running %s: %w", abridged(query), err)
}

// abridged puts a query on one short line. Its end is kept too, because that is where a SELECT names its table.
func abridged(query string) string {
	const kept = 6
	words := strings.Fields(query)
	if len(words) <= 3*kept {
		return strings.Join(words, " ")
	}
	return strings.Join(words[:kept], " ") + " … " + strings.Join(words[len(words)-2*kept:], " ")
}

// IsUnique reports a broken unique index. On PostgreSQL the transaction cannot go on after one.
func IsUnique(err error) bool {
	if e, ok := errors.AsType[*sqlite.Error](err); ok {
		return e.Code() == sqlite3.SQLITE_CONSTRAINT_UNIQUE || e.Code() == sqlite3.SQLITE_CONSTRAINT_PRIMARYKEY
	}
	return postgres.IsUnique(err)
}

// IsOutage reports a failure of the database itself, such as a lock that timed out, a lost connection or a full disk.
// It says nothing of the rows that were being worked on, and the same work may well succeed later.
func IsOutage(err error) bool {
	if e, ok := errors.AsType[*sqlite.Error](err); ok {
		aboutTheRows := []int{sqlite3.SQLITE_CONSTRAINT, sqlite3.SQLITE_MISMATCH, sqlite3.SQLITE_TOOBIG}
		return !slices.Contains(aboutTheRows, sqliteClass(e))
	}
	return errors.Is(err, ErrBusy) || errors.Is(err, context.DeadlineExceeded) || postgres.IsOutage(err)
}

// PanicError turns what recover gave into an error, with the stack.
func PanicError(failure any) error { return fmt.Errorf("panic: %v\n%s", failure, debug.Stack()) }
