package server

import (
	"net/http"
	"sync"
)

// quota bounds how many of something are in progress, for each actor and in all.
type quota struct {
	// what names them in a refusal, such as "subscriptions".
	what        string
	each, inAll int

	mu      sync.Mutex
	byActor map[string]int
	total   int
}

func newQuota(what string, each, inAll int) *quota {
	return &quota{what: what, each: each, inAll: inAll, byActor: map[string]int{}}
}

// take refuses at once if there is no place.
func (q *quota) take(actor string) (release func(), err error) {
	q.mu.Lock()
	defer q.mu.Unlock()
	switch {
	case q.byActor[actor] >= q.each:
		err = overLimit("Each key or user may have %d %s in progress. End one, or wait for it to end.", q.each, q.what)
	case q.total >= q.inAll:
		err = overLimit("The server has %d %s in progress, which is its most. Try again shortly.", q.inAll, q.what)
	}
	if err != nil {
		return nil, statusError{err, http.StatusTooManyRequests}
	}
	q.byActor[actor]++
	q.total++
	return func() { q.release(actor) }, nil
}

func (q *quota) release(actor string) {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.total--
	q.byActor[actor]--
	if q.byActor[actor] == 0 {
		delete(q.byActor, actor)
	}
}
