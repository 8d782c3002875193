package service

import (
	"context"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"meterbook/db"
	"meterbook/internal/access"
	"meterbook/internal/refusal"
)

// A username has no colon, space or capital, so it cannot pass for a key or for a part of Meterbook.
var usernameSyntax = regexp.MustCompile(`^[\pL\pM\pN._@-]+$`)

// isName counts apart, because a pattern that did so would hold megabytes.
func isName(syntax *regexp.Regexp, name string) bool {
	return utf8.RuneCountInString(name) <= 64 && syntax.MatchString(name)
}

func foldName(name string) string { return strings.ToLower(strings.TrimSpace(name)) }

func checkRole(role access.Role) error {
	if !slices.Contains(access.Roles, role) {
		return refusal.Invalid("role", "%.20q is not a role. Give VIEWER, COUNTER, BILLING or ADMIN.", role)
	}
	return nil
}

// Users lists them by username.
func (s *Service) Users(ctx context.Context) (users []*access.User, err error) {
	err = s.read(ctx, func(tx *db.Tx) error {
		users, err = tx.Users()
		return err
	})
	return users, while("listing the users", err)
}

// UserNamed gives nil when nobody has the name.
func (s *Service) UserNamed(ctx context.Context, username string) (user *access.User, err error) {
	username = foldName(username)
	if !isName(usernameSyntax, username) {
		return nil, nil
	}
	err = s.read(ctx, func(tx *db.Tx) error {
		user, err = tx.UserNamed(username)
		return err
	})
	return user, while("finding a user", err)
}

// CreateUser adds someone who signs in with a password.
func (s *Service) CreateUser(ctx context.Context, in access.UserCreateInput, key *string) (*access.User, error) {
	in.Username = foldName(in.Username)
	if !isName(usernameSyntax, in.Username) {
		return nil, refusal.Invalid("username",
			"A username has 1 to 64 letters, digits, dots, dashes, underscores and @ signs, and no spaces.")
	}
	hash, err := hashPassword("password", in.Password)
	if err := refusal.First(checkRole(in.Role), err); err != nil {
		return nil, err
	}
	return write(ctx, s, "userCreate", key, in, func(w *work) (*access.User, error) {
		w.subject = "user " + in.Username
		user := &access.User{Username: in.Username, Role: in.Role, PasswordHash: hash, CreatedAt: w.now}
		return user, w.tx.AddUser(user)
	})
}

// UpdateUser changes a role or a password, or disables a user.
func (s *Service) UpdateUser(ctx context.Context, in access.UserUpdateInput, key *string) (*access.User, error) {
	var (
		hash string
		err  error
	)
	if in.Role != nil {
		err = checkRole(*in.Role)
	}
	if in.Password != nil && err == nil {
		hash, err = hashPassword("password", *in.Password)
	}
	if err != nil {
		return nil, err
	}
	audited := struct {
		access.UserUpdateInput
		NewPassword bool `json:"newPassword,omitempty"`
	}{in, in.Password != nil}
	return write(ctx, s, "userUpdate", key, audited, func(w *work) (*access.User, error) {
		user, err := w.tx.LockUser(in.ID)
		if err != nil {
			return nil, err
		}
		w.subject = "user " + user.Username
		if in.Role != nil {
			user.Role = *in.Role
		}
		if in.Disabled != nil {
			user.Disabled = *in.Disabled
		}
		if user.Username == w.actor.Name && (user.Disabled || user.Role != w.actor.Role) {
			return nil, refusal.New(refusal.Forbidden, "id", "You cannot disable yourself or lower your own role. Ask another admin.")
		}
		if in.Password != nil {
			user.PasswordHash = hash
		}
		if in.Password != nil || user.Disabled {
			if err := w.tx.EndOtherSignIns(user.ID, signInOf(ctx)); err != nil {
				return nil, err
			}
		}
		return user, w.tx.SaveUser(user)
	})
}

// ChangePassword changes the actor's own password.
func (s *Service) ChangePassword(ctx context.Context, in access.PasswordChangeInput, key *string) (*access.User, error) {
	seen, err := s.UserNamed(ctx, ActorOf(ctx).Name)
	if err != nil {
		return nil, err
	}
	if seen == nil {
		return nil, refusal.New(refusal.Forbidden, "", "A key has no password. Sign in as a user to change one.")
	}
	hash, err := hashPassword("newPassword", in.NewPassword)
	if err != nil {
		return nil, err
	}
	matches, err := s.checkPassword(seen.Username, "signed in as "+seen.Username, seen.PasswordHash, in.CurrentPassword)
	if err != nil {
		return nil, err
	}
	return write(ctx, s, "passwordChange", key, in, func(w *work) (*access.User, error) {
		user, err := w.tx.LockUser(seen.ID)
		if err != nil {
			return nil, err
		}
		// Refused only here, so that the retry of a change that went through gets its answer.
		if !matches || user.PasswordHash != seen.PasswordHash {
			return nil, refusal.Invalid("currentPassword", "This is not your current password. Type it again.")
		}
		w.subject, user.PasswordHash = "user "+user.Username, hash
		if err := w.tx.EndOtherSignIns(user.ID, signInOf(ctx)); err != nil {
			return nil, err
		}
		return user, w.tx.SaveUser(user)
	})
}
