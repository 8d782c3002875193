package server

import (
	"context"

	"github.com/99designs/gqlgen/graphql"
	"github.com/99designs/gqlgen/graphql/handler/transport"
	"github.com/vektah/gqlparser/v2/ast"
	"github.com/vektah/gqlparser/v2/gqlerror"

	"meterbook/internal/refusal"
)

// CreateOperationContext implements graphql.GraphExecutor. It leaves the checks to DispatchOperation,
// because the transport would send most refusals from here as results, where the protocol wants an error message.
func (k *socket) CreateOperationContext(_ context.Context, p *graphql.RawParams) (*graphql.OperationContext, gqlerror.List) {
	return &graphql.OperationContext{
		RawQuery: p.Query, OperationName: p.OperationName, Variables: p.Variables,
		RecoverFunc: func(ctx context.Context, failure any) error { return k.server.present(ctx, recovered(ctx, failure)) },
	}, nil
}

// DispatchError implements graphql.GraphExecutor.
func (*socket) DispatchError(_ context.Context, list gqlerror.List) *graphql.Response {
	return &graphql.Response{Errors: list}
}

// DispatchOperation implements graphql.GraphExecutor. The transport ends ctx when the operation is over, or the client ends it.
func (k *socket) DispatchOperation(ctx context.Context, sent *graphql.OperationContext) (graphql.ResponseHandler, context.Context) {
	next, err := k.start(ctx, &params{Query: &sent.RawQuery, OperationName: sent.OperationName, Variables: sent.Variables})
	if err != nil {
		k.endWithError(ctx, err)
		next = func() *graphql.Response { return nil }
	}
	return func(context.Context) *graphql.Response {
		response := next()
		if response != nil {
			response.Errors = response.Errors[:min(len(response.Errors), maxErrors)]
		}
		return response
	}, ctx
}

// start checks an operation, and gives the function that yields its answers.
func (k *socket) start(ctx context.Context, p *params) (next func() *graphql.Response, err error) {
	release, err := k.operations.take(k.actor.Name)
	if err != nil {
		return nil, err
	}
	context.AfterFunc(ctx, release)
	if err := k.server.checkRate(k.actor.Name); err != nil {
		return nil, err
	}
	if err := k.checkSignIn(); err != nil {
		k.closeFor(ctx, err)
		return nil, err
	}
	op, err := k.server.prepare(p, k.actor.Role)
	if err != nil {
		return nil, err
	}
	if op.Operation.Operation == ast.Subscription {
		return k.subscribe(ctx, op)
	}
	ctx, cancel := context.WithTimeout(ctx, k.server.options.Timeout)
	defer cancel()
	response := k.server.start(ctx, op)()
	if response == nil {
		return nil, ctx.Err()
	}
	only := graphql.OneShot(response)
	return func() *graphql.Response { return only(ctx) }, nil
}

func (k *socket) subscribe(ctx context.Context, op *graphql.OperationContext) (next func() *graphql.Response, err error) {
	bounded, end, err := k.server.admitSubscription(ctx)
	if err != nil {
		return nil, err
	}
	context.AfterFunc(ctx, end)
	answers := k.server.start(bounded, op)
	return func() *graphql.Response {
		response := answers()
		if reason := context.Cause(bounded); response == nil && refusal.From(reason) != nil {
			k.endWithError(ctx, reason)
		}
		return response
	}, nil
}

// endWithError makes an operation end with the protocol's error message, in place of complete.
func (k *socket) endWithError(ctx context.Context, err error) {
	list, _ := k.server.presentRefusal(k.handshake.WithContext(ctx), err)
	for _, problem := range list {
		transport.AddSubscriptionError(ctx, problem)
	}
}
