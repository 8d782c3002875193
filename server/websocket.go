package server

import (
	"context"
	"net/http"
	"strings"
	"time"

	"github.com/99designs/gqlgen/graphql/handler/transport"
	"github.com/coder/websocket"

	"meterbook/internal/access"
	"meterbook/internal/refusal"
	"meterbook/internal/service"
)

// socket is one WebSocket connection to /graphql, and the one caller who is signed in on it.
//
// gqlgen's transport runs the protocol. It is given a socketConn to read and write, and the socket as its executor,
// so that every operation passes the same checks as one that comes over HTTP.
type socket struct {
	server *Server
	conn   *socketConn
	// handshake is the request that opened it, with the Authorization of the connection's parameters once they have come.
	handshake *http.Request
	actor     access.Actor
	// operations bounds those in progress. Over HTTP each would take a connection or a stream.
	operations *quota
}

// orWebSocket sends a handshake past the sign-in of other requests: a browser cannot put a key in its headers.
func (s *Server) orWebSocket(other handler) handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		if !strings.EqualFold(r.Header.Get("Upgrade"), "websocket") {
			return other(w, r)
		}
		return s.webSocket(w, r)
	}
}

func (s *Server) webSocket(w http.ResponseWriter, r *http.Request) error {
	// A handshake is a GET, which any site may send, with the cookie. But a socket can write, so it is judged as a POST.
	asPost := r.Clone(r.Context())
	asPost.Method = http.MethodPost
	if err := s.checkCrossSite(asPost); err != nil {
		return err
	}
	conn := acceptSocket(w, r)
	if conn == nil {
		return nil
	}
	defer conn.closeWith(websocket.StatusNormalClosure, "")
	defer context.AfterFunc(s.streams, func() { conn.closeWith(websocket.StatusGoingAway, "The server is stopping.") })()

	k := &socket{
		server: s, conn: conn, handshake: r.Clone(r.Context()),
		operations: newQuota("operations on one connection", maxSocketOperations, maxSocketOperations),
	}
	// The connection sets its own limit on messages, which is lower until the caller is known.
	transport.Websocket{Implementation: conn, InitFunc: k.signIn, PayloadReadLimit: new(int64(-1))}.Do(w, r, k)
	return nil
}

// signIn answers connection_init. Its parameters may hold a key; if not, the handshake's key or cookie counts.
func (k *socket) signIn(ctx context.Context, parameters transport.InitPayload) (context.Context, *transport.InitPayload, error) {
	if authorization := authorizationIn(parameters); authorization != "" {
		k.handshake.Header.Set("Authorization", authorization)
	}
	signedIn, err := k.server.identify(k.handshake)
	if err != nil {
		k.closeFor(ctx, err)
		return ctx, nil, err
	}
	k.actor = service.ActorOf(signedIn)
	requestLogOf(ctx).actor = k.actor.Name
	release, err := k.server.sockets.take(k.actor.Name)
	if err != nil {
		k.closeFor(ctx, err)
		return ctx, nil, err
	}
	k.conn.admit()
	go func() {
		defer release()
		k.watch(signedIn)
	}()
	return signedIn, nil, nil
}

// authorizationIn also looks under headers, where many clients' examples put it.
func authorizationIn(parameters transport.InitPayload) string {
	if given := parameters.Authorization(); given != "" {
		return given
	}
	headers, _ := parameters["headers"].(map[string]any)
	return transport.InitPayload(headers).Authorization()
}

// watch closes the socket once its client has gone silent or is no longer who it was. It returns when the socket ends.
func (k *socket) watch(ctx context.Context) {
	for {
		select {
		case <-time.After(heartbeat):
		case <-ctx.Done():
			return
		}
		if err := k.checkSignIn(); err != nil {
			k.closeFor(ctx, err)
			return
		}
		k.conn.ping(ctx)
	}
}

// checkSignIn fails after the key is revoked, the user signs out, or the role changes.
func (k *socket) checkSignIn() error {
	now, err := k.server.identify(k.handshake)
	if err == nil && service.ActorOf(now) != k.actor {
		return refusal.New(refusal.Unauthenticated, "", "Your role has changed. Connect again.")
	}
	return err
}

// closeFor tells the client whether it was turned away, or may simply try again.
func (k *socket) closeFor(ctx context.Context, err error) {
	code := websocket.StatusTryAgainLater
	if refusal.Is(err, refusal.Unauthenticated) {
		code = closeForbidden
	}
	k.conn.closeWith(code, k.server.present(ctx, err).Message)
}
