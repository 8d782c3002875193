package server

import (
	"bytes"
	"context"
	"encoding/json"
	"io"
	"net/http"
	"strings"
	"sync"
	"time"

	"github.com/99designs/gqlgen/graphql/handler/transport"
	"github.com/coder/websocket"
)

const socketProtocol = "graphql-transport-ws"

// The protocol's close codes. Its clients decide by them whether to connect again.
const (
	closeBadMessage     websocket.StatusCode = 4400
	closeNotInitialised websocket.StatusCode = 4401
	closeForbidden      websocket.StatusCode = 4403
	closeWrongProtocol  websocket.StatusCode = 4406
	closeInitTimeout    websocket.StatusCode = 4408
	closeIDInUse        websocket.StatusCode = 4409
	closeSecondInit     websocket.StatusCode = 4429
)

// socketConn is the connection under gqlgen's transport. It adds what the transport's own lacks:
// the protocol's close codes, a check that no two operations share an id, and a time limit on writing.
type socketConn struct {
	conn *websocket.Conn
	// initTimer closes the connection unless its caller signs in first.
	initTimer *time.Timer
	// admitted belongs to the goroutine that reads.
	admitted bool
	// running has the ids of the operations in progress.
	running sync.Map
}

// envelope is the part that all of the protocol's messages share.
type envelope struct {
	ID   string `json:"id"`
	Type string `json:"type"`
}

// acceptSocket gives nil if it has turned the client away.
func acceptSocket(w http.ResponseWriter, r *http.Request) *socketConn {
	// The library's own check of the origin is skipped because it knows nothing of --allow-origin. Ours has been made.
	conn, err := websocket.Accept(w, r, &websocket.AcceptOptions{Subprotocols: []string{socketProtocol}, InsecureSkipVerify: true})
	if err != nil {
		return nil
	}
	c := &socketConn{conn: conn}
	if conn.Subprotocol() != socketProtocol {
		c.closeWith(closeWrongProtocol, "Ask for the subprotocol "+socketProtocol+".")
		return nil
	}
	conn.SetReadLimit(maxSocketInitBytes)
	c.initTimer = time.AfterFunc(socketInitTime, func() { c.closeWith(closeInitTimeout, "Send connection_init first.") })
	return c
}

// admit is called once the caller has signed in.
func (c *socketConn) admit() {
	c.admitted = true
	c.initTimer.Stop()
	c.conn.SetReadLimit(maxBodyBytes)
}

// ping keeps proxies from closing a quiet connection, and closes one that nobody is reading.
func (c *socketConn) ping(ctx context.Context) {
	ctx, cancel := context.WithTimeout(ctx, 2*heartbeat)
	defer cancel()
	if err := c.conn.Ping(ctx); err != nil {
		_ = c.Close()
	}
}

// closeWith waits a few seconds at most for the client's reply. Only the first call counts.
func (c *socketConn) closeWith(code websocket.StatusCode, reason string) {
	const maxReason = 123                                                                 // what a close frame has room for
	_ = c.conn.Close(code, strings.ToValidUTF8(reason[:min(len(reason), maxReason)], "")) // it is closed either way
}

// Accept implements transport.WebsocketImplementation, for a connection that has been accepted already.
func (c *socketConn) Accept(http.ResponseWriter, *http.Request, transport.WebsocketAcceptOptions) (transport.WebsocketConn, error) {
	return c, nil
}

// NextReader implements transport.WebsocketConn.
func (c *socketConn) NextReader() (int, io.Reader, error) {
	kind, text, err := c.conn.Read(context.Background())
	if err != nil {
		return 0, nil, err
	}
	if code, reason := c.takeIn(text); code != 0 {
		c.closeWith(code, reason)
		return 0, nil, transport.ErrWebsocketClosed
	}
	return int(kind), bytes.NewReader(text), nil
}

// takeIn notes which operation a client's message starts or ends. It gives a close code if the message breaks the protocol.
func (c *socketConn) takeIn(text []byte) (code websocket.StatusCode, reason string) {
	var message envelope
	if err := json.Unmarshal(text, &message); err != nil {
		return closeBadMessage, "A message is a JSON object, whose type and id are strings."
	}
	switch message.Type {
	case "connection_init":
		if c.admitted {
			return closeSecondInit, "Send connection_init only once."
		}
	case "subscribe":
		return c.takeInSubscribe(message.ID)
	case "complete":
		c.running.Delete(message.ID)
	case "ping", "pong":
	default:
		return closeBadMessage, "A client sends connection_init, subscribe, complete, ping or pong."
	}
	return 0, ""
}

func (c *socketConn) takeInSubscribe(id string) (code websocket.StatusCode, reason string) {
	if !c.admitted {
		return closeNotInitialised, "Send connection_init first."
	}
	if id == "" {
		return closeBadMessage, "Give the operation an id."
	}
	_, inUse := c.running.LoadOrStore(id, true)
	if inUse {
		return closeIDInUse, "An operation with this id is in progress."
	}
	return 0, ""
}

// WriteJSON implements transport.WebsocketConn.
func (c *socketConn) WriteJSON(v any) error {
	text, err := json.Marshal(v)
	if err != nil {
		return err
	}
	var message envelope
	if err := json.Unmarshal(text, &message); err != nil {
		return err
	}
	if message.Type == "complete" || message.Type == "error" {
		_, running := c.running.LoadAndDelete(message.ID)
		if !running { // it has ended already, by an error or by the client's wish
			return nil
		}
	}
	ctx, cancel := context.WithTimeout(context.Background(), 2*heartbeat)
	defer cancel()
	return c.conn.Write(ctx, websocket.MessageText, text)
}

// WriteClose implements transport.WebsocketConn.
func (c *socketConn) WriteClose(code int, reason string) error {
	c.closeWith(websocket.StatusCode(code), reason)
	return nil
}

// Close implements transport.WebsocketConn.
func (c *socketConn) Close() error { return c.conn.CloseNow() }

// Subprotocol implements transport.WebsocketConn.
func (c *socketConn) Subprotocol() string { return c.conn.Subprotocol() }
