package dbtest

import (
	"net"
	"os"
	"testing"
)

const signInMethods = `local all all trust
host all scram 127.0.0.1/32 scram-sha-256
host all clear 127.0.0.1/32 password
host all trusted 127.0.0.1/32 trust
`

// StartPasswordPostgres gives the host and port of a server on loopback that offers TLS with a certificate.
// Its user "scram" signs in by SCRAM and "clear" in clear text, both with "sesame". "trusted" needs no password.
func StartPasswordPostgres(tb testing.TB, certFile, keyFile string) string {
	tb.Helper()
	check := func(err error) {
		if err != nil {
			tb.Fatal(err)
		}
	}
	cert, err := os.ReadFile(certFile)
	check(err)
	key, err := os.ReadFile(keyFile)
	check(err)
	free, err := net.Listen("tcp", "127.0.0.1:0")
	check(err)
	address := free.Addr().String()
	check(free.Close())
	_, port, err := net.SplitHostPort(address)
	check(err)

	files := map[string][]byte{"cert": cert, "key": key, "pg_hba.conf": []byte(signInMethods)}
	s := startForTest(tb, port, files, "-c", "listen_addresses=127.0.0.1", "-c", "fsync=off",
		"-c", "hba_file=pg_hba.conf",
		"-c", "ssl=on", "-c", "ssl_cert_file=../cert", "-c", "ssl_key_file=../key")
	_, err = s.admin.ExecContext(tb.Context(), `CREATE USER scram PASSWORD 'sesame'; CREATE USER clear PASSWORD 'sesame'; CREATE USER trusted`)
	check(err)
	return address
}
