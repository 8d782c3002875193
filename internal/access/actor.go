// Package access holds who may use Meterbook: users, keys, their roles, and the audit trail of what they did.
package access

import "slices"

// Role says what someone may do. Each role includes those before it.
type Role string

// The roles, from least to most.
const (
	RoleViewer  Role = "VIEWER"
	RoleCounter Role = "COUNTER"
	RoleBilling Role = "BILLING"
	RoleAdmin   Role = "ADMIN"
)

// Roles lists them from least to most.
var Roles = []Role{RoleViewer, RoleCounter, RoleBilling, RoleAdmin}

// Includes reports whether this role may do what needs the other. Nobody has an unknown role.
func (r Role) Includes(needed Role) bool {
	rank := slices.Index(Roles, needed)
	return rank >= 0 && slices.Index(Roles, r) >= rank
}

// Actor is the user, key or command that asks for something.
type Actor struct {
	// Name is a username, "key:" and a key's name, or a part of Meterbook such as "command line".
	Name string
	Role Role
}
