//go:build unix

package faulttest

import (
	"bufio"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"
	"time"

	"meterbook/internal/testing/apitest"
	"meterbook/internal/testing/dbtest"
)

func TestServersThatStartAtOnceOnAnEmptyDatabasePrintOneKey(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, target string) {
		var (
			servers  [3]*process
			starting sync.WaitGroup
		)
		for i := range servers {
			cmd := program(t, target, "serve", "--listen", "127.0.0.1:0")
			cmd.Env = append(cmd.Env, "METERBOOK_ADMIN_KEY=")
			starting.Go(func() { servers[i] = launch(t, cmd) })
		}
		starting.Wait()
		keys := regexp.MustCompile(`mb_\w+`).FindAllString(servers[0].greeting+servers[1].greeting+servers[2].greeting, -1)
		if len(keys) != 1 {
			t.Fatalf("%d keys were printed", len(keys))
		}
		for _, server := range servers {
			apitest.NewClient(t, server.url, keys[0]).Do(`{ me { role } }`).Want("me.role", "ADMIN")
			server.stop(t)
			if strings.Contains(server.log(), keys[0]) {
				t.Error("the key is in the log")
			}
		}
	})
}

func TestSIGTERMFinishesARequestInFlightAndEndsSubscriptions(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, target string) {
		server := serve(t, target)
		stream, err := apitest.NewClient(t, server.url, apitest.AdminKey).
			Open(http.MethodPost, "/graphql", `{"query":"subscription { events { id } }"}`, "Accept", "text/event-stream")
		if err != nil || stream.Header.Get("Content-Type") != "text/event-stream" {
			t.Fatal(stream, err)
		}
		defer func() { _ = stream.Body.Close() }()

		const body = `{"query":"mutation { apiKeyCreate(input: {name: \"in flight\", role: VIEWER}) { apiKey { name } } }"}`
		conn, err := net.Dial("tcp", strings.TrimPrefix(server.url, "http://"))
		if err != nil {
			t.Fatal(err)
		}
		defer func() { _ = conn.Close() }()
		answers := bufio.NewReader(conn)
		answer := func(want int) []byte {
			response, err := http.ReadResponse(answers, nil)
			if err != nil || response.StatusCode != want {
				t.Fatal(response, err)
			}
			defer func() { _ = response.Body.Close() }()
			text, _ := io.ReadAll(response.Body)
			return text
		}
		fmt.Fprintf(conn, "POST /graphql HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer %s\r\n"+
			"Content-Type: application/json\r\nContent-Length: %d\r\nExpect: 100-continue\r\n\r\n", apitest.AdminKey, len(body))
		answer(http.StatusContinue) // the handler is waiting for the body

		var stopping sync.WaitGroup
		stopping.Go(func() { server.stop(t) })
		if events, err := io.ReadAll(stream.Body); err != nil || strings.Contains(string(events), "complete") {
			t.Errorf("the subscription ended with %q, %v", events, err)
		}
		time.Sleep(200 * time.Millisecond) // a server that did not wait would be gone
		fmt.Fprint(conn, body)
		apitest.Parse(t, answer(http.StatusOK)).Want("data.apiKeyCreate.apiKey.name", "in flight")
		stopping.Wait()
		if keys := command(t, target, "key", "list"); !strings.Contains(keys, "in flight") {
			t.Errorf("the write was lost:\n%s", keys)
		}
	})
}

func TestHTTPS(t *testing.T) {
	// httptest lends its certificate for 127.0.0.1, and a client that trusts it.
	lender := httptest.NewTLSServer(http.NotFoundHandler())
	defer lender.Close()
	certificate, both := lender.TLS.Certificates[0], filepath.Join(t.TempDir(), "both.pem")
	key, err := x509.MarshalPKCS8PrivateKey(certificate.PrivateKey)
	text := append(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate.Certificate[0]}), pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key})...)
	if err := errors.Join(err, os.WriteFile(both, text, 0o600)); err != nil {
		t.Fatal(err)
	}
	server := serve(t, dbtest.SQLite(t), "--tls-cert", both, "--tls-key", both)
	browser := apitest.NewClient(t, server.url, "")
	browser.HTTP = lender.Client()
	got := browser.Send(http.MethodPost, "/auth/set-up", `{"adminKey":"`+apitest.AdminKey+`","username":"owner","password":"a good password"}`)
	if cookie := got.Header.Get("Set-Cookie"); !strings.HasPrefix(server.url, "https://") || !strings.Contains(cookie, "; Secure") {
		t.Errorf("%s gave %d with the cookie %q", server.url, got.Status, cookie)
	}
}
