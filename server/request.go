package server

import (
	"context"
	"crypto/rand"
	"log/slog"
	"net/http"
	"strings"
	"time"
)

// requestLog gathers what the log will say of one request. It wraps the response, to learn its status.
type requestLog struct {
	http.ResponseWriter
	id        string
	status    int
	actor     string
	operation string
}

func (e *requestLog) WriteHeader(status int) {
	e.status = status
	e.ResponseWriter.WriteHeader(status)
}

func (e *requestLog) Write(body []byte) (int, error) {
	if e.status == 0 {
		e.status = http.StatusOK
	}
	return e.ResponseWriter.Write(body)
}

// Unwrap lets an http.ResponseController reach the connection.
func (e *requestLog) Unwrap() http.ResponseWriter { return e.ResponseWriter }

type requestLogKey struct{}

func requestLogOf(ctx context.Context) *requestLog { return ctx.Value(requestLogKey{}).(*requestLog) }

func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	started := time.Now()
	e := &requestLog{ResponseWriter: w, id: strings.ToLower(rand.Text()[:16])}
	r = r.WithContext(context.WithValue(r.Context(), requestLogKey{}, e))
	w.Header().Set("X-Request-Id", e.id)
	w.Header().Set("X-Content-Type-Options", "nosniff")
	w.Header().Set("Referrer-Policy", "same-origin")

	defer func() { s.record(r, e, time.Since(started)) }()
	defer func() {
		switch failure := recover(); failure {
		case nil:
		case http.ErrAbortHandler:
			panic(failure)
		default:
			s.fail(e, r, recovered(r.Context(), failure))
		}
	}()
	switch answered, err := s.checkOrigin(e, r); {
	case err != nil:
		s.fail(e, r, err)
	case !answered:
		s.routes.ServeHTTP(e, r)
	}
}

// record logs the path alone: a query string can hold variables.
func (s *Server) record(r *http.Request, e *requestLog, took time.Duration) {
	s.metrics.observe(r.Pattern, e.status, took)
	level := slog.LevelInfo
	if e.status == http.StatusOK && (r.URL.Path == "/healthz" || r.URL.Path == "/metrics") {
		level = slog.LevelDebug
	}
	s.options.Log.LogAttrs(r.Context(), level, "request",
		slog.String("requestId", e.id), slog.String("method", r.Method), slog.String("path", clip(r.URL.Path)),
		slog.Int("status", e.status), slog.Int64("micros", took.Microseconds()), slog.String("address", s.address(r)),
		slog.String("actor", e.actor), slog.String("operation", clip(e.operation)))
}

func clip(text string) string { return strings.ToValidUTF8(text[:min(len(text), 300)], "") }

// withTimeLimit gives a request its time. The connection gets deadlines too, so that a stalled client holds nothing.
func withTimeLimit(w http.ResponseWriter, r *http.Request, limit time.Duration) (context.Context, context.CancelFunc) {
	const timeToAnswer = 10 * time.Second
	connection := http.NewResponseController(w)
	deadline := time.Now().Add(limit + timeToAnswer)
	// A writer with no connection has no deadlines, and needs none.
	_ = connection.SetReadDeadline(deadline)
	_ = connection.SetWriteDeadline(deadline.Add(timeToAnswer))
	return context.WithTimeout(r.Context(), limit)
}
