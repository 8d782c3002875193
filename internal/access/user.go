package access

import "meterbook/internal/rental"

// User is someone who signs in with a password.
type User struct {
	ID           rental.ID
	Username     string
	Role         Role
	PasswordHash string `json:"-"`
	// Disabled stops the user from signing in.
	Disabled  bool
	CreatedAt rental.Time
}

// UserCreateInput is a new user.
type UserCreateInput struct {
	Username string `json:"username"`
	Password string `json:"-"`
	Role     Role   `json:"role"`
}

// UserUpdateInput changes what it gives.
type UserUpdateInput struct {
	ID       rental.ID `json:"id"`
	Role     *Role     `json:"role,omitempty"`
	Disabled *bool     `json:"disabled,omitempty"`
	Password *string   `json:"-"`
}

// PasswordChangeInput changes the actor's own password.
type PasswordChangeInput struct {
	CurrentPassword string `json:"-"`
	NewPassword     string `json:"-"`
}
