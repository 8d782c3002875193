package service

import (
	"context"
	"crypto/rand"
	"time"

	"meterbook/db"
	"meterbook/internal/access"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// SignInLasts covers the longest shift at a counter.
const SignInLasts = 12 * time.Hour

var errWrongPassword = refusal.New(refusal.Unauthenticated, "password", "The username or the password is wrong.")

// SignIn checks a password from a network address and gives the token for a cookie.
func (s *Service) SignIn(ctx context.Context, username, password, address string) (string, error) {
	user, err := s.UserNamed(ctx, username)
	if err != nil {
		return "", err
	}
	if user == nil {
		user = &access.User{}
	}
	matches, err := s.checkPassword(foldName(username), address, user.PasswordHash, password)
	if err != nil {
		return "", err
	}
	if !matches {
		return "", errWrongPassword
	}
	return s.Admit(ctx, user, address)
}

// Admit signs in a user who has proved in some way who they are.
func (s *Service) Admit(ctx context.Context, user *access.User, address string) (string, error) {
	ctx = WithActor(ctx, access.Actor{Name: user.Username, Role: user.Role})
	return write(ctx, s, "signIn", nil, map[string]string{"address": address}, func(w *work) (string, error) {
		current, err := w.tx.LockUser(user.ID)
		if err != nil {
			return "", err
		}
		if current.Disabled || current.PasswordHash != user.PasswordHash {
			return "", errWrongPassword
		}
		w.subject = "user " + user.Username
		token := rand.Text() + rand.Text()
		return token, w.tx.AddSignIn(hashSecret(token), user.ID, w.now, w.now+rental.Time(SignInLasts/time.Second))
	})
}

// SignOut ends a sign-in, if there is one with this token.
func (s *Service) SignOut(ctx context.Context, token string) error {
	return s.db.Write(ctx, func(tx *db.Tx) error { return tx.EndSignIn(hashSecret(token)) })
}

type signInKey struct{}

// AsSignedIn gives a context for the user whose cookie holds this token.
func (s *Service) AsSignedIn(ctx context.Context, token string) (context.Context, error) {
	hash := hashSecret(token)
	actor, err := s.db.ActorOfSignIn(ctx, hash, s.Now())
	if err != nil {
		return nil, err
	}
	if actor == nil {
		return nil, refusal.New(refusal.Unauthenticated, "", "Your sign-in has ended. Sign in again.")
	}
	return context.WithValue(WithActor(ctx, *actor), signInKey{}, hash), nil
}

// signInOf gives the hash of the asking browser's token. It is empty for a key or a command.
func signInOf(ctx context.Context) string {
	hash, _ := ctx.Value(signInKey{}).(string)
	return hash
}
