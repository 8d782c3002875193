// Package smtptest runs a real SMTP server on loopback, which a test can make slow or failing.
package smtptest

import (
	"bytes"
	"crypto/tls"
	"encoding/pem"
	"io"
	"log"
	"net"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"testing"

	"github.com/emersion/go-sasl"
	"github.com/emersion/go-smtp"
)

// The one account that a server with TLS accepts, and demands.
const (
	User     = "billing"
	Password = "open-sesame"
)

// Security is how a server's connections are protected.
type Security int

// The kinds of server.
const (
	Plain Security = iota
	StartTLS
	ImplicitTLS
)

// Server keeps the mail that it takes.
type Server struct {
	// Address is its host and port. CAFile has the certificate of one with TLS.
	Address, CAFile string

	security Security
	mu       sync.Mutex
	taken    []Message
	onData   func(Message) error
}

// Start serves until the test ends.
func Start(tb testing.TB, security Security) *Server {
	tb.Helper()
	listener, err := new(net.ListenConfig).Listen(tb.Context(), "tcp", "127.0.0.1:0")
	if err != nil {
		tb.Fatal(err)
	}
	s := &Server{Address: listener.Addr().String(), security: security}
	server := smtp.NewServer(smtp.BackendFunc(func(*smtp.Conn) (smtp.Session, error) { return &session{server: s}, nil }))
	server.ErrorLog = log.New(io.Discard, "", 0)
	if security != Plain {
		server.TLSConfig = s.certify(tb)
	}
	if security == ImplicitTLS {
		listener = tls.NewListener(listener, server.TLSConfig)
	}
	go func() { _ = server.Serve(listener) }() // it fails when it is closed
	tb.Cleanup(func() { _, _ = server.Close(), listener.Close() })
	return s
}

// certify borrows httptest's certificate for 127.0.0.1.
func (s *Server) certify(tb testing.TB) *tls.Config {
	lender := httptest.NewTLSServer(nil)
	defer lender.Close()
	s.CAFile = filepath.Join(tb.TempDir(), "ca.pem")
	certificate := pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: lender.Certificate().Raw})
	if err := os.WriteFile(s.CAFile, certificate, 0o600); err != nil {
		tb.Fatal(err)
	}
	return &tls.Config{Certificates: lender.TLS.Certificates}
}

// URL is METERBOOK_SMTP_URL for a plain server.
func (s *Server) URL() string { return "smtp://" + s.Address + "?tls=off" }

// OnData has fn judge each message, for as long as it likes. A nil fn takes them all.
func (s *Server) OnData(fn func(Message) error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.onData = fn
}

// Taken gives the messages so far.
func (s *Server) Taken() []Message {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.Clone(s.taken)
}

// Refusal is an answer for OnData to give. A code from 400 is temporary, and one from 500 permanent.
func Refusal(code int, text string) error { return &smtp.SMTPError{Code: code, Message: text} }

type session struct {
	server     *Server
	signedIn   bool
	recipients []string
}

func (s *session) AuthMechanisms() []string { return []string{sasl.Plain} }

func (s *session) Auth(string) (sasl.Server, error) {
	return sasl.NewPlainServer(func(_, user, password string) error {
		s.signedIn = user == User && password == Password
		if !s.signedIn {
			return Refusal(535, "The password "+password+" is wrong")
		}
		return nil
	}), nil
}

func (s *session) Mail(string, *smtp.MailOptions) error {
	if s.server.security != Plain && !s.signedIn {
		return smtp.ErrAuthRequired
	}
	return nil
}

func (s *session) Rcpt(to string, _ *smtp.RcptOptions) error {
	s.recipients = append(s.recipients, to)
	return nil
}

func (s *session) Data(r io.Reader) error {
	raw, err := io.ReadAll(r)
	if err != nil {
		return err
	}
	message, err := parse(bytes.NewReader(raw))
	if err != nil {
		return err
	}
	message.Recipients = s.recipients

	s.server.mu.Lock()
	judge := s.server.onData
	s.server.mu.Unlock()
	if judge != nil {
		if err := judge(message); err != nil {
			return err
		}
	}
	s.server.mu.Lock()
	defer s.server.mu.Unlock()
	s.server.taken = append(s.server.taken, message)
	return nil
}

func (s *session) Reset() { s.recipients = nil }

func (s *session) Logout() error { return nil }
