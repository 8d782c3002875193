package postgres

import (
	"cmp"
	"context"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"fmt"
	"io"
	"net"
	"os"

	"github.com/lib/pq"
)

// tlsSettings say how a connection over the network is protected. TLS is started here, and not by lib/pq,
// so that a signInGuard can read what the server asks for.
type tlsSettings struct {
	mode     pq.SSLMode
	sendsSNI bool
	// These are paths, but for a rootCert of "system".
	rootCert, cert, key string
	keyPassword         string
	certMode            string
}

func (s settings) tlsSettings() tlsSettings {
	t := tlsSettings{
		mode:        pq.SSLMode(s.take("sslmode")),
		sendsSNI:    s.take("sslsni") != "0",
		rootCert:    cmp.Or(s.take("sslrootcert"), inHome(".postgresql/root.crt")),
		cert:        s.take("sslcert"),
		key:         s.take("sslkey"),
		keyPassword: s.take("sslpassword"),
		certMode:    s.take("sslcertmode"),
	}
	homeCert, homeKey := inHome(".postgresql/postgresql.crt"), inHome(".postgresql/postgresql.key")
	if homeCert != "" && homeKey != "" {
		t.cert, t.key = cmp.Or(t.cert, homeCert), cmp.Or(t.key, homeKey)
	}
	// Direct negotiation only saves a round trip, and a server that has it takes the usual kind too.
	if s.take("sslnegotiation") == "direct" && t.mode == pq.SSLModePrefer {
		t.mode = pq.SSLModeRequire
	}
	if t.rootCert == "system" {
		t.mode = pq.SSLModeVerifyFull
	}
	return t
}

// configs gives each way of connecting to a host that the mode allows, in the order to try them. Plain text is nil.
func (t tlsSettings) configs(host string) ([]*tls.Config, error) {
	switch t.mode {
	case pq.SSLModeDisable:
		return []*tls.Config{nil}, nil
	case pq.SSLModeAllow, pq.SSLModePrefer:
		t.rootCert = "" // a failed check would only lead to plain text
	case pq.SSLModeRequire, pq.SSLModeVerifyCA, pq.SSLModeVerifyFull:
	default:
		return nil, fmt.Errorf("sslmode cannot be %q", t.mode)
	}

	// Go's own check always includes the host's name, so serverCheck takes its place.
	secure := &tls.Config{InsecureSkipVerify: true} //nolint:gosec // as above
	if t.sendsSNI {
		secure.ServerName = host
	}
	var err error
	secure.VerifyConnection, err = t.serverCheck(host)
	if err != nil {
		return nil, err
	}
	if err := t.addClientCertificate(secure); err != nil {
		return nil, err
	}
	switch t.mode {
	case pq.SSLModeAllow:
		return []*tls.Config{nil, secure}, nil
	case pq.SSLModePrefer:
		return []*tls.Config{secure, nil}, nil
	default:
		return []*tls.Config{secure}, nil
	}
}

// serverCheck gives the test of the server's certificate, or nil if the settings ask for none.
func (t tlsSettings) serverCheck(host string) (func(tls.ConnectionState) error, error) {
	verifies := t.mode == pq.SSLModeVerifyCA || t.mode == pq.SSLModeVerifyFull
	if !verifies && t.rootCert == "" {
		return nil, nil
	}
	var wanted x509.VerifyOptions // with no roots, the system's are used
	if t.mode == pq.SSLModeVerifyFull {
		wanted.DNSName = host
	}
	if t.rootCert != "" && t.rootCert != "system" {
		roots, err := os.ReadFile(t.rootCert)
		if err != nil {
			return nil, fmt.Errorf("reading sslrootcert: %w", err)
		}
		wanted.Roots = x509.NewCertPool()
		if !wanted.Roots.AppendCertsFromPEM(roots) {
			return nil, errors.New("sslrootcert holds no certificate")
		}
	}
	return func(state tls.ConnectionState) error {
		options := wanted
		options.Intermediates = x509.NewCertPool()
		for _, cert := range state.PeerCertificates[1:] {
			options.Intermediates.AddCert(cert)
		}
		_, err := state.PeerCertificates[0].Verify(options)
		return err
	}, nil
}

func (t tlsSettings) addClientCertificate(config *tls.Config) error {
	hasCert := t.cert != "" || t.key != ""
	if !hasCert && t.certMode == "require" {
		return errors.New("sslcertmode=require needs sslcert and sslkey")
	}
	if !hasCert || t.certMode == "disable" {
		return nil
	}
	cert, err := os.ReadFile(t.cert)
	if err != nil {
		return fmt.Errorf("reading sslcert: %w", err)
	}
	key, err := readKey(t.key, t.keyPassword)
	if err != nil {
		return fmt.Errorf("reading sslkey: %w", err)
	}
	pair, err := tls.X509KeyPair(cert, key)
	if err != nil {
		return fmt.Errorf("pairing sslcert with sslkey: %w", err)
	}
	// Listed in Certificates, it would be held back from a server that names only the root of its chain.
	config.GetClientCertificate = func(*tls.CertificateRequestInfo) (*tls.Certificate, error) { return &pair, nil }
	return nil
}

// sslRequest is the message with which a client asks PostgreSQL for TLS.
var sslRequest = []byte{0, 0, 0, 8, 4, 210, 22, 47}

// startTLS secures a new connection, or with a nil config leaves it in plain text. It closes one that it cannot secure.
func startTLS(ctx context.Context, conn net.Conn, config *tls.Config) (net.Conn, error) {
	if config == nil {
		return conn, nil
	}
	stopWatching := context.AfterFunc(ctx, func() { _ = conn.Close() })
	defer stopWatching()
	secured := tls.Client(conn, config)
	err := askForTLS(conn)
	if err == nil {
		err = secured.HandshakeContext(ctx)
	}
	if err != nil {
		_ = conn.Close()
		return nil, fmt.Errorf("starting TLS: %w", causeOf(ctx, err))
	}
	return secured, nil
}

func askForTLS(conn net.Conn) error {
	if _, err := conn.Write(sslRequest); err != nil {
		return err
	}
	answer := make([]byte, 1)
	if _, err := io.ReadFull(conn, answer); err != nil {
		return err
	}
	if answer[0] != 'S' {
		return pq.ErrSSLNotSupported
	}
	return nil
}

//nolint:staticcheck // this old kind of encryption is the one that sslpassword has always been for here
func readKey(path, password string) ([]byte, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	block, _ := pem.Decode(text)
	if block == nil || !x509.IsEncryptedPEMBlock(block) {
		return text, nil
	}
	key, err := x509.DecryptPEMBlock(block, []byte(password))
	if err != nil {
		return nil, err
	}
	return pem.EncodeToMemory(&pem.Block{Type: block.Type, Bytes: key}), nil
}
