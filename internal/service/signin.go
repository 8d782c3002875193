package service

import (
	"context"
	"crypto/rand"
	"sync/atomic"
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
	token := rand.Text() + rand.Text()
	in := &signIn{hash: hashSecret(token), user: *user, address: address, expires: s.Now() + rental.Time(SignInLasts/time.Second)}
	store := s.storeSignIn
	if !s.db.Postgres() {
		store = s.storeSignInNowOrLater
	}
	if err := store(ctx, in); err != nil {
		return "", err
	}
	return token, nil
}

// signIn is one browser's, before it is stored.
type signIn struct {
	// hash is that of its token.
	hash string
	// user is as they were when the password was checked.
	user    access.User
	address string
	expires rental.Time
	// ended is set by signing out.
	ended atomic.Bool
}

func (in *signIn) stillHoldsFor(current *access.User) bool {
	return current != nil && !current.Disabled && current.PasswordHash == in.user.PasswordHash && !in.ended.Load()
}

func (s *Service) storeSignIn(ctx context.Context, in *signIn) error {
	_, err := writeBy(ctx, s, s.db.WriteAside, "signIn", nil, map[string]string{"address": in.address}, func(w *work) (any, error) {
		current, err := w.tx.LockUser(in.user.ID)
		if err != nil {
			return nil, err
		}
		if !in.stillHoldsFor(current) {
			return nil, errWrongPassword
		}
		w.subject = "user " + in.user.Username
		return nil, w.tx.AddSignIn(in.hash, in.user.ID, w.now, in.expires)
	})
	return err
}

// SignOut ends a sign-in, if there is one with this token.
func (s *Service) SignOut(ctx context.Context, token string) error {
	if waiting := s.waitingSignIn(hashSecret(token)); waiting != nil {
		waiting.ended.Store(true)
	}
	return s.db.WriteAside(ctx, func(tx *db.Tx) error { return tx.EndSignIn(hashSecret(token)) })
}

type signInKey struct{}

// AsSignedIn gives a context for the user whose cookie holds this token.
func (s *Service) AsSignedIn(ctx context.Context, token string) (context.Context, error) {
	hash := hashSecret(token)
	actor, err := s.actorOfSignIn(ctx, hash)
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
