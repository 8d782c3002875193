// Package web serves the counter app, whose built bundle is inside the program.
package web

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"embed"
	"fmt"
	"net/http"
	"path"
	"strings"
	"sync"
	"time"
)

//go:embed dist
var dist embed.FS

const (
	appPolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; font-src 'self'; " +
		"connect-src 'self'; frame-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
	// GraphiQL's editor writes style elements and carries its fonts as data. Its scripts are as strictly held.
	explorerPolicy = "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; " +
		"font-src 'self' data:; connect-src 'self'; form-action 'none'; base-uri 'none'; frame-ancestors 'self'"
	explorerFolder = "graphiql/"
	// customerFolder has the page that a customer's link opens, which shares no bundle with the app.
	customerFolder = "customer/"
)

// The system's own table of types is not used: on Windows it may call JavaScript plain text.
var contentTypes = map[string]string{
	".html":  "text/html; charset=utf-8",
	".js":    "text/javascript; charset=utf-8",
	".css":   "text/css; charset=utf-8",
	".txt":   "text/plain; charset=utf-8",
	".csv":   "text/csv; charset=utf-8",
	".svg":   "image/svg+xml",
	".woff2": "font/woff2",
}

// Handler serves the bundle's files, and the app itself at the URL of any of its views.
func Handler() http.Handler {
	var cache sync.Map
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Method != http.MethodGet && r.Method != http.MethodHead {
			http.Error(w, "Nothing here takes "+r.Method+". The API is at /graphql.", http.StatusNotFound)
			return
		}
		name := fileFor(r.URL.Path)
		cached, ok := cache.Load(name)
		if !ok {
			contents, err := dist.ReadFile("dist/" + name)
			if err != nil {
				http.NotFound(w, r)
				return
			}
			cached, _ = cache.LoadOrStore(name, newFile(name, contents))
		}
		cached.(*file).serve(w, r)
	})
}

// fileFor takes a path with no extension for a view, which the app's own router shows.
func fileFor(urlPath string) string {
	name := strings.TrimPrefix(urlPath, "/")
	switch {
	case name == explorerFolder:
		return explorerFolder + "index.html"
	case name == customerFolder:
		return customerFolder + "index.html"
	case path.Ext(name) == "":
		return "index.html"
	}
	return name
}

type file struct {
	name, hash     string
	plain, gzipped []byte
}

func newFile(name string, contents []byte) *file {
	var packed bytes.Buffer
	zip := gzip.NewWriter(&packed)
	_, _ = zip.Write(contents) // A buffer takes every write.
	_ = zip.Close()
	return &file{name: name, hash: fmt.Sprintf("%.12x", sha256.Sum256(contents)), plain: contents, gzipped: packed.Bytes()}
}

func (f *file) serve(w http.ResponseWriter, r *http.Request) {
	policy := appPolicy
	if strings.HasPrefix(f.name, explorerFolder) {
		policy = explorerPolicy
	}
	header := w.Header()
	header.Set("Content-Security-Policy", policy)
	header.Set("Content-Type", contentTypes[path.Ext(f.name)])
	// The browser asks each time, so that an upgrade shows at once; an unchanged file is not sent again.
	header.Set("Cache-Control", "no-cache")
	header.Add("Vary", "Accept-Encoding")
	body, tag := f.plain, f.hash
	if strings.Contains(r.Header.Get("Accept-Encoding"), "gzip") && len(f.gzipped) < len(f.plain) {
		header.Set("Content-Encoding", "gzip")
		body, tag = f.gzipped, tag+"-gzip"
	}
	header.Set("ETag", `"`+tag+`"`)
	http.ServeContent(w, r, "", time.Time{}, bytes.NewReader(body))
}
