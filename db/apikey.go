package db

import (
	"context"
	"database/sql"
	"errors"

	"meterbook/db/internal/engine"
	"meterbook/internal/access"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

const apiKeyColumns = `id, name, role, prefix, created_at, revoked_at`

// APIKeys lists them by name.
func (tx *Tx) APIKeys() ([]*access.APIKey, error) {
	var keys []*access.APIKey
	err := tx.sql.Select(&keys, `SELECT `+apiKeyColumns+` FROM api_keys ORDER BY name`)
	return keys, err
}

// AddAPIKey sets the key's id.
func (tx *Tx) AddAPIKey(k *access.APIKey, secretHash string) (err error) {
	k.ID, err = tx.sql.InsertID(`INSERT INTO api_keys (name, role, prefix, secret_hash, created_at) VALUES ($1, $2, $3, $4, $5)`,
		k.Name, k.Role, k.Prefix, secretHash, k.CreatedAt)
	if engine.IsUnique(err) {
		return refusal.New(refusal.Taken, "name", "There is already a key called %q, perhaps a revoked one. Choose another name.", k.Name)
	}
	return err
}

// RevokeAPIKey keeps the time of an earlier revocation.
func (tx *Tx) RevokeAPIKey(id rental.ID, now rental.Time) (*access.APIKey, error) {
	var key access.APIKey
	err := tx.sql.Get(&key, `UPDATE api_keys SET revoked_at = coalesce(revoked_at, $2) WHERE id = $1 RETURNING `+apiKeyColumns, id, now)
	if errors.Is(err, sql.ErrNoRows) {
		return nil, refusal.New(refusal.NotFound, "id", "There is no key with id %s.", id)
	}
	return &key, err
}

// ActorOfKey gives nil for a secret that is unknown or revoked.
func (d *DB) ActorOfKey(ctx context.Context, secretHash string) (*access.Actor, error) {
	return d.actor(ctx, `SELECT 'key:' || name AS name, role FROM api_keys WHERE secret_hash = $1 AND revoked_at IS NULL`, secretHash)
}
