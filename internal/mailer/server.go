// Package mailer words Meterbook's mail and hands it to an SMTP server.
package mailer

import (
	"cmp"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net"
	"net/mail"
	"net/url"
	"os"
	"strconv"
	"strings"
	"time"
)

// Server is the SMTP server that takes the business's mail.
type Server struct {
	host string
	port int
	// tls is nil where it is turned off. With startsInTLS there is no STARTTLS.
	tls            *tls.Config
	startsInTLS    bool
	user, password string
	from           *mail.Address
	// timeout bounds the whole of one try.
	timeout time.Duration
}

// ParseServer reads an SMTP URL and a sender. No error repeats the URL, which may hold a password.
func ParseServer(address, from string) (*Server, error) {
	u, err := url.Parse(address)
	if err != nil || u.Hostname() == "" || u.Scheme != "smtp" && u.Scheme != "smtps" {
		return nil, errors.New("METERBOOK_SMTP_URL must look like smtp://USER:PASSWORD@HOST:587 or smtps://USER:PASSWORD@HOST:465, " +
			"with any @ / ? # or % in the password percent-encoded")
	}
	s := &Server{host: u.Hostname(), startsInTLS: u.Scheme == "smtps", user: u.User.Username(), timeout: 2 * time.Minute}
	s.password, _ = u.User.Password()
	s.tls = &tls.Config{ServerName: s.host, MinVersion: tls.VersionTLS12}
	usualPort := "587"
	if s.startsInTLS {
		usualPort = "465"
	}
	s.port, err = strconv.Atoi(cmp.Or(u.Port(), usualPort))
	if err != nil || s.port < 1 || s.port > 65535 {
		return nil, errors.New("METERBOOK_SMTP_URL needs a port from 1 to 65535")
	}
	if err := s.setOptions(u.Query()); err != nil {
		return nil, fmt.Errorf("METERBOOK_SMTP_URL: %w", err)
	}
	s.from, err = mail.ParseAddress(from)
	if err != nil {
		return nil, errors.New(`METERBOOK_MAIL_FROM must be the sender's address, such as billing@example.com or "Acme Hire <billing@example.com>"`)
	}
	return s, nil
}

func (s *Server) setOptions(options url.Values) (err error) {
	for name := range options {
		if name != "tls" && name != "ca" && name != "timeout" {
			return errors.New("its only options are tls, ca and timeout")
		}
	}
	if options.Has("timeout") {
		s.timeout, err = time.ParseDuration(options.Get("timeout"))
		if err != nil || s.timeout <= 0 || s.timeout > 10*time.Minute {
			return errors.New("timeout must be a time of up to ten minutes, such as 30s")
		}
	}
	if options.Has("ca") {
		certificates, err := os.ReadFile(options.Get("ca"))
		s.tls.RootCAs = x509.NewCertPool()
		if err != nil || !s.tls.RootCAs.AppendCertsFromPEM(certificates) {
			return errors.New("ca must be a readable file of PEM certificates")
		}
	}
	onLoopback := strings.EqualFold(s.host, "localhost") || net.ParseIP(s.host).IsLoopback()
	switch {
	case !options.Has("tls"):
	case options.Get("tls") != "off" || s.startsInTLS:
		return errors.New("tls can only be off, and only with smtp://. Leave it out for TLS")
	case !onLoopback:
		return errors.New("tls=off is allowed on loopback only, since invoices and links would cross the network unencrypted")
	default:
		s.tls = nil
	}
	return nil
}

// From is the sender's address.
func (s *Server) From() string { return s.from.Address }
