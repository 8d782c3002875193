package postgres

import (
	"context"
	"net"
	"sync"
	"time"
)

// cancelGrace is how long the server has to act on a request to cancel, before we stop listening.
const cancelGrace = time.Second

// socket is the dialer of one connection, and keeps hold of what it dialled.
//
// When a context ends, lib/pq asks the server to cancel, over a second connection, and waits for both
// to answer. On a network that has gone silent neither ever does, so socket gives them deadlines.
type socket struct {
	attempt  attempt
	greeting greeting

	mu   sync.Mutex
	conn net.Conn
	// abandoned is set once a context has ended in the middle of a call. The connection is then of no
	// more use, because the request to cancel might reach some later statement.
	abandoned bool
}

// DialContext makes the connection the first time. Every later call is for a request to cancel.
func (s *socket) DialContext(ctx context.Context, network, address string) (net.Conn, error) {
	s.mu.Lock()
	toCancel := s.conn != nil
	s.mu.Unlock()
	if toCancel {
		conn, err := dialBriefly(ctx, network, address)
		if err != nil {
			return nil, err
		}
		return startTLS(ctx, conn, s.attempt.tls)
	}

	conn, err := new(net.Dialer).DialContext(ctx, network, address)
	if err != nil {
		return nil, err
	}
	s.keep(conn)
	conn, err = startTLS(ctx, conn, s.attempt.tls)
	if err != nil {
		return nil, err
	}
	s.greeting.Conn = s.attempt.signIn.guard(conn, s.attempt.Password)
	return &s.greeting, nil
}

func (s *socket) keep(conn net.Conn) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.conn = conn
	if s.abandoned {
		_ = conn.Close() // and so the first write fails
	}
}

func dialBriefly(ctx context.Context, network, address string) (net.Conn, error) {
	dialer := net.Dialer{Deadline: time.Now().Add(cancelGrace)}
	conn, err := dialer.DialContext(ctx, network, address)
	if err != nil {
		return nil, err
	}
	_ = conn.SetDeadline(dialer.Deadline) // fails only on a closed connection
	return conn, nil
}

// Dial is required by pq.Dialer, though lib/pq prefers DialContext.
func (s *socket) Dial(network, address string) (net.Conn, error) {
	return s.DialContext(context.Background(), network, address)
}

// DialTimeout is required by pq.Dialer, though lib/pq prefers DialContext.
func (s *socket) DialTimeout(network, address string, timeout time.Duration) (net.Conn, error) {
	ctx, cancel := context.WithTimeout(context.Background(), timeout)
	defer cancel()
	return s.DialContext(ctx, network, address)
}

// watch abandons the connection if the context ends before stop is called.
func (s *socket) watch(ctx context.Context) (stop func()) {
	if ctx.Done() == nil {
		return func() {}
	}
	unwatch := context.AfterFunc(ctx, s.abandon)
	return func() {
		unwatch()
		if ctx.Err() != nil {
			s.abandon() // before the pool can ask, which the other goroutine might not be
		}
	}
}

func (s *socket) abandon() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.conn != nil && !s.abandoned {
		_ = s.conn.SetDeadline(time.Now().Add(cancelGrace)) // fails only on a closed connection
	}
	s.abandoned = true
}

func (s *socket) isAbandoned() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.abandoned
}
