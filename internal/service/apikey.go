package service

import (
	"context"
	"crypto/rand"
	"regexp"
	"strings"

	"meterbook/db"
	"meterbook/internal/access"
	"meterbook/internal/refusal"
)

var keyNameSyntax = regexp.MustCompile(`^[^\pC]+$`)

// APIKeys lists them by name.
func (s *Service) APIKeys(ctx context.Context) (keys []*access.APIKey, err error) {
	err = s.read(ctx, func(tx *db.Tx) error {
		keys, err = tx.APIKeys()
		return err
	})
	return keys, while("listing the API keys", err)
}

// CreateAPIKey gives the key with its secret, which is not stored.
func (s *Service) CreateAPIKey(ctx context.Context, in access.APIKeyCreateInput, key *string) (*access.APIKey, error) {
	in.Name = foldName(in.Name)
	if !isName(keyNameSyntax, in.Name) {
		return nil, refusal.Invalid("name", "A key's name has 1 to 64 characters on one line. Say what it is for.")
	}
	if err := checkRole(in.Role); err != nil {
		return nil, err
	}
	return write(ctx, s, "apiKeyCreate", key, in, func(w *work) (*access.APIKey, error) {
		w.subject = "key " + in.Name
		secret := "mb_" + strings.ToLower(rand.Text()+rand.Text())
		created := &access.APIKey{Name: in.Name, Role: in.Role, Prefix: secret[:9], CreatedAt: w.now, Secret: &secret}
		return created, w.tx.AddAPIKey(created, hashSecret(secret))
	})
}

// RevokeAPIKey stops a key from working.
func (s *Service) RevokeAPIKey(ctx context.Context, in access.APIKeyRevokeInput, key *string) (*access.APIKey, error) {
	return write(ctx, s, "apiKeyRevoke", key, in, func(w *work) (*access.APIKey, error) {
		revoked, err := w.tx.RevokeAPIKey(in.ID, w.now)
		if err == nil {
			w.subject = "key " + revoked.Name
		}
		return revoked, err
	})
}

// FirstKey makes an admin key for a database that has never had a key or a user, and gives its secret.
// Otherwise it gives "".
func (s *Service) FirstKey(ctx context.Context) (string, error) {
	keys, err := s.APIKeys(ctx)
	if err != nil || len(keys) > 0 {
		return "", err
	}
	users, err := s.Users(ctx)
	if err != nil || len(users) > 0 {
		return "", err
	}
	key, err := s.CreateAPIKey(ctx, access.APIKeyCreateInput{Name: "first admin", Role: access.RoleAdmin}, nil)
	if refusal.Is(err, refusal.Taken) { // another server started at the same moment, and shows it
		return "", nil
	}
	if err != nil {
		return "", err
	}
	return *key.Secret, nil
}

// AsKey gives a context for the holder of a secret.
func (s *Service) AsKey(ctx context.Context, secret string) (context.Context, error) {
	actor, err := s.db.ActorOfKey(ctx, hashSecret(secret))
	if err != nil {
		return nil, err
	}
	if actor == nil {
		return nil, refusal.New(refusal.Unauthenticated, "",
			"This key is unknown or revoked. An admin can make a new one with: meterbook key create")
	}
	return WithActor(ctx, *actor), nil
}
