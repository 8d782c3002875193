package postgres

import (
	"database/sql/driver"
	"errors"
	"net"

	"github.com/lib/pq"
	"github.com/lib/pq/pqerror"
)

// IsUnique reports a broken unique index.
func IsUnique(err error) bool { return pq.As(err, pqerror.UniqueViolation) != nil }

// IsDeadlock reports that the server ended a transaction for the sake of another, and that it may be tried again.
func IsDeadlock(err error) bool {
	return pq.As(err, pqerror.TRDeadlockDetected, pqerror.TRSerializationFailure) != nil
}

// IsDisconnected reports that a connection which had been made is gone.
func IsDisconnected(err error) bool {
	if failure, ok := errors.AsType[*net.OpError](err); ok {
		return failure.Op != "dial"
	}
	return errors.Is(err, driver.ErrBadConn)
}
