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

const selectUsers = `SELECT id, username, role, password_hash, disabled, created_at FROM users `

// Users lists them by username.
func (tx *Tx) Users() ([]*access.User, error) {
	var users []*access.User
	err := tx.sql.Select(&users, selectUsers+`ORDER BY username`)
	return users, err
}

// UserNamed gives nil when nobody has the name.
func (tx *Tx) UserNamed(username string) (*access.User, error) {
	var user access.User
	err := tx.sql.Get(&user, selectUsers+`WHERE username = $1`, username)
	if errors.Is(err, sql.ErrNoRows) {
		return nil, nil
	}
	return &user, err
}

// LockUser loads a user to change.
func (tx *Tx) LockUser(id rental.ID) (*access.User, error) {
	var user access.User
	err := tx.sql.Get(&user, selectUsers+`WHERE id = $1`+tx.sql.ForUpdate(), id)
	if errors.Is(err, sql.ErrNoRows) {
		return nil, refusal.New(refusal.NotFound, "id", "There is no user with id %s.", id)
	}
	return &user, err
}

// AddUser sets the user's id.
func (tx *Tx) AddUser(u *access.User) (err error) {
	u.ID, err = tx.sql.InsertID(`INSERT INTO users (username, role, password_hash, disabled, created_at) VALUES ($1, $2, $3, $4, $5)`,
		u.Username, u.Role, u.PasswordHash, u.Disabled, u.CreatedAt)
	if engine.IsUnique(err) {
		return refusal.New(refusal.Taken, "username", "There is already a user called %s. Choose another name.", u.Username)
	}
	return err
}

// SaveUser stores what can change.
func (tx *Tx) SaveUser(u *access.User) error {
	return tx.sql.Exec(`UPDATE users SET role = $2, password_hash = $3, disabled = $4 WHERE id = $1`,
		u.ID, u.Role, u.PasswordHash, u.Disabled)
}

// AddSignIn also clears away the user's expired ones.
func (tx *Tx) AddSignIn(tokenHash string, user rental.ID, now, expires rental.Time) error {
	if err := tx.sql.Exec(`DELETE FROM sign_ins WHERE user_id = $1 AND expires_at <= $2`, user, now); err != nil {
		return err
	}
	return tx.sql.Exec(`INSERT INTO sign_ins (token_hash, user_id, expires_at) VALUES ($1, $2, $3)`, tokenHash, user, expires)
}

// EndSignIn signs one browser out.
func (tx *Tx) EndSignIn(tokenHash string) error {
	return tx.sql.Exec(`DELETE FROM sign_ins WHERE token_hash = $1`, tokenHash)
}

// EndOtherSignIns signs a user out everywhere but in one browser.
func (tx *Tx) EndOtherSignIns(user rental.ID, keptHash string) error {
	return tx.sql.Exec(`DELETE FROM sign_ins WHERE user_id = $1 AND token_hash <> $2`, user, keptHash)
}

// ActorOfSignIn gives nil for a token that is unknown or expired.
func (d *DB) ActorOfSignIn(ctx context.Context, tokenHash string, now rental.Time) (*access.Actor, error) {
	return d.actor(ctx, `SELECT u.username AS name, u.role FROM sign_ins s JOIN users u ON u.id = s.user_id
		WHERE s.token_hash = $1 AND s.expires_at > $2 AND NOT u.disabled`, tokenHash, now)
}

// actor runs outside a transaction, which saves every request two round trips.
func (d *DB) actor(ctx context.Context, query string, args ...any) (*access.Actor, error) {
	var actor access.Actor
	err := d.sql.Get(ctx, &actor, query, args...)
	if errors.Is(err, sql.ErrNoRows) {
		return nil, nil
	}
	return &actor, err
}
