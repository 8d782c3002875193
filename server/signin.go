package server

import (
	"crypto/rand"
	"net/http"
	"time"

	"meterbook/internal/access"
	"meterbook/internal/refusal"
	"meterbook/internal/service"
)

const maxSignInBytes = 8 << 10

type signInForm struct {
	Username string `json:"username"`
	Password string `json:"password"`
	AdminKey string `json:"adminKey"`
}

func (s *Server) readSignInForm(w http.ResponseWriter, r *http.Request) (form signInForm, err error) {
	if mediaType(r) != "application/json" {
		return form, statusError{refusal.Invalid("", "Send JSON, with Content-Type: application/json."), http.StatusUnsupportedMediaType}
	}
	_ = http.NewResponseController(w).SetReadDeadline(time.Now().Add(s.options.Timeout)) // as in withTimeLimit
	return form, decodeJSON(http.MaxBytesReader(w, r.Body, maxSignInBytes), "The body", &form)
}

// status tells the web app which page to start on.
func (s *Server) status(w http.ResponseWriter, r *http.Request) error {
	_, err := s.identify(r)
	if err != nil && refusal.From(err) == nil {
		return err
	}
	signedIn := err == nil
	users, err := s.svc.Users(r.Context())
	if err != nil {
		return err
	}
	needsSetUp := len(users) == 0 && !s.options.Demo
	return writeJSON(w, http.StatusOK, map[string]bool{"signedIn": signedIn, "needsSetUp": needsSetUp, "demo": s.options.Demo})
}

func (s *Server) signIn(w http.ResponseWriter, r *http.Request) error {
	form, err := s.readSignInForm(w, r)
	if err != nil {
		return err
	}
	token, err := s.svc.SignIn(r.Context(), form.Username, form.Password, s.address(r))
	if refusal.Is(err, refusal.LimitExceeded) {
		w.Header().Set("Retry-After", "60")
		return statusError{err, http.StatusTooManyRequests}
	}
	if err != nil {
		return err
	}
	s.setCookie(w, r, token, service.SignInLasts)
	return writeJSON(w, http.StatusOK, map[string]bool{"signedIn": true})
}

func (s *Server) signOut(w http.ResponseWriter, r *http.Request) error {
	if cookie, err := r.Cookie(cookieName); err == nil {
		if err := s.svc.SignOut(r.Context(), cookie.Value); err != nil {
			return err
		}
	}
	s.setCookie(w, r, "", -time.Second)
	return writeJSON(w, http.StatusOK, map[string]bool{"signedIn": false})
}

// setUp makes the first user. It takes an admin key, so that reaching a new server first is not enough.
func (s *Server) setUp(w http.ResponseWriter, r *http.Request) error {
	form, err := s.readSignInForm(w, r)
	if err != nil {
		return err
	}
	ctx, err := s.asKey(r.Context(), form.AdminKey)
	if refusal.From(err) != nil || err == nil && service.ActorOf(ctx).Role != access.RoleAdmin {
		return refusal.New(refusal.Unauthenticated, "adminKey",
			"This is not an admin key. Paste the one that the server printed when it first started, "+
				"or make one with: meterbook key create NAME --role admin")
	}
	if err != nil {
		return err
	}
	users, err := s.svc.Users(ctx)
	if err != nil {
		return err
	}
	if len(users) > 0 {
		return refusal.New(refusal.WrongStatus, "", "Meterbook is already set up. Sign in instead.")
	}
	admin := access.UserCreateInput{Username: form.Username, Password: form.Password, Role: access.RoleAdmin}
	user, err := s.svc.CreateUser(ctx, admin, nil)
	if err == nil {
		err = s.admit(w, r, user)
	}
	if err != nil {
		return err
	}
	return writeJSON(w, http.StatusOK, map[string]bool{"signedIn": true})
}

// demoSignIn is the link that the demo prints.
func (s *Server) demoSignIn(w http.ResponseWriter, r *http.Request) error {
	user, err := s.svc.UserNamed(r.Context(), "demo")
	if err == nil && user == nil {
		admin := access.UserCreateInput{Username: "demo", Password: rand.Text(), Role: access.RoleAdmin}
		user, err = s.svc.CreateUser(r.Context(), admin, nil)
	}
	if refusal.Is(err, refusal.Taken) { // the link was opened twice at once
		user, err = s.svc.UserNamed(r.Context(), "demo")
	}
	if err == nil {
		err = s.admit(w, r, user)
	}
	if err == nil {
		http.Redirect(w, r, "/", http.StatusSeeOther)
	}
	return err
}

func (s *Server) admit(w http.ResponseWriter, r *http.Request, user *access.User) error {
	token, err := s.svc.Admit(r.Context(), user, s.address(r))
	if err == nil {
		s.setCookie(w, r, token, service.SignInLasts)
	}
	return err
}

func (s *Server) setCookie(w http.ResponseWriter, r *http.Request, token string, lasts time.Duration) {
	http.SetCookie(w, &http.Cookie{
		Name: cookieName, Value: token, Path: "/", MaxAge: int(lasts / time.Second),
		HttpOnly: true, SameSite: http.SameSiteLaxMode, Secure: s.encrypted(r),
	})
}
