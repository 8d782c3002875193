package postgres

import (
	"cmp"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"fmt"
	"os"

	"github.com/lib/pq"
)

// tlsSettings say how a connection over the network is protected.
type tlsSettings struct {
	mode     pq.SSLMode
	sendsSNI bool
	// These are paths, but for a rootCert of "system".
	rootCert, cert, key string
	keyPassword         string
	certMode            string
	// distrustsServer is set by channel_binding=require and by require_auth. Both are there to keep the
	// password from a false server, and lib/pq has neither, so the server's certificate is checked instead.
	distrustsServer bool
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
	binding, methods := s.take("channel_binding"), s.take("require_auth")
	t.distrustsServer = binding == "require" || methods != ""
	return t
}

// apply gives one copy of a config for each way of connecting that the mode allows.
func (t tlsSettings) apply(config pq.Config) ([]pq.Config, error) {
	mode, err := t.effectiveMode()
	if err != nil {
		return nil, err
	}
	plain := config
	plain.SSLMode = pq.SSLModeDisable
	if mode == pq.SSLModeDisable {
		return []pq.Config{plain}, nil
	}

	secure := config
	secure.SSLMode = mode
	secure.SSLSNI = t.sendsSNI
	optional := mode == pq.SSLModeAllow || mode == pq.SSLModePrefer
	if optional {
		secure.SSLMode = pq.SSLModeRequire
		t.rootCert = "" // a failed check would only lead to plain text
	}
	if err := t.addCertificates(&secure); err != nil {
		return nil, err
	}
	switch mode {
	case pq.SSLModeAllow:
		return []pq.Config{plain, secure}, nil
	case pq.SSLModePrefer:
		return []pq.Config{secure, plain}, nil
	default:
		return []pq.Config{secure}, nil
	}
}

func (t tlsSettings) effectiveMode() (pq.SSLMode, error) {
	switch t.mode {
	case pq.SSLModeDisable, pq.SSLModeAllow, pq.SSLModePrefer, pq.SSLModeRequire, pq.SSLModeVerifyCA, pq.SSLModeVerifyFull:
	default:
		return "", fmt.Errorf("sslmode cannot be %q", t.mode)
	}
	switch {
	case t.rootCert == "system":
		return pq.SSLModeVerifyFull, nil
	case !t.distrustsServer || t.mode == pq.SSLModeVerifyFull:
		return t.mode, nil
	case t.mode == pq.SSLModeDisable:
		return "", errors.New("channel_binding and require_auth are met by checking the server's certificate, " +
			"which sslmode=disable prevents. Leave out the one or the other")
	case t.rootCert != "":
		return pq.SSLModeVerifyCA, nil
	default:
		return pq.SSLModeVerifyFull, nil
	}
}

func (t tlsSettings) addCertificates(config *pq.Config) error {
	config.SSLRootCert = t.rootCert
	rootText := t.rootCert
	if t.rootCert != "" && t.rootCert != "system" {
		// lib/pq would pass over a missing file, and check nothing.
		root, err := os.ReadFile(t.rootCert)
		if err != nil {
			return fmt.Errorf("reading sslrootcert: %w", err)
		}
		rootText = string(root)
	}

	hasCert := t.cert != "" || t.key != ""
	if !hasCert && t.certMode == "require" {
		return errors.New("sslcertmode=require needs sslcert and sslkey")
	}
	if !hasCert || t.certMode == "disable" {
		config.SSLCert = os.DevNull + "/none" // or lib/pq would look in the user's home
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
	// Given a path, lib/pq refuses a key that has a password, or that others can read, as in many containers.
	config.SSLInline = true
	config.SSLRootCert, config.SSLCert, config.SSLKey = rootText, string(cert), string(key)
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
