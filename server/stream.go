package server

import (
	"context"
	"net/http"
	"time"

	"github.com/99designs/gqlgen/graphql"

	"meterbook/internal/service"
)

const (
	streamType = "text/event-stream"
	// heartbeat keeps proxies from closing a quiet stream.
	heartbeat = 15 * time.Second
)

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
	answers := s.answers(ctx, s.start(ctx, op))
	w.Header().Set("Content-Type", streamType)
	w.Header().Set("X-Accel-Buffering", "no")

	beats := time.NewTicker(heartbeat)
	defer beats.Stop()
	for open := send(":"); open; {
		select {
		case body, more := <-answers:
			if !more {
				// A stream that the server cut short is not complete: its client should reconnect.
				if ctx.Err() == nil {
					send("event: complete\ndata:")
				}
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
