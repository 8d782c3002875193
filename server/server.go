// Package server is Meterbook's HTTP side: the GraphQL transport, signing in, limits and downloads.
package server

import (
	"context"
	"fmt"
	"log/slog"
	"maps"
	"net/http"
	"time"

	"github.com/99designs/gqlgen/graphql/executor"
	"github.com/99designs/gqlgen/graphql/handler/lru"
	"github.com/vektah/gqlparser/v2/ast"

	"meterbook/graph"
	"meterbook/internal/refusal"
	"meterbook/internal/service"
	"meterbook/internal/throttle"
	"meterbook/resolvers"
	"meterbook/web"
)

// Options are the operator's choices. The zero value serves one origin, unthrottled, and logs nothing.
type Options struct {
	// AdminKey is accepted beside the stored keys.
	AdminKey string
	// Origins may call from a browser, such as https://app.example.com.
	Origins []string
	// BehindProxy trusts X-Forwarded-For and X-Forwarded-Proto.
	BehindProxy bool
	// RateLimit is the requests a second for each key or user. Zero is no limit.
	RateLimit int
	// Timeout is the time for one GraphQL request. Zero is a minute.
	Timeout time.Duration
	// SubscriptionAge is how long a subscription may last. Zero is 24 hours.
	SubscriptionAge time.Duration
	// Demo adds the link that signs in, and answers to loopback host names only.
	Demo bool
	Log  *slog.Logger
}

// Server answers every route.
type Server struct {
	svc       *service.Service
	options   Options
	routes    *http.ServeMux
	crossSite *http.CrossOriginProtection
	requests  *throttle.Throttle
	metrics   *metrics

	// uploading, reporting and printing are apart so that none waits behind another.
	uploading, reporting, printing  places
	reports, subscriptions, sockets *quota

	resolver  *resolvers.Resolver
	schema    *ast.Schema
	executor  *executor.Executor
	documents *lru.LRU[*ast.QueryDocument]

	streams    context.Context
	endStreams context.CancelFunc
}

// New fails only on a malformed origin.
func New(svc *service.Service, options Options) (*Server, error) {
	if options.Timeout <= 0 {
		options.Timeout = time.Minute
	}
	if options.SubscriptionAge <= 0 {
		options.SubscriptionAge = 24 * time.Hour
	}
	if options.Log == nil {
		options.Log = slog.New(slog.DiscardHandler)
	}
	s := &Server{
		svc: svc, options: options, routes: http.NewServeMux(), crossSite: http.NewCrossOriginProtection(),
		metrics:   newMetrics(svc.Waits),
		uploading: make(places, maxUploads), reporting: make(places, maxReports), printing: make(places, maxPapers),
		reports:       newQuota("reports", maxReportsEach, maxReportsInAll),
		subscriptions: newQuota("subscriptions", maxSubscriptionsEach, maxSubscriptionsInAll),
		sockets:       newQuota("WebSocket connections", maxSocketsEach, maxSocketsInAll),
		resolver:      resolvers.New(svc), schema: publicSchema(), documents: lru.New[*ast.QueryDocument](keptDocuments),
	}
	for _, origin := range options.Origins {
		if err := s.crossSite.AddTrustedOrigin(origin); err != nil {
			return nil, fmt.Errorf("%w; write an origin like https://app.example.com", err)
		}
	}
	if options.RateLimit > 0 {
		s.requests = throttle.New(time.Second/time.Duration(options.RateLimit), burstSeconds*options.RateLimit)
	}
	s.streams, s.endStreams = context.WithCancel(context.Background())

	s.executor = executor.New(graph.NewExecutableSchema(graph.Config{Schema: s.schema, Resolvers: s.resolver}))
	s.executor.SetErrorPresenter(s.presentFieldError)
	s.executor.SetRecoverFunc(recovered)
	s.route()
	return s, nil
}

// publicSchema keeps the directives that bind Go types out of introspection.
func publicSchema() *ast.Schema {
	schema := *graph.NewExecutableSchema(graph.Config{}).Schema()
	schema.Directives = maps.Clone(schema.Directives)
	delete(schema.Directives, "goModel")
	delete(schema.Directives, "goField")
	delete(schema.Directives, "goMoney")
	return &schema
}

func (s *Server) route() {
	s.handle("/graphql", s.orWebSocket(s.authenticated(s.graphQL)))
	s.handle("GET /healthz", s.health)
	s.routes.Handle("GET /metrics", s.metrics.handler())

	s.handle("GET /auth/status", s.status)
	s.handle("POST /auth/sign-in", s.signIn)
	s.handle("POST /auth/sign-out", s.signOut)
	s.handle("POST /auth/set-up", s.setUp)
	if s.options.Demo {
		s.handle("GET /auth/demo", s.demoSignIn)
	}
	s.routeDownloads()
	s.routeCustomerLinks()
	s.routes.Handle("/", web.Handler())
}

// A handler that returns an error before writing anything has it sent as JSON, with a fitting status.
type handler func(http.ResponseWriter, *http.Request) error

func (s *Server) handle(pattern string, h handler) {
	s.routes.HandleFunc(pattern, func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Cache-Control", "no-store")
		if err := h(w, r); err != nil {
			s.fail(w, r, err)
		}
	})
}

// EndStreams ends the subscriptions, which a graceful shutdown would otherwise wait for forever.
func (s *Server) EndStreams() { s.endStreams() }

func (s *Server) health(w http.ResponseWriter, r *http.Request) error {
	ctx, cancel := context.WithTimeout(r.Context(), 3*time.Second)
	defer cancel()
	if err := s.svc.Ping(ctx); err != nil {
		s.logError(ctx, err)
		return writeJSON(w, http.StatusServiceUnavailable, map[string]string{"status": "database unavailable"})
	}
	if err := s.svc.CheckDiskRoom(); err != nil {
		s.logError(ctx, err)
		return writeJSON(w, http.StatusServiceUnavailable, map[string]string{"status": "disk full"})
	}
	health := map[string]string{"status": "ok"}
	if s.svc.Waits().Long() { // still 200: reading and signing in go on, and a restart would not help
		health["ledger"] = "busy"
	}
	return writeJSON(w, http.StatusOK, health)
}

func overLimit(format string, args ...any) error {
	return refusal.New(refusal.LimitExceeded, "", format, args...)
}
