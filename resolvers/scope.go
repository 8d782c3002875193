package resolvers

import (
	"context"

	"github.com/99designs/gqlgen/graphql"
	"github.com/shopspring/decimal"

	"meterbook/graph/scalar"
	"meterbook/internal/calc"
	"meterbook/internal/rental"
	"meterbook/internal/view"
)

type viewKey struct{}

// Scope gives a context with empty caches. The server starts one for each query, each field of a
// mutation and each event of a subscription, so that nothing cached outlives a change.
func (r *Resolver) Scope(ctx context.Context) context.Context {
	v := r.svc.View(ctx)
	return scalar.WithCurrency(context.WithValue(ctx, viewKey{}, v), v.Currency)
}

func viewOf(ctx context.Context) *view.View { return ctx.Value(viewKey{}).(*view.View) }

// follow resolves a field that leads from any row to what a loader has under one of the row's ids.
// One statement serves all of the row's siblings.
func follow[R, V any](ctx context.Context, loader *view.Loader[V], row *R, key func(*R) *rental.ID) (V, error) {
	return view.Follow(loader, row, key, func() []*R { return listAround[R](ctx) })
}

// partsOf resolves a list that lies inside a row, for items that have fields to follow.
func partsOf[R, P any](ctx context.Context, row *R, parts func(*R) []P) []*P {
	return view.Parts(viewOf(ctx), row, parts, func() []*R { return listAround[R](ctx) })
}

// listAround gives the list in the answer that the field's object is an item of, if it is.
func listAround[R any](ctx context.Context) []*R {
	item := graphql.GetFieldContext(ctx).Parent
	if item == nil || item.Index == nil {
		return nil
	}
	switch list := item.Parent.Result.(type) {
	case []*R:
		return list
	case []R:
		return pointersTo(list)
	}
	return nil
}

// decimalOf is for a field marked @goMoney, because gqlgen lets a resolver return no other type of Decimal.
func decimalOf(ctx context.Context, amount calc.Amount) (*decimal.Decimal, error) {
	currency, err := viewOf(ctx).Currency()
	return new(amount.Money(currency).Decimal()), err
}

// keeping copies the rows that pass a test, and leaves the cached list alone.
func keeping[T any](rows []*T, wanted func(*T) bool) (kept []*T) {
	for _, row := range rows {
		if wanted(row) {
			kept = append(kept, row)
		}
	}
	return kept
}

func pointsAt(pointer *rental.ID, id rental.ID) bool { return pointer != nil && *pointer == id }

func pointersTo[T any](items []T) []*T {
	pointers := make([]*T, len(items))
	for i := range items {
		pointers[i] = &items[i]
	}
	return pointers
}

// orZero reads a filter that was left out as an empty one.
func orZero[T any](given *T) (value T) {
	if given != nil {
		return *given
	}
	return value
}

func pageOf(first int, after *string) rental.PageRequest {
	return rental.PageRequest{First: first, After: after}
}
