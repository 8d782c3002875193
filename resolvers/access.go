package resolvers

import (
	"context"

	"meterbook/graph/model"
	"meterbook/internal/access"
	"meterbook/internal/service"
)

func (queryResolver) Me(ctx context.Context) (*access.Actor, error) {
	return new(service.ActorOf(ctx)), nil
}

func (r queryResolver) Users(ctx context.Context) ([]*access.User, error) { return r.svc.Users(ctx) }

func (r queryResolver) APIKeys(ctx context.Context) ([]*access.APIKey, error) {
	return r.svc.APIKeys(ctx)
}

func (r queryResolver) AuditTrail(
	ctx context.Context, filter *access.AuditFilter, first int, after *string,
) (*access.AuditEntryConnection, error) {
	if filter == nil {
		filter = &access.AuditFilter{}
	}
	return r.svc.AuditTrail(ctx, *filter, first, after)
}

func (r mutationResolver) UserCreate(ctx context.Context, input access.UserCreateInput, key *string) (*model.UserPayload, error) {
	return userPayload(r.svc.CreateUser(ctx, input, key))
}

func (r mutationResolver) UserUpdate(ctx context.Context, input access.UserUpdateInput, key *string) (*model.UserPayload, error) {
	return userPayload(r.svc.UpdateUser(ctx, input, key))
}

func (r mutationResolver) PasswordChange(ctx context.Context, input access.PasswordChangeInput, key *string) (*model.UserPayload, error) {
	return userPayload(r.svc.ChangePassword(ctx, input, key))
}

func userPayload(user *access.User, err error) (*model.UserPayload, error) {
	refused, err := userErrors(err)
	return &model.UserPayload{User: user, UserErrors: refused}, err
}

func (r mutationResolver) APIKeyCreate(ctx context.Context, input access.APIKeyCreateInput, key *string) (*model.APIKeyPayload, error) {
	return apiKeyPayload(r.svc.CreateAPIKey(ctx, input, key))
}

func (r mutationResolver) APIKeyRevoke(ctx context.Context, input access.APIKeyRevokeInput, key *string) (*model.APIKeyPayload, error) {
	return apiKeyPayload(r.svc.RevokeAPIKey(ctx, input, key))
}

func apiKeyPayload(key *access.APIKey, err error) (*model.APIKeyPayload, error) {
	refused, err := userErrors(err)
	payload := &model.APIKeyPayload{APIKey: key, UserErrors: refused}
	if key != nil {
		payload.Secret = key.Secret
	}
	return payload, err
}
