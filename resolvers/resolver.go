// Package resolvers joins the schema to the service: input in, payload out, and no rules of its own.
package resolvers

import (
	"meterbook/graph"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
	"meterbook/internal/service"
)

// Resolver is the root of every request.
type Resolver struct{ svc *service.Service }

// New gives the resolvers of one service.
func New(svc *service.Service) *Resolver { return &Resolver{svc: svc} }

type (
	queryResolver    struct{ *Resolver }
	mutationResolver struct{ *Resolver }
)

// Query implements graph.ResolverRoot.
func (r *Resolver) Query() graph.QueryResolver { return queryResolver{r} }

// Mutation implements graph.ResolverRoot.
func (r *Resolver) Mutation() graph.MutationResolver { return mutationResolver{r} }

// userErrors turns a refusal into a payload's list. Any other error stays one, and is masked.
func userErrors(err error) ([]*rental.UserError, error) {
	refused := refusal.From(err)
	if refused == nil {
		return nil, err
	}
	e := &rental.UserError{Code: refused.Code, Message: refused.Message}
	if refused.Field != "" {
		e.Field = &refused.Field
	}
	return []*rental.UserError{e}, nil
}
