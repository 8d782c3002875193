package access

import "meterbook/internal/rental"

// APIKey lets a program in.
type APIKey struct {
	ID   rental.ID
	Name string
	Role Role
	// Prefix is the start of the secret, by which a person can tell keys apart.
	Prefix    string
	CreatedAt rental.Time
	RevokedAt *rental.Time
	// Secret is known only to the request that made the key.
	Secret *string `json:"-"`
}

// APIKeyCreateInput is a new key.
type APIKeyCreateInput struct {
	Name string `json:"name"`
	Role Role   `json:"role"`
}

// APIKeyRevokeInput names a key to revoke.
type APIKeyRevokeInput struct {
	ID rental.ID `json:"id"`
}
