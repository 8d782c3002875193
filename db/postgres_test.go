package db

import (
	"io"
	"net"
	"strings"
	"testing"
)

func TestABadPostgresURLDoesNotShowItsPassword(t *testing.T) {
	for _, target := range []string{"postgres://u:hunter2@127.0.0.1:x/db", "postgres://u:hunter2@127.0.0.1/db?sslmode=x", "postgres://127.0.0.1/db?password=hunter2&connect_timeout=x"} {
		if _, err := connect(target); err == nil || strings.Contains(err.Error(), "hunter2") {
			t.Errorf("%s gave %v", target, err)
		}
	}
}

func TestPostgresNeedsTLSUnlessTheURLSaysOtherwise(t *testing.T) {
	t.Setenv("PGSSLMODE", "")
	server, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = server.Close() }()
	plain := make(chan bool, 100)
	go func() {
		for {
			conn, err := server.Accept()
			if err != nil {
				return
			}
			// A plain start names protocol 3 after its length. N declines a request for TLS.
			var opening [8]byte
			_, _ = io.ReadFull(conn, opening[:])
			plain <- opening[4] == 0 && opening[5] == 3
			_, _ = conn.Write([]byte("N"))
			_ = conn.Close()
		}
	}()
	for query, want := range map[string]bool{"": false, "?application_name=x": false, "?sslmode=prefer": true} {
		_, err := Open(t.Context(), "postgres://u@"+server.Addr().String()+"/db"+query)
		tried := false
		for len(plain) > 0 {
			tried = <-plain || tried
		}
		if err == nil || tried != want {
			t.Errorf("with %q plain text was tried: %t, and it ended with %v", query, tried, err)
		}
	}
}
