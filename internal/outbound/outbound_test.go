package outbound_test

import (
	"errors"
	"io"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"meterbook/internal/outbound"
)

// These addresses are only judged. Nothing dials them.
func TestOnlyPublicAddressesAreWithinReach(t *testing.T) {
	t.Parallel()
	const (
		public = "8.8.8.8 172.32.0.1 100.128.0.1 2606:4700::1 ::ffff:8.8.8.8 64:ff9b::808:808"
		local  = `127.0.0.1 127.9.9.9 ::1 0.0.0.0 0.1.2.3 :: 10.0.0.1 172.16.0.1 172.31.255.255 192.168.1.1 169.254.1.1
			100.64.0.1 198.18.0.1 224.0.0.1 255.255.255.255 fe80::1 fe80::1%eth0 fc00::1 fd00::1 fec0::1 ff02::1
			::ffff:127.0.0.1 ::ffff:10.0.0.1 ::10.0.0.1 64:ff9b::a00:1 64:ff9b:1::1 2002:a00:1::1 2002:a00:1::1%eth0 2001::1`
	)
	for list, refused := range map[string]bool{public: false, local: true} {
		for text := range strings.FieldsSeq(list) {
			address := netip.MustParseAddr(text)
			if err := outbound.Public.Check(address); errors.Is(err, outbound.ErrRefused) != refused {
				t.Errorf("%s: %v", text, err)
			}
			if outbound.Anywhere.Check(address) != nil || outbound.Nowhere.Check(address) == nil {
				t.Errorf("%s: Anywhere must allow it, and Nowhere refuse it", text)
			}
			if allowed := outbound.Loopback.Check(address) == nil; allowed != address.IsLoopback() {
				t.Errorf("%s: allowed by Loopback: %t", text, allowed)
			}
		}
	}
}

func TestATypedAddressIsChecked(t *testing.T) {
	t.Parallel()
	client := outbound.New(outbound.Public)
	for text := range strings.FieldsSeq(`example.com ftp://example.com https:// https://me:pw@example.com
		http://LocalHost.:80 http://a.localhost http://[::1]/ http://10.0.0.1/`) {
		if client.CheckURL(text) == nil {
			t.Errorf("%s passed", text)
		}
	}
	if err := client.CheckURL("https://example.com:8443/hook?a=b"); err != nil {
		t.Error(err)
	}
}

func TestRequestsAreGuardedAndCapped(t *testing.T) {
	t.Parallel()
	var requests atomic.Int32
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		requests.Add(1)
		switch r.URL.Path {
		case "/moved":
			http.Redirect(w, r, "/elsewhere", http.StatusFound)
		case "/slow":
			_ = http.NewResponseController(w).Flush()
			<-r.Context().Done()
		default:
			_, _ = io.WriteString(w, strings.Repeat("x", 101))
		}
	}))
	defer server.Close()
	get := func(reach outbound.Reach, url string, wait time.Duration) (status int, err error) {
		request, _ := http.NewRequestWithContext(t.Context(), http.MethodGet, url, http.NoBody)
		response, err := outbound.New(reach).HTTP(outbound.Limits{Time: wait, Bytes: 100}).Do(request)
		if err != nil {
			return 0, err
		}
		defer func() { _ = response.Body.Close() }()
		_, err = io.ReadAll(response.Body)
		return response.StatusCode, err
	}

	for _, url := range []string{server.URL, strings.Replace(server.URL, "127.0.0.1", "localhost", 1)} {
		for _, reach := range []outbound.Reach{outbound.Public, outbound.Nowhere} {
			if _, err := get(reach, url, time.Minute); !errors.Is(err, outbound.ErrRefused) || requests.Load() != 0 {
				t.Fatalf("%s: %v, after %d requests", url, err, requests.Load())
			}
		}
	}
	if status, err := get(outbound.Anywhere, server.URL+"/moved", time.Minute); status != http.StatusFound || requests.Load() != 1 {
		t.Errorf("a redirect gave %d and %v, after %d requests", status, err, requests.Load())
	}
	if _, err := get(outbound.Anywhere, server.URL, time.Minute); !errors.Is(err, outbound.ErrTooLarge) {
		t.Errorf("a long answer gave %v", err)
	}
	if _, err := get(outbound.Anywhere, server.URL+"/slow", 50*time.Millisecond); outbound.Describe(err) != "no answer came in time" {
		t.Errorf("an answer that never ends gave %v", err)
	}
}
