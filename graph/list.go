package graph

import (
	"context"

	"github.com/99designs/gqlgen/graphql"
)

// marshalList stands in for gqlgen's goroutine an element. Our loaders fetch for all of a list
// when its first element asks, so the others would have nothing to do but wait.
func marshalList(ctx context.Context, length int, element func(context.Context, int) graphql.Marshaler) graphql.Array {
	list := make(graphql.Array, length)
	for i := range list {
		list[i] = element(graphql.WithFieldContext(ctx, &graphql.FieldContext{Index: &i}), i)
	}
	return list
}
