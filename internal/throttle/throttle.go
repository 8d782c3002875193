// Package throttle limits how often something happens for each of many names.
package throttle

import (
	"maps"
	"sync"
	"time"
)

// Throttle lets each name have a burst, and then one turn an interval.
// Unlike with a rate.Limiter a turn can be given back later, so that only failures count.
type Throttle struct {
	interval, burst time.Duration

	mu sync.Mutex
	// rested is when each name has its whole burst again.
	rested  map[string]time.Time
	sweepAt int
}

// New gives a throttle that knows no names yet.
func New(interval time.Duration, burst int) *Throttle {
	return &Throttle{interval: interval, burst: interval * time.Duration(burst), rested: map[string]time.Time{}}
}

// Take uses a turn and gives zero, or gives the wait until there is one.
func (t *Throttle) Take(name string, now time.Time) time.Duration {
	t.mu.Lock()
	defer t.mu.Unlock()
	if len(t.rested) > t.sweepAt {
		maps.DeleteFunc(t.rested, func(_ string, rested time.Time) bool { return !rested.After(now) })
		t.sweepAt = 2*len(t.rested) + 1000
	}
	debt := max(t.rested[name].Sub(now), 0) + t.interval
	if debt > t.burst {
		return debt - t.burst
	}
	t.rested[name] = now.Add(debt)
	return 0
}

// GiveBack undoes a Take that succeeded.
func (t *Throttle) GiveBack(name string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if rested, ok := t.rested[name]; ok {
		t.rested[name] = rested.Add(-t.interval)
	}
}
