package cli

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"sync"
)

// steadyBytes is all of Go's memory, for as long as less than half of it is live.
const steadyBytes = 72 << 20

// steadyHeap keeps the collector from running every few megabytes while little is live, as between requests
// or batches, and from following each batch up and down. Unlike a high GOGC alone, it does not multiply
// the memory that a large import needs. An operator's own settings come first.
var steadyHeap = sync.OnceFunc(func() {
	if os.Getenv("GOGC")+os.Getenv("GOMEMLIMIT") == "" {
		fitLimit(struct{}{})
		debug.SetGCPercent(1600) // leaves it to the limit, but unlike off still collects when idle
	}
})

// fitLimit leaves room for twice what is live, and does so again after each collection.
func fitLimit(struct{}) {
	samples := []metrics.Sample{
		{Name: "/gc/heap/live:bytes"}, {Name: "/memory/classes/total:bytes"},
		{Name: "/memory/classes/heap/objects:bytes"}, {Name: "/memory/classes/heap/free:bytes"}, {Name: "/memory/classes/heap/released:bytes"},
	}
	metrics.Read(samples)
	live, overhead := samples[0].Value.Uint64(), samples[1].Value.Uint64()
	for _, heap := range samples[2:] {
		overhead -= heap.Value.Uint64()
	}
	debug.SetMemoryLimit(int64(max(steadyBytes, 2*live+overhead)))
	runtime.AddCleanup(new(*byte), fitLimit, struct{}{})
}
