package postgres

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"net"
	"strings"
	"testing"
	"time"

	"github.com/lib/pq"

	"meterbook/internal/testing/dbtest"
)

// identity is a self-signed certificate for 127.0.0.1, with the paths of its files.
type identity struct {
	tls.Certificate
	cert, key, encryptedKey string
}

func newIdentity(t *testing.T) identity {
	t.Helper()
	check := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	check(err)
	template := &x509.Certificate{NotAfter: time.Now().Add(time.Hour), IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}}
	cert, err := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
	check(err)
	keyBytes, err := x509.MarshalECPrivateKey(key)
	check(err)
	//nolint:staticcheck // the kind of key that readKey is for
	encrypted, err := x509.EncryptPEMBlock(rand.Reader, "EC PRIVATE KEY", keyBytes, []byte("sesame"), x509.PEMCipherAES256)
	check(err)
	return identity{
		Certificate:  tls.Certificate{Certificate: [][]byte{cert}, PrivateKey: key},
		cert:         writeFile(t, "cert", pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: cert})),
		key:          writeFile(t, "key", pem.EncodeToMemory(&pem.Block{Type: "EC PRIVATE KEY", Bytes: keyBytes})),
		encryptedKey: writeFile(t, "key", pem.EncodeToMemory(encrypted)),
	}
}

func TestTLSIsUsedAsTheSettingsSay(t *testing.T) {
	target, server, other := dbtest.Postgres(t), newIdentity(t), newIdentity(t)
	t.Setenv("PGSSLMODE", "")
	t.Setenv("HOME", t.TempDir())
	var noTLS *tls.Config
	withTLS := &tls.Config{Certificates: []tls.Certificate{server.Certificate}}
	wantsCert := &tls.Config{Certificates: withTLS.Certificates, ClientAuth: tls.RequireAnyClientCert}

	for _, c := range []struct {
		server      *tls.Config
		query, want string
	}{
		{noTLS, "", "SSL is not enabled"},
		{noTLS, "application_name=x", "SSL is not enabled"},
		{noTLS, "sslmode=prefer", "in plain text"},
		{withTLS, "", "encrypted"},
		{withTLS, "sslmode=prefer&sslrootcert=" + other.cert, "encrypted"},
		{withTLS, "sslmode=allow", "in plain text"},
		{withTLS, "sslmode=verify-full&sslrootcert=" + server.cert, "encrypted"},
		{withTLS, "sslmode=verify-full&sslrootcert=" + other.cert, "unknown authority"},
		{withTLS, "sslrootcert=" + other.cert, "unknown authority"},
		{withTLS, "sslrootcert=" + other.cert + ".missing", "reading sslrootcert"},
		{withTLS, "sslrootcert=system", "unknown authority"},
		{withTLS, "sslmode=verify-ca", "unknown authority"},
		{wantsCert, "sslcert=" + other.cert + "&sslkey=" + other.key + "&sslrootcert=" + server.cert, "encrypted"},
		{wantsCert, "sslcert=" + other.cert + "&sslkey=" + other.encryptedKey + "&sslpassword=sesame", "encrypted"},
		{wantsCert, "sslcert=" + other.cert + "&sslkey=" + other.key + "&sslcertmode=disable", "connecting to PostgreSQL"},
	} {
		proxy := dbtest.StartProxy(t, target, c.server)
		_, err := ask(t, proxy.URL(c.query), `SELECT 1`)
		var got string
		switch {
		case proxy.Plain.Load() > 0:
			got = "in plain text"
		case err != nil:
			got = err.Error()
		case proxy.Encrypted.Load() > 0:
			got = "encrypted"
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%s: got %q, want %q", c.query, got, c.want)
		}
	}
}

func TestVerifyFullChecksTheHostsName(t *testing.T) {
	server := newIdentity(t)
	cert, err := x509.ParseCertificate(server.Certificate.Certificate[0])
	if err != nil {
		t.Fatal(err)
	}
	for mode, wantsName := range map[pq.SSLMode]bool{pq.SSLModeVerifyFull: true, pq.SSLModeVerifyCA: false} {
		check, err := tlsSettings{mode: mode, rootCert: server.cert}.serverCheck("db.example.com")
		if err != nil {
			t.Fatal(err)
		}
		if err := check(tls.ConnectionState{PeerCertificates: []*x509.Certificate{cert}}); (err != nil) != wantsName {
			t.Errorf("%s gave %v", mode, err)
		}
	}
}
