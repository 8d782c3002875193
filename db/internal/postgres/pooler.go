package postgres

import (
	"bytes"
	"context"
	"database/sql/driver"
	"encoding/binary"
	"errors"
	"fmt"
	"net"
	"strings"

	"github.com/lib/pq"
)

// A pooler such as PgBouncer may give each transaction another of the server's processes. lib/pq numbers its prepared
// statements from 1 on every connection, so there it would run some other client's statement of the same number.
// Nothing tells a pooler's mode reliably, so behind any pooler we prepare nothing. All else that we do, locks
// included, lasts for one transaction.
//
// A pooler shows itself in its greeting: it must make up the id of a process, since it has not yet chosen one.

const (
	processMessage = 'K'
	readyMessage   = 'Z'
)

// greeting notes the id of the process that the server claims to be, as lib/pq reads it.
type greeting struct {
	net.Conn
	// unparsed is the start of a message that has not all arrived.
	unparsed []byte
	over     bool
	process  int64
}

func (g *greeting) Read(into []byte) (int, error) {
	n, err := g.Conn.Read(into)
	if !g.over {
		g.unparsed = append(g.unparsed, into[:n]...)
		g.parse()
	}
	return n, err
}

func (g *greeting) parse() {
	for !g.over {
		rest := bytes.NewReader(g.unparsed)
		next, err := readMessage(rest)
		if err != nil {
			return
		}
		g.unparsed = g.unparsed[len(g.unparsed)-rest.Len():]
		if next.kind == processMessage && len(next.body) >= lengthBytes {
			g.process = int64(binary.BigEndian.Uint32(next.body))
		}
		g.over = next.kind == readyMessage
	}
}

var errStatementPooling = errors.New("the connection pooler is in statement mode, which allows no transactions. " +
	"Set its pool_mode to session or transaction, or connect to PostgreSQL itself")

// startSession sets a new connection up, and reports whether it goes through a pooler.
func (c *Conn) startSession(ctx context.Context) (pooled bool, err error) {
	// Compiling a query takes PostgreSQL longer than any of ours runs.
	rows, err := c.QueryContext(ctx, "SELECT pg_backend_pid(), set_config('jit', 'off', false)", nil)
	if err != nil {
		return false, err
	}
	row := make([]driver.Value, len(rows.Columns()))
	if err := errors.Join(rows.Next(row), rows.Close()); err != nil {
		return false, err
	}
	if row[0] == c.socket.greeting.process {
		return false, nil
	}
	return true, c.tryTransaction(ctx)
}

func (c *Conn) tryTransaction(ctx context.Context) error {
	_, err := c.ExecContext(ctx, "BEGIN", nil)
	if err == nil {
		_, err = c.ExecContext(ctx, "ROLLBACK", nil)
	}
	if err == nil || ctx.Err() != nil {
		return err
	}
	// PgBouncer says why and hangs up, and lib/pq may report either.
	if refused := pq.As(err); IsDisconnected(err) || refused != nil && strings.Contains(refused.Message, "statement pooling") {
		return errStatementPooling
	}
	return fmt.Errorf("trying a transaction through the connection pooler: %w", err)
}
