package server

import (
	"net"
	"net/http"
	"slices"
	"strings"

	"meterbook/internal/refusal"
)

// checkOrigin lets the allowed origins in and answers their preflights. Other sites may not write.
func (s *Server) checkOrigin(w http.ResponseWriter, r *http.Request) (answered bool, err error) {
	// Everyone knows the demo's key, so a site must not reach it by pointing its own name at 127.0.0.1.
	if s.options.Demo && !IsLoopback(r.Host) {
		return false, refusal.New(refusal.Forbidden, "", "The demo answers only as localhost or 127.0.0.1.")
	}
	header := w.Header()
	if len(s.options.Origins) > 0 {
		header.Add("Vary", "Origin")
	}
	if origin := r.Header.Get("Origin"); slices.Contains(s.options.Origins, origin) {
		header.Set("Access-Control-Allow-Origin", origin)
		header.Set("Access-Control-Allow-Credentials", "true")
		header.Set("Access-Control-Expose-Headers", "Content-Disposition, Retry-After, X-Request-Id")
		if r.Method == http.MethodOptions {
			header.Set("Access-Control-Allow-Methods", "GET, POST")
			header.Set("Access-Control-Allow-Headers", r.Header.Get("Access-Control-Request-Headers"))
			header.Set("Access-Control-Max-Age", "7200")
			w.WriteHeader(http.StatusNoContent)
			return true, nil
		}
	}
	return false, s.checkCrossSite(r)
}

// checkCrossSite refuses a request that could write, if a browser sent it for a site that is not allowed.
func (s *Server) checkCrossSite(r *http.Request) error {
	if s.crossSite.Check(r) != nil {
		return refusal.New(refusal.Forbidden, "",
			"This request came from another site. To allow that site, start the server with --allow-origin.")
	}
	return nil
}

// IsLoopback reports whether a host, with or without a port, can only be this machine.
func IsLoopback(address string) bool {
	host := withoutPort(address)
	return strings.EqualFold(host, "localhost") || net.ParseIP(host).IsLoopback()
}

// withoutPort takes 192.0.2.1, 192.0.2.1:443, 2001:db8::1, [2001:db8::1] and [2001:db8::1]:443.
func withoutPort(address string) string {
	host, _, err := net.SplitHostPort(address)
	if err != nil {
		return strings.Trim(address, "[]")
	}
	return host
}

// address is the client's. Of X-Forwarded-For only the last entry is the proxy's own word.
func (s *Server) address(r *http.Request) string {
	if forwarded := r.Header.Values("X-Forwarded-For"); s.options.BehindProxy && len(forwarded) > 0 {
		last := forwarded[len(forwarded)-1]
		if ip := net.ParseIP(withoutPort(strings.TrimSpace(last[strings.LastIndexByte(last, ',')+1:]))); ip != nil {
			return ip.String()
		}
	}
	host, _, _ := net.SplitHostPort(r.RemoteAddr)
	return host
}

func (s *Server) encrypted(r *http.Request) bool {
	return r.TLS != nil || s.options.BehindProxy && r.Header.Get("X-Forwarded-Proto") == "https"
}
