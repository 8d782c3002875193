// Package service holds the use cases. Each one is one transaction.
package service

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	"meterbook/db"
	"meterbook/internal/access"
	"meterbook/internal/outbound"
	"meterbook/internal/rental"
)

// Service runs the business on one database.
type Service struct {
	db    *db.DB
	clock atomic.Pointer[func() time.Time]
	// outbound makes the requests of webhooks and feeds.
	outbound atomic.Pointer[outbound.Client]
	// attempts slows down the guessing of passwords.
	attempts   attempts
	runStarted chan struct{}
	imports    importTurns
	// waitingSignIns are not stored yet, by the hash of their token.
	waitingSignIns sync.Map
	mail           mailRoute
}

// New gives a service on the real clock.
func New(database *db.DB) *Service {
	s := &Service{db: database, attempts: newAttempts(), runStarted: make(chan struct{}, 1), imports: newImportTurns()}
	s.SetClock(time.Now)
	s.SetReach(outbound.Public)
	return s
}

// SetClock replaces the clock, for tests and for sample data with a past.
func (s *Service) SetClock(now func() time.Time) { s.clock.Store(&now) }

// SetReach says which addresses webhooks and feeds may dial. A new service reaches public ones only.
func (s *Service) SetReach(reach outbound.Reach) { s.outbound.Store(outbound.New(reach)) }

// Outbound is the client for every request to an address that a user has set.
func (s *Service) Outbound() *outbound.Client { return s.outbound.Load() }

// Now is the time on the service's clock.
func (s *Service) Now() rental.Time { return rental.TimeOf((*s.clock.Load())()) }

// Ping fails when the database does.
func (s *Service) Ping(ctx context.Context) error { return s.db.Ping(ctx) }

// CheckDiskRoom fails while the database's disk is full.
func (s *Service) CheckDiskRoom() error { return s.db.CheckDiskRoom() }

// LedgerWaits counts and times the waits for the ledger.
type LedgerWaits = db.Waits

// IsBusy reports a write that ran out of time while others had the ledger. It changed nothing.
func IsBusy(err error) bool { return db.IsBusy(err) }

// Waits tells how this process's writes are faring for the ledger.
func (s *Service) Waits() LedgerWaits { return s.db.Waits() }

// read runs fn on one snapshot.
func (s *Service) read(ctx context.Context, fn func(*db.Tx) error) error { return s.db.Read(ctx, fn) }

type actorKey struct{}

// WithActor says who is asking.
func WithActor(ctx context.Context, actor access.Actor) context.Context {
	return context.WithValue(ctx, actorKey{}, actor)
}

// ActorOf tells who is asking. Work that nobody asked for is Meterbook's own, and has no role.
func ActorOf(ctx context.Context) access.Actor {
	if actor, ok := ctx.Value(actorKey{}).(access.Actor); ok {
		return actor
	}
	return access.Actor{Name: "Meterbook"}
}
