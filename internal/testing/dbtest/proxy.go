package dbtest

import (
	"bytes"
	"crypto/tls"
	"io"
	"net"
	"net/url"
	"path/filepath"
	"sync"
	"sync/atomic"
	"testing"
)

// Proxy puts a network between a test and its PostgreSQL, which itself listens only on a socket.
type Proxy struct {
	// Address is a host and port on loopback.
	Address string
	// Database is the name of the one that the proxy was made for.
	Database string
	// Encrypted and Plain count the sessions that began with and without TLS.
	Encrypted, Plain atomic.Int64

	socket string
	tls    *tls.Config
	silent atomic.Bool
	mu     sync.Mutex
	open   []net.Conn
}

// StartProxy serves the database at a URL from Postgres. With a nil config it declines TLS.
func StartProxy(tb testing.TB, target string, config *tls.Config) *Proxy {
	tb.Helper()
	address, err := url.Parse(target)
	if err != nil {
		tb.Fatal(err)
	}
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		tb.Fatal(err)
	}
	p := &Proxy{
		Address:  listener.Addr().String(),
		Database: address.Path[1:],
		socket:   filepath.Join(address.Query().Get("host"), ".s.PGSQL.5432"),
		tls:      config,
	}
	tb.Cleanup(func() {
		_ = listener.Close()
		p.Cut()
	})
	go func() {
		for {
			client, err := listener.Accept()
			if err != nil {
				return
			}
			go p.serve(client)
		}
	}()
	return p
}

// URL leads to the database through the proxy.
func (p *Proxy) URL(query string) string {
	return "postgres://meterbook@" + p.Address + "/" + p.Database + "?" + query
}

// FallSilent drops every byte from now on, and closes nothing.
func (p *Proxy) FallSilent() { p.silent.Store(true) }

// Cut closes the connections so far, as a firewall does to idle ones.
func (p *Proxy) Cut() {
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, conn := range p.open {
		_ = conn.Close()
	}
	p.open = nil
}

// tlsRequest is what a client opens with to ask for TLS.
var tlsRequest = []byte{0, 0, 0, 8, 4, 210, 22, 47}

func (p *Proxy) serve(client net.Conn) {
	p.mu.Lock()
	p.open = append(p.open, client)
	p.mu.Unlock()

	opening := make([]byte, len(tlsRequest))
	if _, err := io.ReadFull(client, opening); err != nil || p.silent.Load() {
		return
	}
	switch {
	case !bytes.Equal(opening, tlsRequest):
		p.Plain.Add(1)
	case p.tls == nil:
		_, _ = client.Write([]byte("N"))
		return
	default:
		_, _ = client.Write([]byte("S"))
		client, opening = tls.Server(client, p.tls), nil
		p.Encrypted.Add(1)
	}
	server, err := net.Dial("unix", p.socket)
	if err != nil {
		_ = client.Close()
		return
	}
	go p.forward(server, io.MultiReader(bytes.NewReader(opening), client))
	p.forward(client, server)
}

func (p *Proxy) forward(to net.Conn, from io.Reader) {
	buffer := make([]byte, 32<<10)
	for {
		n, err := from.Read(buffer)
		if p.silent.Load() {
			return
		}
		if err == nil {
			_, err = to.Write(buffer[:n])
		}
		if err != nil {
			_ = to.Close()
			return
		}
	}
}
