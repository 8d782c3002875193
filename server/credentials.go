package server

import (
	"context"
	"crypto/sha256"
	"crypto/subtle"
	"net/http"
	"strings"
	"time"

	"meterbook/internal/access"
	"meterbook/internal/refusal"
	"meterbook/internal/service"
)

const cookieName = "meterbook_sign_in"

// authenticated runs a handler as the holder of the request's key or cookie, within their rate.
func (s *Server) authenticated(next handler) handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		ctx, err := s.identify(r)
		if err != nil {
			return err
		}
		name := service.ActorOf(ctx).Name
		requestLogOf(ctx).actor = name
		if err := s.checkRate(name); err != nil {
			w.Header().Set("Retry-After", "1")
			return err
		}
		return next(w, r.WithContext(ctx))
	}
}

// checkRate counts a request against an actor's rate, and refuses it if that is used up.
func (s *Server) checkRate(actor string) error {
	if s.requests == nil {
		return nil
	}
	wait := s.requests.Take(actor, time.Now())
	if wait <= 0 {
		return nil
	}
	refused := overLimit("Each key or user may make %d requests a second. Wait a second and retry.", s.options.RateLimit)
	return statusError{refused, http.StatusTooManyRequests}
}

func (s *Server) identify(r *http.Request) (context.Context, error) {
	if scheme, secret, _ := strings.Cut(r.Header.Get("Authorization"), " "); strings.EqualFold(scheme, "Bearer") {
		return s.asKey(r.Context(), secret)
	}
	if cookie, err := r.Cookie(cookieName); err == nil {
		return s.svc.AsSignedIn(r.Context(), cookie.Value)
	}
	return nil, refusal.New(refusal.Unauthenticated, "", "Sign in, or send a key in the header Authorization: Bearer KEY.")
}

func (s *Server) asKey(ctx context.Context, secret string) (context.Context, error) {
	secret = strings.TrimSpace(secret)
	given, admin := sha256.Sum256([]byte(secret)), sha256.Sum256([]byte(s.options.AdminKey))
	if s.options.AdminKey != "" && subtle.ConstantTimeCompare(given[:], admin[:]) == 1 {
		// Stored keys have names in lower case, so none can share this one.
		return service.WithActor(ctx, access.Actor{Name: "key:ADMIN", Role: access.RoleAdmin}), nil
	}
	return s.svc.AsKey(ctx, secret)
}
