package server

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"runtime/debug"
	"strings"

	"github.com/99designs/gqlgen/graphql"
	"github.com/vektah/gqlparser/v2/ast"
	"github.com/vektah/gqlparser/v2/gqlerror"

	"meterbook/internal/refusal"
	"meterbook/internal/service"
)

// internalCode marks a failure of ours. Unlike a refusal, it is worth retrying.
const internalCode = "INTERNAL"

// statusError is a refusal whose HTTP status does not follow from its code.
type statusError struct {
	error
	status int
}

func (e statusError) Unwrap() error { return e.error }

func statusOf(err error) int {
	if e, ok := errors.AsType[statusError](err); ok {
		return e.status
	}
	refused := refusal.From(err)
	switch {
	case service.IsBusy(err):
		return http.StatusServiceUnavailable
	case refused == nil:
		return http.StatusInternalServerError
	case refused.Code == refusal.Unauthenticated:
		return http.StatusUnauthorized
	case refused.Code == refusal.Forbidden:
		return http.StatusForbidden
	case refused.Code == refusal.NotFound:
		return http.StatusNotFound
	}
	return http.StatusBadRequest
}

// fail answers any route with an error in GraphQL's shape.
func (s *Server) fail(w http.ResponseWriter, r *http.Request, err error) {
	shown := s.present(r.Context(), err)
	if requestLogOf(r.Context()).status != 0 {
		// Breaking the connection is the only way left to say that the file is not whole.
		panic(http.ErrAbortHandler)
	}
	status := statusOf(err)
	if status == http.StatusUnauthorized {
		w.Header().Set("WWW-Authenticate", "Bearer")
	}
	w.Header().Del("Content-Disposition")
	w.Header().Del("Content-Length")
	_ = writeJSON(w, status, errorsOnly{gqlerror.List{shown}}) // the client has gone
}

// errorsOnly is the answer to a request that never ran, which must have no data entry.
type errorsOnly struct {
	Errors gqlerror.List `json:"errors"`
}

// present shows a refusal as it is. Any other error goes to the log, and the client gets only the request's id.
func (s *Server) present(ctx context.Context, err error) *gqlerror.Error {
	if service.IsBusy(err) {
		return s.presentBusy(ctx)
	}
	if refusal.From(err) == nil && (errors.Is(err, context.DeadlineExceeded) || errors.Is(ctx.Err(), context.DeadlineExceeded)) {
		err = overLimit("The request ran out of time. Ask for less at once, or retry a write with the same idempotency key.")
	}
	if refused := refusal.From(err); refused != nil {
		shown := &gqlerror.Error{Message: refused.Message, Extensions: map[string]any{"code": refused.Code}}
		if refused.Field != "" {
			shown.Extensions["field"] = refused.Field
		}
		return shown
	}
	if ctx.Err() == nil { // a client that hangs up is not our failure
		s.logError(ctx, err)
	}
	id := requestLogOf(ctx).id
	return &gqlerror.Error{
		Message:    "Something went wrong on the server. Try again; its log has the cause under request " + id + ".",
		Extensions: map[string]any{"code": internalCode, "requestId": id},
	}
}

// presentBusy keeps the code of any other request that ran out of time, which clients already retry.
func (s *Server) presentBusy(ctx context.Context) *gqlerror.Error {
	s.options.Log.WarnContext(ctx, "the ledger is busy: a write gave up waiting", "requestId", requestLogOf(ctx).id)
	return &gqlerror.Error{
		Message:    "The ledger is busy with other work, and this could not be posted in time. Try again, with the same idempotency key.",
		Extensions: map[string]any{"code": refusal.LimitExceeded, "reason": "LEDGER_BUSY"},
	}
}

// presentFieldError adds where in the query, and in the input, an error arose.
func (s *Server) presentFieldError(ctx context.Context, err error) *gqlerror.Error {
	located, path := graphql.DefaultErrorPresenter(ctx, err), graphql.GetFieldContext(ctx).Path()
	// A path that runs past the field's own leads to an argument that could not be read.
	if len(located.Path) > len(path) {
		message := "This value has the wrong type."
		if refused := refusal.From(err); refused != nil {
			message = refused.Message
		}
		err = refusal.Invalid(inputField(located.Path[len(path):]), "%s", message)
	}
	shown := s.present(ctx, err)
	shown.Path, shown.Locations = path, located.Locations
	return shown
}

// inputField writes a path as refusals do: dotted, and from inside the input.
func inputField(path ast.Path) string {
	parts := make([]string, len(path))
	for i, part := range path {
		parts[i] = fmt.Sprint(part)
	}
	return strings.TrimPrefix(strings.Join(parts, "."), "input.")
}

func (s *Server) logError(ctx context.Context, err error) {
	s.metrics.failures.Inc()
	s.options.Log.ErrorContext(ctx, "request failed", "requestId", requestLogOf(ctx).id, "error", err.Error())
}

func recovered(_ context.Context, failure any) error {
	return fmt.Errorf("panic: %v\n%s", failure, debug.Stack())
}

func writeJSON(w http.ResponseWriter, status int, body any) error {
	w.Header().Set("Content-Type", "application/json; charset=utf-8")
	w.WriteHeader(status)
	return json.NewEncoder(w).Encode(body)
}
