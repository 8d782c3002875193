package web_test

import (
	"compress/gzip"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"meterbook/web"
)

func fetch(t *testing.T, method, path string, header ...string) *httptest.ResponseRecorder {
	r := httptest.NewRequestWithContext(t.Context(), method, path, nil)
	for i := 0; i < len(header); i += 2 {
		r.Header.Set(header[i], header[i+1])
	}
	w := httptest.NewRecorder()
	web.Handler().ServeHTTP(w, r)
	return w
}

func TestViewsGetTheAppAndMissingFilesDoNot(t *testing.T) {
	for _, c := range []struct {
		method, path string
		status       int
		contentType  string
	}{
		{"GET", "/", 200, "text/html"},
		{"GET", "/contracts/12", 200, "text/html"},
		{"GET", "/assets/app.js", 200, "text/javascript"},
		{"HEAD", "/assets/app.css", 200, "text/css"},
		{"GET", "/assets/gone.js", 404, "text/plain"},
		{"GET", "/assets/../../web.go", 404, "text/plain"},
		{"POST", "/graphq", 404, "text/plain"},
	} {
		w := fetch(t, c.method, c.path)
		if got := w.Header().Get("Content-Type"); w.Code != c.status || !strings.HasPrefix(got, c.contentType) {
			t.Errorf("%s %s gave %d %s, want %d %s", c.method, c.path, w.Code, got, c.status, c.contentType)
		}
	}
}

func TestTheAppAllowsNothingInline(t *testing.T) {
	policy := fetch(t, "GET", "/return").Header().Get("Content-Security-Policy")
	if !strings.Contains(policy, "default-src 'none'") || strings.Contains(policy, "unsafe") {
		t.Errorf("the policy is %q", policy)
	}
}

func TestFilesAreCompressedAndSentOnce(t *testing.T) {
	plain := fetch(t, "GET", "/assets/app.js")
	packed := fetch(t, "GET", "/assets/app.js", "Accept-Encoding", "gzip")
	zip, err := gzip.NewReader(packed.Body)
	if err != nil {
		t.Fatal(err)
	}
	if unpacked, err := io.ReadAll(zip); err != nil || string(unpacked) != plain.Body.String() {
		t.Errorf("the compressed file differs from the plain one (%v)", err)
	}
	if again := fetch(t, "GET", "/assets/app.js", "If-None-Match", plain.Header().Get("ETag")); again.Code != http.StatusNotModified {
		t.Errorf("an unchanged file gave %d", again.Code)
	}
}
