package server

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"reflect"
	"strconv"
	"strings"
	"sync/atomic"

	"github.com/99designs/gqlgen/graphql"
	"github.com/vektah/gqlparser/v2/ast"
	"github.com/vektah/gqlparser/v2/gqlerror"

	"meterbook/internal/refusal"
	"meterbook/internal/service"
)

const (
	responseType = "application/graphql-response+json"
	// maxErrors is plenty to mend a query by.
	maxErrors = 20
)

// graphQL is the transport that the GraphQL over HTTP specification describes.
func (s *Server) graphQL(w http.ResponseWriter, r *http.Request) error {
	limit := s.options.Timeout
	if mediaType(r) == multipartType {
		limit = max(limit, transferTime)
	}
	ctx, cancel := withTimeLimit(w, r, limit)
	defer cancel()

	var p params
	files := &upload{server: s}
	defer files.close()
	err := p.read(w, r.WithContext(ctx), files)
	if refusal.Is(err, refusal.Forbidden) {
		return s.refuse(w, r, err)
	} else if err != nil {
		return err
	}
	requestLogOf(ctx).operation = p.OperationName
	op, err := s.prepare(&p, service.ActorOf(ctx).Role)
	if err != nil && expectsStream(r, &p) {
		return s.refuseAsEvents(w, r, err)
	} else if err != nil {
		return s.refuse(w, r, err)
	}
	requestLogOf(ctx).operation = op.Operation.Name

	accept := r.Header.Get("Accept")
	switch kind := op.Operation.Operation; {
	case kind == ast.Mutation && r.Method == http.MethodGet:
		w.Header().Set("Allow", "POST")
		return statusError{refusal.Invalid("", "Send a mutation with POST."), http.StatusMethodNotAllowed}
	case kind == ast.Subscription && strings.Contains(accept, streamType):
		return s.subscribe(w, r, op)
	case kind == ast.Subscription:
		refused := refusal.Invalid("", "A subscription answers with server-sent events. Send Accept: %s, or use a WebSocket.", streamType)
		return statusError{refused, http.StatusNotAcceptable}
	case accept == streamType:
		s.stream(ctx, w, r, op)
		return nil
	}
	response := s.start(ctx, op)()
	if response == nil {
		response = &graphql.Response{Errors: gqlerror.List{s.present(ctx, ctx.Err())}}
	}
	body, err := encode(response)
	if err != nil {
		return err
	}
	setResponseType(w, r)
	w.Header().Set("Content-Length", strconv.Itoa(len(body)))
	// These fail only if the client has gone. The flush spares it the wait for the request's line in the log.
	_, _ = w.Write(body)
	_ = http.NewResponseController(w).Flush()
	return nil
}

// setResponseType reports whether the client knows the newer media type, whose statuses mean more.
func setResponseType(w http.ResponseWriter, r *http.Request) (newer bool) {
	name := "application/json"
	newer = strings.Contains(r.Header.Get("Accept"), responseType)
	if newer {
		name = responseType
	}
	w.Header().Set("Content-Type", name+"; charset=utf-8")
	return newer
}

// refuse answers a well-formed request that cannot run. Under application/json that is still a 200.
func (s *Server) refuse(w http.ResponseWriter, r *http.Request, err error) error {
	list, status := s.presentRefusal(r, err)
	knowsStatuses := setResponseType(w, r)
	if knowsStatuses {
		w.WriteHeader(status)
	}
	return json.NewEncoder(w).Encode(errorsOnly{list})
}

func (s *Server) presentRefusal(r *http.Request, err error) (list gqlerror.List, status int) {
	if list, invalid := errors.AsType[gqlerror.List](err); invalid {
		return list, http.StatusBadRequest
	}
	return gqlerror.List{s.present(r.Context(), err)}, statusOf(err)
}

// encode leaves the data as the executor wrote it: json.Marshal would parse it all again.
func encode(response *graphql.Response) ([]byte, error) {
	body := append(make([]byte, 0, len(response.Data)+16), '{')
	if len(response.Errors) > 0 {
		list, err := json.Marshal(response.Errors[:min(len(response.Errors), maxErrors)])
		if err != nil {
			return nil, err
		}
		body = fmt.Appendf(body, `"errors":%s,`, list)
	}
	body = append(body, `"data":`...)
	body = append(body, response.Data...)
	if len(response.Data) == 0 {
		body = append(body, "null"...)
	}
	return append(body, '}'), nil
}

var errAnswerTooLarge = overLimit("The answer would hold more than %d values. Ask for smaller pages or fewer fields. "+
	"If this was a mutation it may have been carried out, so keep its idempotency key.", maxCost)

// start gives the function that yields an operation's answers: one, or one an event. It yields nil at the end.
func (s *Server) start(ctx context.Context, op *graphql.OperationContext) func() *graphql.Response {
	// The estimate cannot know the length of a list that has no page size, so the values are counted too.
	var values atomic.Int64
	op.ResolverMiddleware = func(ctx context.Context, next graphql.Resolver) (any, error) {
		counted := values.Add(1)
		if counted > maxCost {
			return nil, errAnswerTooLarge
		}
		result, err := next(ctx)
		if list := reflect.ValueOf(result); list.Kind() == reflect.Slice {
			counted = values.Add(itemCost * int64(list.Len()))
		}
		if counted > maxCost {
			return nil, errAnswerTooLarge
		}
		return result, err
	}
	op.RootResolverMiddleware = func(ctx context.Context, next graphql.RootResolver) graphql.Marshaler {
		s.metrics.fields.WithLabelValues(graphql.GetRootFieldContext(ctx).Field.Name).Inc()
		if op.Operation.Operation == ast.Mutation {
			ctx = s.resolver.Scope(ctx)
		}
		return next(ctx)
	}
	op.RecoverFunc = recovered

	next, ctx := s.executor.DispatchOperation(ctx, op)
	return func() *graphql.Response {
		values.Store(0)
		response := next(s.resolver.Scope(ctx))
		if response != nil && values.Load() > maxCost { // one error, in place of one for each field left
			return &graphql.Response{Errors: gqlerror.List{s.present(ctx, errAnswerTooLarge)}}
		}
		return response
	}
}
