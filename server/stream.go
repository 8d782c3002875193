package server

import (
	"context"
	"encoding/json"
	"io"
	"net/http"
	"strings"
	"time"

	"github.com/99designs/gqlgen/graphql"
	"github.com/vektah/gqlparser/v2/ast"
	"github.com/vektah/gqlparser/v2/parser"

	"meterbook/internal/refusal"
	"meterbook/internal/service"
)

const (
	streamType    = "text/event-stream"
	completeEvent = "event: complete\ndata:"
	// heartbeat keeps proxies from closing a quiet stream.
	heartbeat = 15 * time.Second
)

var errSubscriptionTooOld = overLimit("The subscription has reached its greatest age. " +
	"Subscribe again, with after set to the id of the last event handled.")

// expectsStream tells whether a request that cannot run was to be answered with events. Some clients
// accept both events and JSON whatever they send, and they expect events only of a subscription.
func expectsStream(r *http.Request, p *params) bool {
	accept := r.Header.Get("Accept")
	if !strings.Contains(accept, streamType) || !strings.Contains(accept, "json") {
		return strings.Contains(accept, streamType)
	}
	doc, err := parser.ParseQueryWithTokenLimit(&ast.Source{Input: *p.Query}, maxTokens)
	if err != nil {
		return false
	}
	op := doc.Operations.ForName(p.OperationName)
	return op != nil && op.Operation == ast.Subscription
}

// refuseAsEvents follows graphql-sse, whose clients take any other answer for a broken connection and try again.
func (s *Server) refuseAsEvents(w http.ResponseWriter, r *http.Request, err error) error {
	w.Header().Set("Content-Type", streamType)
	_, err = io.WriteString(w, s.lastEvents(r, err)+"\n\n")
	return err
}

// lastEvents gives the errors as a result, and then completes the stream.
func (s *Server) lastEvents(r *http.Request, err error) string {
	list, _ := s.presentRefusal(r, err)
	body, _ := json.Marshal(errorsOnly{list}) // it holds only text and numbers
	return "event: next\ndata: " + string(body) + "\n\n" + completeEvent
}

func (s *Server) subscribe(w http.ResponseWriter, r *http.Request, op *graphql.OperationContext) error {
	ctx, end, err := s.admitSubscription(r.Context())
	if err != nil {
		return s.refuseAsEvents(w, r, err)
	}
	defer end()
	s.stream(ctx, w, r, op)
	return nil
}

// admitSubscription holds a subscription to its limits of count and age, whichever transport carries it.
func (s *Server) admitSubscription(ctx context.Context) (bounded context.Context, end func(), err error) {
	release, err := s.subscriptions.take(service.ActorOf(ctx).Name)
	if err != nil {
		return nil, nil, err
	}
	bounded, cancel := service.WithSubscriptionEnd(ctx)
	ageing := time.AfterFunc(s.options.SubscriptionAge, func() { cancel(errSubscriptionTooOld) })
	return bounded, func() {
		ageing.Stop()
		cancel(nil)
		release()
	}, nil
}

// stream sends an operation's answers as server-sent events, in graphql-sse's distinct connections mode.
func (s *Server) stream(ctx context.Context, w http.ResponseWriter, r *http.Request, op *graphql.OperationContext) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	defer context.AfterFunc(s.streams, cancel)()

	connection := http.NewResponseController(w)
	_ = connection.SetReadDeadline(time.Time{}) // as in withTimeLimit
	send := func(event string) bool {
		_ = connection.SetWriteDeadline(time.Now().Add(2 * heartbeat))
		_, err := w.Write([]byte(event + "\n\n"))
		return err == nil && connection.Flush() == nil
	}
	// A stream that the server cut short with no reason to give is not complete: its client should reconnect.
	finish := func() {
		if reason := context.Cause(ctx); reason == nil {
			send(completeEvent)
		} else if refusal.From(reason) != nil {
			send(s.lastEvents(r, reason))
		}
	}
	answers := s.answers(ctx, s.start(ctx, op))
	w.Header().Set("Content-Type", streamType)
	w.Header().Set("X-Accel-Buffering", "no")

	beats := time.NewTicker(heartbeat)
	defer beats.Stop()
	for open := send(":"); open; {
		select {
		case body, more := <-answers:
			if !more {
				finish()
				return
			}
			open = send("event: next\ndata: " + string(body))
		case <-beats.C:
			// A revoked key or a changed role ends the streams that it opened.
			now, err := s.identify(r)
			if err != nil || service.ActorOf(now) != service.ActorOf(ctx) {
				return
			}
			open = send(":")
		case <-ctx.Done():
			finish()
			return
		}
	}
}

func (s *Server) answers(ctx context.Context, next func() *graphql.Response) <-chan []byte {
	answers := make(chan []byte)
	go func() {
		defer close(answers)
		defer func() {
			if failure := recover(); failure != nil {
				s.logError(ctx, recovered(ctx, failure))
			}
		}()
		for response := next(); response != nil; response = next() {
			body, err := encode(response)
			if err != nil {
				s.logError(ctx, err)
				return
			}
			select {
			case answers <- body:
			case <-ctx.Done():
				return
			}
		}
	}()
	return answers
}
