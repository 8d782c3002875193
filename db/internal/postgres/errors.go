package postgres

import (
	"database/sql"
	"database/sql/driver"
	"errors"
	"io"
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

// IsTimeout reports that the server's lock_timeout or statement_timeout ended a statement.
func IsTimeout(err error) bool {
	return pq.As(err, pqerror.LockNotAvailable, pqerror.QueryCanceled) != nil
}

// IsOutage reports any failure of the server or the connection, other than its refusal of some data.
func IsOutage(err error) bool {
	if e := pq.As(err); e != nil {
		const badData, brokenConstraint, raisedByTrigger = "22", "23", "P0"
		class := e.Code.Class()
		return class != badData && class != brokenConstraint && class != raisedByTrigger
	}
	_, onTheNetwork := errors.AsType[net.Error](err)
	cutShort := errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF)
	return onTheNetwork || cutShort || errors.Is(err, driver.ErrBadConn) || errors.Is(err, sql.ErrConnDone)
}
