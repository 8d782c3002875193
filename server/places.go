package server

import "context"

// places bounds how much of some work is done at once. The rest waits, in order.
type places chan struct{}

func (p places) await(ctx context.Context) (release func(), err error) {
	select {
	case p <- struct{}{}:
		return func() { <-p }, nil
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}
