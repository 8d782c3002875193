package rental

// APIKey lets a program in.
type APIKey struct {
	ID        ID
	Name      string
	Role      Role
	Prefix    string
	CreatedAt Time
	RevokedAt *Time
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
	ID ID `json:"id"`
}
